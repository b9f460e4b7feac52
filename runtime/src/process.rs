//! Starting and ending the program.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ffi::OsString;
use std::time::Duration;

pub use crate::io::exit::{INTERNAL_ERROR, INTERNAL_ERROR_HEADING, fail, out_of_memory};
pub use crate::platform::memory::peak_memory;

use crate::backtrace::{self, LoadedMaps};
use crate::c;
use crate::control::interrupt;
use crate::current::{self, Part};
use crate::heap::{Heap, stack};
use crate::io::exit::{exit_with_details, granted, internal_error};
use crate::io::output::{self, Output};
use crate::platform::memory::{HUGE_PAGE, Region, physical_memory};
use crate::platform::signals::{self, Fault, FaultKind, Reactions};
use crate::platform::{budget, machine, termination, thread};
use crate::primitives::Surroundings;
use crate::profile;
use crate::state::State;
use crate::tasks::Tasks;

/// Unmapped addresses below the stack. Generated code probes frames that are larger than a page.
const GUARD_SIZE: usize = 2 << 20;
const LARGEST_DEFAULT_HEAP: usize = 8 << 30;
const TIME_FOR_BACKTRACE: Duration = Duration::from_secs(10);

/// How to run a program.
#[derive(Clone)]
pub struct Settings {
    /// The program's name and its arguments.
    pub arguments: Vec<OsString>,
    pub max_stack: usize,
    pub max_heap: usize,
    /// The code must have been made to collect at every check.
    pub stress: bool,
}

pub fn default_heap() -> usize {
    LARGEST_DEFAULT_HEAP.min(physical_memory() / 2)
}

/// Readies this thread's state for a program.
pub fn prepare(settings: &Settings) {
    State::get();
    current::note_start();
    Surroundings::with(|surroundings| surroundings.arguments.clone_from(&settings.arguments));
    Output::with(Output::prepare);
    Heap::with(|heap| heap.configure(settings.max_heap, settings.stress));
}

/// Writes what the program has printed.
pub fn flush() {
    output::flush();
}

/// Runs a program on a thread with a large stack, and returns if it ends well.
///
/// # Safety
/// `code` is a generated function without parameters, and this thread has registered all that it can reach with
/// [`crate::abi::register`].
pub unsafe fn run(code: usize, settings: &Settings) {
    prepare(settings);
    let state = State::get();
    // The programs of a REPL run one after another, with the same settings.
    let stack = state.stack.get_or_init(|| new_stack(state, budget::Part::ProgramStack.stack(settings.max_stack)));
    let program = || {
        // SAFETY: the thread that made the state waits for this one. The caller vouches for the code, and once that has
        // returned, nothing holds a value.
        unsafe {
            current::attach(std::ptr::from_ref(state).cast());
            let reactions = Reactions { on_fault, on_stop: interrupt::on_stop };
            signals::catching_faults(reactions, c::faults::are_expected(), || {
                let loaded = LoadedMaps::with(|maps| maps.code());
                let sampling = profile::start(loaded.last().cloned());
                sampling.unwrap_or_else(|error| fail(&format!("error: cannot sample the program: {error}")));
                termination::catching(loaded, interrupt::on_nudge, || {
                    machine::start(code, &state.shared);
                    output::flush();
                });
                c::calls::finish();
                output::flush();
                Tasks::with(Tasks::finish);
            });
        }
    };
    // SAFETY: the stack is committed and has no other user, and `program` takes nothing that is tied to this thread.
    granted(unsafe { thread::run_on_stack(stack.start() + GUARD_SIZE..stack.end(), program) });
}

fn new_stack(state: &State, size: usize) -> Region {
    // A stack is small if addresses are scarce, and then it is worth using those that are reserved anyway.
    let spare = state.spare.take();
    let region = match spare.size().checked_sub(GUARD_SIZE + size) {
        Some(unused) => spare.split(unused).1,
        None => granted(Region::reserve(GUARD_SIZE + size)),
    };
    granted(region.commit_all_after(GUARD_SIZE));
    region.prefer_huge_pages(0..region.size().saturating_sub(HUGE_PAGE));
    stack::reserve_watermarks(size);
    region
}

fn on_fault(fault: Fault) -> ! {
    let stack = (!current::attached().is_null()).then(|| State::get().stack.get()).flatten();
    if let Some(stack) = stack.filter(|stack| fault.kind == FaultKind::Memory && stack.contains(fault.address)) {
        let details = || {
            // The overflow may have come inside `malloc`, which then never lets this thread in again.
            termination::die_after(TIME_FOR_BACKTRACE);
            // SAFETY: that part of the stack is committed, and the process ends.
            backtrace::report(&unsafe { backtrace::callers_after_overflow(stack.start() + GUARD_SIZE..stack.end()) })
        };
        exit_with_details(&["error: stack overflow\n"], details, 1);
    }
    if c::faults::are_expected() {
        c::faults::report(fault);
    }
    internal_error("the program touched invalid memory, or reached code that cannot be reached")
}

/// The system's allocator, except that running out of memory ends the process as it does for the program's heap.
pub struct Allocator;

fn non_null(memory: *mut u8) -> *mut u8 {
    if memory.is_null() { out_of_memory() } else { memory }
}

// SAFETY: it gives only what the system's allocator gives.
#[allow(clippy::undocumented_unsafe_blocks, reason = "each method passes its caller's promises on")]
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        non_null(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        non_null(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        non_null(unsafe { System.realloc(memory, layout, size) })
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        unsafe { System.dealloc(memory, layout) }
    }
}
