//! The part of a program's state that generated code and the assembly routines use, and how each side finds it.

use std::cell::Cell;
use std::mem::offset_of;
use std::sync::atomic::{AtomicPtr, Ordering};

/// The size and the alignment of the range of addresses that holds a program's state and its nursery.
pub const REGION_SIZE: usize = 128 << 20;
/// Turns the allocation pointer into the address of the state.
pub const STATE_MASK: i64 = -(REGION_SIZE as i64);
/// How many operands a slow call can pass.
pub const MOST_SLOW_OPERANDS: usize = 3;

/// Offset in the state of the allocation pointer, which generated code stores there while Rust or C code may use it.
pub const ALLOCATION_POINTER: usize = offset_of!(Shared, pointer);
/// Offset in the state of the words of a slow call: the function, then its operands. The result replaces the function.
pub const SLOW_CELLS: usize = offset_of!(Shared, slow_cells);
/// Offset in the state of a word that is not zero while the program's output buffer holds anything.
pub const OUTPUT_PENDING: usize = offset_of!(Shared, output_pending);
pub(super) const NEWEST_FRAME: usize = offset_of!(Shared, newest_frame);
pub(super) const OLDEST_FRAME: usize = offset_of!(Shared, oldest_frame);
pub(super) const WATERMARK: usize = offset_of!(Shared, watermark);

#[derive(Default)]
#[repr(C)]
pub(crate) struct Shared {
    pub pointer: Cell<usize>,
    slow_cells: Cell<[usize; 1 + MOST_SLOW_OPERANDS]>,
    pub output_pending: Cell<usize>,
    /// The frame of the running slow call, or of the C wrapper that asks for a collection.
    pub newest_frame: Cell<usize>,
    /// The frame that entered generated code.
    pub oldest_frame: Cell<usize>,
    /// The last element of an array of watermarks, oldest first, which starts with a sentinel.
    pub watermark: Cell<*mut Watermark>,
}

/// A return address that the collector has replaced with that of the `watermark` routine.
#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct Watermark {
    pub return_address: usize,
    /// The frame that the return goes to.
    pub frame: usize,
}

thread_local! {
    static CURRENT: Cell<*const Shared> = const { Cell::new(std::ptr::null()) };
}
/// For the threads that a program's C starts.
static NEWEST: AtomicPtr<Shared> = AtomicPtr::new(std::ptr::null_mut());

/// Makes this thread work on the given state.
pub(crate) fn attach(shared: &'static Shared) {
    CURRENT.set(shared);
    NEWEST.store(std::ptr::from_ref(shared).cast_mut(), Ordering::Release);
}

pub(crate) fn try_shared() -> Option<&'static Shared> {
    // SAFETY: only `attach` sets the pointers.
    unsafe { CURRENT.get().as_ref().or_else(|| NEWEST.load(Ordering::Acquire).as_ref()) }
}

#[inline(always)]
pub(crate) fn shared() -> &'static Shared {
    try_shared().expect("the heap is initialized")
}
