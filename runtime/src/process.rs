//! Starting and ending the program.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ffi::OsString;
use std::sync::OnceLock;

use crate::heap::stack;
use crate::io::output;
use crate::platform::budget::Part;
use crate::platform::machine;
use crate::platform::memory::Region;
use crate::platform::shared::{self, Shared};
use crate::state::Global;
use crate::{c, heap};

/// Unmapped addresses below the stack. Generated code probes frames that are larger than a page.
const GUARD_SIZE: usize = 2 << 20;
const SIGNAL_STACK_SIZE: usize = 64 << 10;

pub const INTERNAL_ERROR: u8 = 70;
pub const INTERNAL_ERROR_HEADING: &str = "internal error: this is a fault in Tancho, not in your program\n";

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

pub fn physical_memory() -> usize {
    // SAFETY: `sysconf` only reads.
    unsafe { (libc::sysconf(libc::_SC_PHYS_PAGES) * libc::sysconf(libc::_SC_PAGESIZE)) as usize }
}

/// The most memory that the process has had.
pub fn peak_memory() -> usize {
    // SAFETY: all zeros are a valid `rusage`, which the call only fills.
    unsafe {
        let mut usage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_SELF, &mut usage);
        usage.ru_maxrss as usize * 1024
    }
}

static ARGUMENTS: OnceLock<Vec<OsString>> = OnceLock::new();
static STACK: Global<Region> = Global::new(Region::EMPTY);

/// The program's name and its arguments.
pub(crate) fn arguments() -> &'static [OsString] {
    ARGUMENTS.get().map_or(&[], Vec::as_slice)
}

/// Ends the process at once, after flushing the output.
pub(crate) fn exit(status: i32) -> ! {
    output::flush();
    output::flush_c_files();
    // SAFETY: `_exit` is always safe, also in a signal handler.
    unsafe { libc::_exit(status) }
}

/// Ends the process with a message on standard error.
pub fn fail(message: &str) -> ! {
    output::print_error(&[message, "\n"]);
    exit(1)
}

pub(crate) fn internal_error(message: &str) -> ! {
    output::print_error(&[INTERNAL_ERROR_HEADING, message, "\n"]);
    exit(INTERNAL_ERROR.into())
}

/// The system's allocator, except that running out of memory ends the process as it does for the program's heap.
pub struct Allocator;

fn granted(memory: *mut u8) -> *mut u8 {
    if memory.is_null() { out_of_memory() } else { memory }
}

// SAFETY: each method passes its caller's promises on to the system's allocator.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(unsafe { System.realloc(memory, layout, size) })
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        unsafe { System.dealloc(memory, layout) }
    }
}

pub fn out_of_memory() -> ! {
    fail("error: out of memory")
}

extern "C" fn on_fault(signal: i32, info: *mut libc::siginfo_t, context: *mut libc::c_void) {
    // SAFETY: the kernel passes valid information to an SA_SIGINFO handler.
    let (address, code) = unsafe { ((*info).si_addr() as usize, machine::interrupted_code(&*context.cast())) };
    if signal != libc::SIGABRT && STACK.with(|stack| stack.contains(address)) {
        fail("error: stack overflow");
    }
    c::faults::report(signal, code);
    internal_error("the program touched invalid memory, or reached code that cannot be reached")
}

fn catch_faults() {
    static SIGNAL_STACK: Global<[u8; SIGNAL_STACK_SIZE]> = Global::new([0; _]);
    let signal_stack = libc::stack_t { ss_sp: SIGNAL_STACK.address().cast(), ss_flags: 0, ss_size: SIGNAL_STACK_SIZE };
    // SAFETY: one program runs at a time, so it has that stack to itself, and the handler only writes and exits.
    unsafe {
        libc::sigaltstack(&signal_stack, std::ptr::null_mut());
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = on_fault as *const () as usize;
        action.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK;
        for signal in [libc::SIGSEGV, libc::SIGBUS, libc::SIGILL].iter().chain(c::faults::further_signals()) {
            libc::sigaction(*signal, &action, std::ptr::null_mut());
        }
    }
}

extern "C" fn program_thread(task: *mut libc::c_void) -> *mut libc::c_void {
    // SAFETY: `run` passes this pair, and waits.
    let (code, state) = unsafe { *task.cast::<(usize, &'static Shared)>() };
    shared::attach(state);
    catch_faults();
    // SAFETY: `run`'s caller vouches for the code.
    unsafe { machine::start(code, state) };
    c::finish();
    output::flush();
    std::ptr::null_mut()
}

/// Readies the heap and the output for a program.
pub fn prepare(settings: &Settings) {
    ARGUMENTS.get_or_init(|| settings.arguments.clone());
    output::initialize();
    heap::initialize();
    heap::HEAP.with(|heap| {
        heap.most_live = heap.most_live.min(settings.max_heap / 2);
        heap.next_major = heap.next_major.min(heap.most_live).min(heap.room / 2);
        heap.stress_credit = settings.stress.then_some(0);
    });
}

pub fn flush() {
    output::flush();
}

/// Runs a program on a large stack, and returns if it ends well.
///
/// # Safety
/// `code` is a generated function without parameters, and the stack maps of all that it calls are registered.
pub unsafe fn run(code: usize, settings: &Settings) {
    prepare(settings);
    let size = Part::ProgramStack.stack(settings.max_stack);
    // The programs of a REPL run one after another, with the same settings.
    let is_first = STACK.with(|stack| stack.size == 0);
    if is_first {
        STACK.with(|stack| *stack = Region::reserve(GUARD_SIZE + size));
    }
    let mut task = (code, shared::shared());
    let top = STACK.with(|stack| stack.start + stack.size);
    // SAFETY: the stack is our own mapping, and the thread is joined before this one touches any state again.
    unsafe {
        if is_first {
            stack::initialize(size);
        }
        let (lowest, mut attributes, mut thread) =
            ((top - size) as *mut libc::c_void, std::mem::zeroed(), std::mem::zeroed());
        let started = libc::mprotect(lowest, size, libc::PROT_READ | libc::PROT_WRITE) == 0
            && libc::pthread_attr_init(&mut attributes) == 0
            && libc::pthread_attr_setstack(&mut attributes, lowest, size) == 0
            && libc::pthread_create(&mut thread, &attributes, program_thread, (&raw mut task).cast()) == 0;
        if !started {
            out_of_memory();
        }
        libc::pthread_join(thread, std::ptr::null_mut());
    }
}
