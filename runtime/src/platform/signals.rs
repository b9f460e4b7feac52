//! Faults and Ctrl-C. A signal has one handler in a process, so nothing here belongs to a program's state.

use std::ffi::{c_int, c_void};
use std::io::Write;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicI32, Ordering};

use super::{Blocking, Child, machine, processes, sampling, termination};

/// Beside the handler's own frames, it must hold the kernel's copy of the registers. With Arm's scalable vectors that
/// alone can take tens of KiB.
const SIGNAL_STACK_SIZE: usize = 256 << 10;
/// What a shell reports of a process that Ctrl-C ended.
const INTERRUPTED: i32 = 128 + libc::SIGINT;

pub(super) type Handler = extern "C" fn(c_int, *mut libc::siginfo_t, *mut c_void);

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum FaultKind {
    Memory,
    Instruction,
    Arithmetic,
    Abort,
}

#[derive(Clone, Copy)]
pub(crate) struct Fault {
    pub kind: FaultKind,
    /// For a fault of memory, the address that was touched.
    pub address: usize,
    /// The address of the instruction.
    pub code: usize,
}

/// Where stopped code goes on: the `unwind` routine calls `code(argument)` above `base`.
pub(crate) struct Detour {
    pub base: usize,
    pub code: usize,
    pub argument: usize,
    pub allocation_pointer: usize,
}

/// What to do when the processor refuses an instruction.
#[derive(Clone, Copy)]
pub(crate) struct Reactions {
    pub on_fault: fn(Fault) -> !,
    /// For generated code that [`termination`] has stopped. It gets the register of the allocation pointer.
    pub on_stop: fn(usize) -> Detour,
}

static REACTIONS: OnceLock<Reactions> = OnceLock::new();
/// The process that [`Interrupts::pass_to`] names.
static RECEIVER: AtomicI32 = AtomicI32::new(0);

/// Gives the handler that there was.
///
/// # Safety
/// `handler` is a [`Handler`], `SIG_IGN`, `SIG_DFL`, or what an earlier call gave.
pub(super) unsafe fn install(signal: c_int, handler: libc::sighandler_t) -> libc::sighandler_t {
    // SAFETY: all zeros are a valid `sigaction`, and the caller vouches for the handler.
    unsafe {
        let (mut action, mut former): (libc::sigaction, libc::sigaction) = std::mem::zeroed();
        (action.sa_sigaction, action.sa_flags) = (handler, libc::SA_SIGINFO | libc::SA_ONSTACK);
        libc::sigaction(signal, &action, &mut former);
        former.sa_sigaction
    }
}

/// Runs `action` with a second stack for signals, so that the reactions can run even when the first is full. They stay
/// afterwards, and must be the same at each call. `has_c` adds the signals that only C raises.
pub(crate) fn catching_faults(reactions: Reactions, has_c: bool, action: impl FnOnce()) {
    REACTIONS.get_or_init(|| reactions);
    let of_c: &[c_int] = if has_c { &[libc::SIGABRT, libc::SIGFPE, machine::TRAP_SIGNAL] } else { &[] };
    let mut memory = Vec::<u8>::with_capacity(SIGNAL_STACK_SIZE);
    let stack = libc::stack_t { ss_sp: memory.as_mut_ptr().cast(), ss_flags: 0, ss_size: SIGNAL_STACK_SIZE };
    // SAFETY: the memory lasts until the stack is disabled below.
    unsafe {
        libc::sigaltstack(&stack, std::ptr::null_mut());
        for signal in [libc::SIGSEGV, libc::SIGBUS, libc::SIGILL].iter().chain(of_c) {
            install(*signal, handle_fault as Handler as usize);
        }
    }
    action();
    // SAFETY: no handler is running on it.
    unsafe { libc::sigaltstack(&libc::stack_t { ss_flags: libc::SS_DISABLE, ..stack }, std::ptr::null_mut()) };
}

extern "C" fn handle_fault(signal: c_int, info: *mut libc::siginfo_t, context: *mut c_void) {
    // SAFETY: the kernel passes valid information and a `ucontext_t` to an SA_SIGINFO handler.
    let (address, context) = unsafe { ((*info).si_addr() as usize, &mut *context.cast()) };
    let (Some(reactions), code) = (REACTIONS.get(), machine::interrupted_code(context)) else { return };
    if signal == libc::SIGSEGV && termination::take_stop(code) {
        return machine::redirect(context, reactions.on_stop);
    }
    if signal == libc::SIGSEGV && sampling::take_deferred(context) {
        return;
    }
    let kind = match signal {
        libc::SIGSEGV | libc::SIGBUS => FaultKind::Memory,
        libc::SIGFPE => FaultKind::Arithmetic,
        libc::SIGABRT => FaultKind::Abort,
        _ => FaultKind::Instruction,
    };
    (reactions.on_fault)(Fault { kind, address, code })
}

/// A way to treat Ctrl-C.
#[derive(Clone, Copy)]
pub(crate) struct Interrupts(libc::sighandler_t);

impl Interrupts {
    pub const IGNORE: Interrupts = Interrupts(libc::SIG_IGN);

    /// Ends the process with a message. The program may be writing to its output buffer, so that is not flushed. On a
    /// terminal it holds nothing.
    pub fn stop() -> Interrupts {
        extern "C" fn stop(_: c_int, _: *mut libc::siginfo_t, _: *mut c_void) {
            let _ = Blocking::error().write_all(b"interrupted\n");
            processes::exit_at_once(INTERRUPTED)
        }
        Interrupts(stop as Handler as usize)
    }

    /// Passes on a signal that came from `kill`. One from the terminal reaches the child by itself.
    pub fn pass_to(child: &Child) -> Interrupts {
        extern "C" fn pass_on(signal: c_int, info: *mut libc::siginfo_t, _: *mut c_void) {
            // SAFETY: the kernel passes valid information, and `kill` may be called in a handler.
            unsafe {
                if (*info).si_code == libc::SI_USER {
                    libc::kill(RECEIVER.load(Ordering::Relaxed), signal);
                }
            }
        }
        RECEIVER.store(child.0, Ordering::Relaxed);
        Interrupts(pass_on as Handler as usize)
    }

    /// Gives the way that there was.
    pub fn choose(self) -> Interrupts {
        // SAFETY: this module makes all values of the type.
        Interrupts(unsafe { install(libc::SIGINT, self.0) })
    }
}
