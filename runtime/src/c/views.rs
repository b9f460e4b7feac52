//! Views: copies of objects in the layout that C expects, such as the struct of a constructor or the array of a vector.
//!
//! C may write to a view, as when it builds a list by assigning to `tail`. So a view is compared with a snapshot, and
//! its changes are written back, when its object goes to Koka and when the call that opened it returns. Its memory
//! lasts as long as the object.

use super::handles::{Handle, Kind};
use crate::state::Global;
use crate::value::WORD;

/// Fills a buffer from the object.
pub(crate) type Fill = unsafe extern "C" fn(Handle, *mut u8);
/// Stores into the object each part of a buffer that differs from the snapshot, which comes last.
pub(crate) type Store = unsafe extern "C" fn(Handle, *mut u8, *const u8);

pub(crate) struct View {
    buffer: Box<[usize]>,
    snapshot: Box<[usize]>,
    store: Store,
}

/// Each with the frame of the call that opened it.
static OPEN: Global<Vec<(Handle, usize)>> = Global::new(Vec::new());
/// Writing back one view finds others. They wait here, so that a long list needs no deep recursion.
static WAITING: Global<Vec<Handle>> = Global::new(Vec::new());
static IS_WRITING: Global<bool> = Global::new(false);

pub(crate) fn open(handle: Handle, bytes: usize, fill: Fill, store: Store, frame: usize) -> *mut u8 {
    let words = bytes.div_ceil(WORD);
    if let Some(view) = &handle.object().view {
        if view.buffer.len() != words {
            crate::process::fail("error: C code used a Koka value as one of another type");
        } else if !handle.object().viewed.is_null() {
            return handle.object().viewed;
        }
    } else {
        handle.object().view = Some(Box::new(View { buffer: vec![0; words].into(), snapshot: Box::default(), store }));
        handle.add_weight(2 * bytes);
    }
    let buffer = handle.object().view.as_mut().map_or(std::ptr::null_mut(), |view| view.buffer.as_mut_ptr().cast());
    // SAFETY: C gave the function for a buffer of this size.
    unsafe { fill(handle, buffer) };
    let block = handle.object();
    block.view.iter_mut().for_each(|view| (view.snapshot, view.store) = (view.buffer.clone(), store));
    block.viewed = buffer;
    OPEN.with(|open| open.push((handle, frame)));
    buffer
}

pub(crate) fn write_back(handle: Handle) {
    WAITING.with(|waiting| waiting.push(handle));
    if IS_WRITING.get() {
        return;
    }
    IS_WRITING.set(true);
    while let Some(handle) = WAITING.with(Vec::pop) {
        let Some(view) = handle.object().view.as_mut().filter(|view| view.buffer != view.snapshot) else { continue };
        let (before, store) = (std::mem::replace(&mut view.snapshot, view.buffer.clone()), view.store);
        // SAFETY: C gave the function for buffers of this size.
        unsafe { store(handle, handle.object().viewed, before.as_ptr().cast()) };
    }
    IS_WRITING.set(false);
}

/// Closes the views of the call with this frame, and of deeper ones that an exception has left.
pub(crate) fn close(frame: usize) {
    while let Some((handle, _)) = OPEN.with(|open| open.pop_if(|(_, opener)| *opener <= frame)) {
        write_back(handle);
        let block = handle.object();
        block.viewed = std::ptr::null_mut();
        block.view.iter_mut().for_each(|view| view.snapshot = Box::default());
    }
}

pub(crate) fn forget_freed() {
    OPEN.with(|open| open.retain(|(handle, _)| handle.block().is_some_and(|block| block.kind != Kind::Freed)));
}
