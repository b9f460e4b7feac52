//! Finding the state of the program that this thread runs.
//!
//! The state is one structure, `State`, at the start of the program's region. Generated code and the assembly routines
//! find it by masking the allocation pointer, and use only its first field, [`Shared`]. Rust code finds it through a
//! thread-local pointer, and borrows one [`Part`] at a time.

use std::cell::{Cell, RefCell};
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
/// Offset in the state of the address of an array, which has all that a slow call can call.
pub const SLOW_FUNCTIONS: usize = offset_of!(Shared, slow_functions);
/// Offset in the state of a word that is not zero while the program's output buffer holds anything.
pub const OUTPUT_PENDING: usize = offset_of!(Shared, output_pending);
/// Offset in the state of a handler stack that has the present finalizers. Generated code stores it whenever they change.
pub const NOTED_STACK: usize = offset_of!(Shared, noted_stack);
pub(crate) const NEWEST_FRAME: usize = offset_of!(Shared, newest_frame);
pub(crate) const OLDEST_FRAME: usize = offset_of!(Shared, oldest_frame);
pub(crate) const WATERMARK: usize = offset_of!(Shared, watermark);

/// The fields that code other than Rust uses, or that Rust reads too often to borrow a part.
#[derive(Default)]
#[repr(C)]
pub(crate) struct Shared {
    pub pointer: Cell<usize>,
    slow_cells: Cell<[usize; 1 + MOST_SLOW_OPERANDS]>,
    /// See [`SLOW_FUNCTIONS`].
    pub slow_functions: Cell<*const usize>,
    pub output_pending: Cell<usize>,
    /// See [`NOTED_STACK`]. It is a root, and may be an immediate if there are none.
    pub noted_stack: Cell<usize>,
    /// The frame of the running slow call, or of the C wrapper that asks for a collection.
    pub newest_frame: Cell<usize>,
    /// The frame that entered generated code.
    pub oldest_frame: Cell<usize>,
    /// The last element of an array of watermarks, oldest first, which starts with a sentinel.
    pub watermark: Cell<*mut Watermark>,
    /// In a worker for tasks, the start and the end of the old generation that it has inherited, and may only read.
    pub frozen: Cell<Option<(usize, usize)>>,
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
    /// It needs no initialization and no destructor, so a signal handler may read it. A fork keeps it.
    static CURRENT: Cell<*const Shared> = const { Cell::new(std::ptr::null()) };
}

/// The state of the program that started last. A thread without a state falls back on it to report a failure: one that
/// C has started may crash or misuse a Koka function, and any thread may run out of memory.
static LAST_STARTED: AtomicPtr<Shared> = AtomicPtr::new(std::ptr::null_mut());

/// Makes this thread work on a state.
///
/// # Safety
/// `state` points to a whole `State` that is never freed. The threads that work on it take turns.
pub(crate) unsafe fn attach(state: *const Shared) {
    CURRENT.set(state);
}

/// The state that this thread works on, or null.
pub(crate) fn attached() -> *const Shared {
    CURRENT.get()
}

/// Makes this thread's state the one that threads without a state fall back on.
pub(crate) fn note_start() {
    LAST_STARTED.store(CURRENT.get().cast_mut(), Ordering::Release);
}

#[cold]
#[inline(never)]
fn fallback() -> *const Shared {
    let state = LAST_STARTED.load(Ordering::Acquire);
    assert!(!state.is_null(), "no program has been prepared");
    state
}

#[inline(always)]
fn state() -> *const Shared {
    let state = CURRENT.get();
    if state.is_null() { fallback() } else { state }
}

#[inline(always)]
pub(crate) fn shared() -> &'static Shared {
    // SAFETY: the promise of `attach`.
    unsafe { &*state() }
}

/// A field of the state. The module that declares the type can use it without knowing the rest of the state.
///
/// # Safety
/// `State` has a `RefCell<Self>` at this offset.
pub(crate) unsafe trait Part: Sized + 'static {
    const OFFSET: usize;

    /// Panics if `action` asks for the same part again.
    #[inline(always)]
    fn with<R>(action: impl FnOnce(&mut Self) -> R) -> R {
        // SAFETY: the promises of `attach` and of this trait.
        let part = unsafe { &*state().byte_add(Self::OFFSET).cast::<RefCell<Self>>() };
        action(&mut part.borrow_mut())
    }

    /// Like [`Part::with`], for a caller that may come before any program. It uses no other thread's state.
    fn if_present<R>(action: impl FnOnce(&mut Self) -> R) -> Option<R> {
        (!attached().is_null()).then(|| Self::with(action))
    }

    /// For a signal handler on the program's thread: whether the signal has interrupted a user of the part.
    fn is_borrowed() -> bool {
        // SAFETY: as in `with`.
        unsafe { &*state().byte_add(Self::OFFSET).cast::<RefCell<Self>>() }.try_borrow_mut().is_err()
    }

    /// The part even if it is borrowed, as when a signal has interrupted its user.
    ///
    /// # Safety
    /// The process is about to end, so that user never goes on.
    unsafe fn at_exit() -> Option<&'static mut Self> {
        let state = if attached().is_null() { LAST_STARTED.load(Ordering::Acquire) } else { attached() };
        // SAFETY: as in `with`, and by the caller's promise.
        (!state.is_null()).then(|| unsafe { &mut *(*state.byte_add(Self::OFFSET).cast::<RefCell<Self>>()).as_ptr() })
    }
}
