//! Stopping generated code when Ctrl-C or SIGTERM asks the process to end.
//!
//! A loop need not poll, and the runtime must not be stopped halfway through a change. So the signal's handler takes away
//! the right to execute the generated code. The program then faults at its next instruction there, at no cost before. A
//! second signal, the *nudge*, goes to the program's thread and ends any wait in a system call. Whatever that call's
//! primitive returns is never seen.

use std::ffi::{c_int, c_void};
use std::io;
use std::ops::Range;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicI32, AtomicPtr, AtomicU8};
use std::time::Duration;

use super::signals::{Handler, install};
use super::{code, processes};

const SIGNALS: [c_int; 2] = [libc::SIGINT, libc::SIGTERM];
/// By default it is ignored.
const NUDGE: c_int = libc::SIGURG;
/// Signals that come so soon after the first count as one with it: `timeout` sends one to the process and one to its group.
const ECHO: Duration = Duration::from_millis(10);

const RUNNING: u8 = 0;
const ASKED: u8 = 1;
/// Further signals end the process at once.
const WARNED: u8 = 2;
const STOPPED: u8 = 3;

struct Program {
    process: u32,
    thread: libc::pthread_t,
    code: Vec<Range<usize>>,
    on_nudge: fn(),
}

/// Null while no program takes the signals. What it points to is never freed.
static PROGRAM: AtomicPtr<Program> = AtomicPtr::new(std::ptr::null_mut());
static PHASE: AtomicU8 = AtomicU8::new(RUNNING);
/// The first that came.
static SIGNAL: AtomicI32 = AtomicI32::new(0);

fn program() -> Option<&'static Program> {
    // SAFETY: it is null, or leaked.
    unsafe { PROGRAM.load(SeqCst).as_ref() }.filter(|program| program.process == std::process::id())
}

impl Program {
    fn set_executable(&self, is_executable: bool) {
        self.code.iter().for_each(|code| code::set_executable(code, is_executable));
    }
}

fn is_default(signal: c_int) -> bool {
    // SAFETY: all zeros are a valid `sigaction`, and this call only fills it.
    unsafe {
        let mut present: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut present);
        present.sa_sigaction == libc::SIG_DFL
    }
}

/// Runs `action`, which runs this code on this thread. A signal that is ignored or has a handler is left alone, and so are
/// all while another program has them. `on_nudge` runs in a signal handler.
pub(crate) fn catching(code: Vec<Range<usize>>, on_nudge: fn(), action: impl FnOnce()) {
    // SAFETY: it only reads this thread's identity.
    let own = Program { process: std::process::id(), thread: unsafe { libc::pthread_self() }, code, on_nudge };
    if PROGRAM.compare_exchange(std::ptr::null_mut(), Box::into_raw(Box::new(own)), SeqCst, SeqCst).is_err() {
        return action();
    }
    let taken: Vec<c_int> = SIGNALS.into_iter().filter(|signal| is_default(*signal)).collect();
    // SAFETY: it is a handler.
    taken.iter().for_each(|signal| _ = unsafe { install(*signal, ask as Handler as usize) });
    action();
    // SAFETY: they had their defaults.
    taken.iter().for_each(|signal| _ = unsafe { install(*signal, libc::SIG_DFL) });
    PROGRAM.store(std::ptr::null_mut(), SeqCst);
    if is_asked() {
        die();
    }
}

extern "C" fn ask(signal: c_int, _: *mut libc::siginfo_t, _: *mut c_void) {
    extern "C" fn nudged(_: c_int, _: *mut libc::siginfo_t, _: *mut c_void) {
        program().inspect(|program| (program.on_nudge)());
    }
    let Some(program) = program() else { die_of(signal) };
    // Whoever sees the new phase must find the signal.
    _ = SIGNAL.compare_exchange(0, signal, SeqCst, SeqCst);
    match PHASE.compare_exchange(RUNNING, ASKED, SeqCst, SeqCst) {
        Ok(_) => {}
        Err(ASKED) => return,
        Err(_) => die_of(signal),
    }
    let error = io::Error::last_os_error().raw_os_error().unwrap_or(0);
    program.set_executable(false);
    // SAFETY: it is a handler, and the thread runs for as long as the program is noted. The interrupted code may be about to
    // read `errno`.
    unsafe {
        install(NUDGE, nudged as Handler as usize);
        libc::pthread_kill(program.thread, NUDGE);
        std::thread::sleep(ECHO);
        // The first may have come just before a wait began.
        libc::pthread_kill(program.thread, NUDGE);
        *libc::__errno_location() = error;
    }
    PHASE.store(WARNED, SeqCst);
}

/// Whether the program is to stop, and has not yet. A primitive that waits must then return.
pub(crate) fn is_asked() -> bool {
    matches!(PHASE.load(SeqCst), ASKED | WARNED)
}

/// What a wait gives once the program is to stop. Unlike `Interrupted`, it makes no caller try again.
pub(crate) fn check() -> io::Result<()> {
    if is_asked() { Err(io::Error::from_raw_os_error(libc::ECANCELED)) } else { Ok(()) }
}

/// For the handler of faults: whether one at this instruction is the program's stop. If so, its code may run again.
pub(super) fn take_stop(instruction: usize) -> bool {
    let has_it = |program: &&Program| is_asked() && program.code.iter().any(|code| code.contains(&instruction));
    let Some(program) = program().filter(has_it) else { return false };
    // The handler of the signal may still be at work on another thread.
    while PHASE.compare_exchange(WARNED, STOPPED, SeqCst, SeqCst).is_err() {
        std::thread::sleep(processes::SHORT_PAUSE);
    }
    program.set_executable(true);
    true
}

/// Ends the process as the first signal would have, so that a shell can tell.
pub(crate) fn die() -> ! {
    die_of(SIGNAL.load(SeqCst))
}

fn die_of(signal: c_int) -> ! {
    // SAFETY: all zeros are an empty set, and a handler may make these calls.
    unsafe {
        install(signal, libc::SIG_DFL);
        let mut set: libc::sigset_t = std::mem::zeroed();
        libc::sigaddset(&mut set, signal);
        libc::pthread_sigmask(libc::SIG_UNBLOCK, &set, std::ptr::null_mut());
        libc::raise(signal);
    }
    // The first process of a container ignores a signal without a handler.
    processes::exit_at_once(128 + signal)
}

/// A deadline for what a dying process still does: by its signal if it got one, and else with status 1.
pub(crate) fn die_after(patience: Duration) {
    extern "C" fn expire(_: c_int, _: *mut libc::siginfo_t, _: *mut c_void) {
        if PHASE.load(SeqCst) == RUNNING { processes::exit_at_once(1) } else { die() }
    }
    // SAFETY: it is a handler.
    unsafe {
        install(libc::SIGALRM, expire as Handler as usize);
        libc::alarm(patience.as_secs() as libc::c_uint);
    }
}
