//! Saying where a program failed.
//!
//! Nothing is recorded while a program runs. Each native frame, heap frame and handler already holds an address in the
//! code, and a [`SourceMap`] turns that into places in the source. An operation finds its handler before it unwinds, so the
//! clause for an uncaught exception can walk the stack while that is whole.

mod report;
mod walk;

use std::ops::Range;

use serde::{Deserialize, Serialize};

pub(crate) use report::report;
pub(crate) use walk::{Callers, callers, callers_after_overflow, callers_of_interrupted, callers_of_slow_call};

use crate::current::Part;

/// What an address in the code stands for.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Site {
    /// It is the return address of a call.
    Call,
    /// It is the first field of a heap frame, which waits for a call.
    Frame,
    /// It is the first field of a handler's payload.
    Handler,
}

/// A call or a handler in the source.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    pub path: &'a str,
    /// A part of the file that has the place, and the line with which that starts.
    pub text: &'a str,
    pub first_line: u32,
    /// Both count from 1, and a column counts bytes.
    pub line: u32,
    pub column: u32,
    /// The top-level definition around it.
    pub definition: &'a str,
    /// For a handler, its effect.
    pub handled: Option<&'a str>,
    /// It is a recursive call that the chain may pass any number of times, or never.
    pub is_uncounted: bool,
    pub is_library: bool,
}

/// What is known of the offsets in one program's code.
pub trait SourceMap {
    fn site(&self, offset: u32) -> Option<Site>;
    /// The innermost comes first. There are several if calls were inlined.
    fn places(&self, offset: u32) -> Vec<Place<'_>>;
}

/// All code that has been loaded, with its source map.
#[derive(Default)]
pub(crate) struct LoadedMaps(Vec<(Range<usize>, &'static dyn SourceMap)>);

impl LoadedMaps {
    pub fn add(&mut self, code: Range<usize>, map: Box<dyn SourceMap>) {
        self.0.push((code, Box::leak(map)));
    }

    pub fn code(&self) -> Vec<Range<usize>> {
        self.0.iter().map(|(code, _)| code.clone()).collect()
    }

    fn find(address: usize) -> Option<(&'static dyn SourceMap, u32)> {
        LoadedMaps::with(|maps| {
            let (code, map) = maps.0.iter().rfind(|(code, _)| (code.start..=code.end).contains(&address))?;
            Some((*map, (address - code.start) as u32))
        })
    }
}

fn site(address: usize) -> Option<Site> {
    LoadedMaps::find(address).and_then(|(map, offset)| map.site(offset))
}

fn places(address: usize) -> Vec<Place<'static>> {
    LoadedMaps::find(address).map(|(map, offset)| map.places(offset)).unwrap_or_default()
}
