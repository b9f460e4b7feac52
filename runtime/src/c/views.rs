//! Views: copies of objects in the layout that C expects, such as the struct of a constructor or the array of a vector.
//!
//! C may write to a view, as when it builds a list by assigning to `tail`. So a view is compared with a snapshot, and
//! its changes are written back, when its object goes to Koka and when the call that opened it returns. Its memory
//! lasts as long as the object.

use super::handles::{Block, Handle, Kind, wrong_type};
use crate::current::Part;
use crate::value::WORD;

/// Fills a buffer from the object.
pub(crate) type Fill = unsafe extern "C" fn(Handle, *mut u8);
/// Stores into the object each part of a buffer that differs from the snapshot, which comes last.
pub(crate) type Store = unsafe extern "C" fn(Handle, *mut u8, *const u8);

pub(super) struct View {
    buffer: Box<[usize]>,
    snapshot: Box<[usize]>,
    store: Store,
}

#[derive(Default)]
pub(crate) struct Views {
    /// Each with the frame of the call that opened it.
    open: Vec<(&'static Block, usize)>,
    /// Writing back one view finds others. They wait here, so that a long list needs no deep recursion.
    waiting: Vec<&'static Block>,
    is_writing: bool,
}

/// Gives the buffer of an object's view, which stays open until the call with this `frame` returns.
///
/// # Safety
/// The functions are made for this object's type, and for buffers of this many bytes.
pub(crate) unsafe fn open(handle: Handle, bytes: usize, fill: Fill, store: Store, frame: usize) -> *mut u8 {
    let (block, words) = (handle.live_block(), bytes.div_ceil(WORD));
    let buffer = {
        let mut view = block.view.borrow_mut();
        let view = view.get_or_insert_with(|| {
            block.add_weight(2 * bytes);
            Box::new(View { buffer: vec![0; words].into(), snapshot: Box::default(), store })
        });
        if view.buffer.len() != words {
            wrong_type();
        } else if !block.viewed.get().is_null() {
            return block.viewed.get();
        }
        view.buffer.as_mut_ptr().cast()
    };
    // SAFETY: the caller's promise.
    unsafe { fill(handle, buffer) };
    block.view.borrow_mut().iter_mut().for_each(|view| (view.snapshot, view.store) = (view.buffer.clone(), store));
    block.viewed.set(buffer);
    Views::with(|views| views.open.push((block, frame)));
    buffer
}

/// Stores what C has changed in an open view into its object.
pub(super) fn write_back(block: &'static Block) {
    let is_nested = Views::with(|views| {
        views.waiting.push(block);
        std::mem::replace(&mut views.is_writing, true)
    });
    if is_nested {
        return;
    }
    while let Some(block) = Views::with(|views| views.waiting.pop()) {
        let handle = Handle::of(block);
        let change = handle
            .live_block()
            .view
            .borrow_mut()
            .as_mut()
            .filter(|view| view.buffer != view.snapshot)
            .map(|view| (std::mem::replace(&mut view.snapshot, view.buffer.clone()), view.store));
        if let Some((before, store)) = change {
            // SAFETY: the promise of `open`.
            unsafe { store(handle, block.viewed.get(), before.as_ptr().cast()) };
        }
    }
    Views::with(|views| views.is_writing = false);
}

/// Closes the views of the call with this frame, and of deeper ones that an exception has left.
pub(super) fn close(frame: usize) {
    while let Some((block, _)) = Views::with(|views| views.open.pop_if(|(_, opener)| *opener <= frame)) {
        write_back(block);
        block.viewed.set(std::ptr::null_mut());
        block.view.borrow_mut().iter_mut().for_each(|view| view.snapshot = Box::default());
    }
}

pub(super) fn forget_freed() {
    Views::with(|views| views.open.retain(|(block, _)| block.kind.get() != Kind::Freed));
}
