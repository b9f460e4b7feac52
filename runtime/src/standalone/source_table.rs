//! What an executable knows of its sources: the places that a backtrace can name, and the line of text of each.

use std::borrow::Cow;
use std::cell::OnceCell;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::backtrace::{Place, Site, SourceMap};

/// It is decoded only when the program fails.
#[derive(Serialize, Deserialize)]
pub struct SourceTable<'file> {
    #[serde(borrow, with = "serde_bytes")]
    encoded: Cow<'file, [u8]>,
    #[serde(skip)]
    decoded: OnceCell<Table>,
}

#[derive(Default, Serialize, Deserialize)]
struct Table {
    texts: Vec<String>,
    /// In the order of their offsets in the code.
    sites: Vec<(u32, Site, Vec<SavedPlace>)>,
}

/// A [`Place`], with the number of each text.
#[derive(Serialize, Deserialize)]
struct SavedPlace {
    path: usize,
    quoted: usize,
    line: u32,
    column: u32,
    definition: usize,
    handled: Option<usize>,
    is_uncounted: bool,
    is_library: bool,
}

impl SourceTable<'_> {
    /// What a map says of these offsets, which are in order.
    pub fn new<'map>(map: &'map dyn SourceMap, offsets: impl Iterator<Item = u32>) -> Self {
        let (mut texts, mut numbers) = (Vec::new(), FxHashMap::default());
        let mut number = |text: &'map str| {
            *numbers.entry(text).or_insert_with(|| {
                texts.push(text.to_owned());
                texts.len() - 1
            })
        };
        let mut files: FxHashMap<*const u8, Vec<&str>> = FxHashMap::default();
        let mut saved = |place: Place<'map>| {
            let Place { line, column, is_uncounted, is_library, .. } = place;
            let lines = files.entry(place.text.as_ptr()).or_insert_with(|| place.text.lines().collect());
            let quoted = number(lines.get((line - place.first_line) as usize).unwrap_or(&""));
            let (path, definition, handled) =
                (number(place.path), number(place.definition), place.handled.map(&mut number));
            SavedPlace { path, quoted, line, column, definition, handled, is_uncounted, is_library }
        };
        let site = |offset| Some((offset, map.site(offset)?, map.places(offset).into_iter().map(&mut saved).collect()));
        let sites = offsets.filter_map(site).collect();
        let encoded = postcard::to_allocvec(&Table { texts, sites }).expect("plain data can be encoded");
        SourceTable { encoded: encoded.into(), decoded: OnceCell::new() }
    }

    fn table(&self) -> &Table {
        self.decoded.get_or_init(|| postcard::from_bytes(&self.encoded).unwrap_or_default())
    }

    fn find(&self, offset: u32) -> Option<&(u32, Site, Vec<SavedPlace>)> {
        let sites = &self.table().sites;
        sites.get(sites.binary_search_by_key(&offset, |(own, ..)| *own).ok()?)
    }
}

impl SourceMap for SourceTable<'_> {
    fn site(&self, offset: u32) -> Option<Site> {
        self.find(offset).map(|(_, site, _)| *site)
    }

    fn places(&self, offset: u32) -> Vec<Place<'_>> {
        let text = |number: usize| self.table().texts[number].as_str();
        let places = self.find(offset).into_iter().flat_map(|(.., places)| places).map(|saved| Place {
            path: text(saved.path),
            text: text(saved.quoted),
            first_line: saved.line,
            line: saved.line,
            column: saved.column,
            definition: text(saved.definition),
            handled: saved.handled.map(text),
            is_uncounted: saved.is_uncounted,
            is_library: saved.is_library,
        });
        places.collect()
    }
}
