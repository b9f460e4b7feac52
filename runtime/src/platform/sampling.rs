//! Interrupting a program at intervals of its processor time.
//!
//! Only generated code links its frames, so a tick that finds the thread in Rust or C cannot walk the stack. It takes away
//! the right to execute the generated code instead, and the sample is taken at the fault when the thread comes back there.

use std::ffi::{c_int, c_void};
use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;
use std::time::Duration;

use super::signals::Handler;
use super::{code, machine, termination};

/// The kernel looks at such a timer only at its own ticks, of which it has from 100 to 1,000 in a second.
const INTERVAL: libc::timespec = libc::timespec { tv_sec: 0, tv_nsec: 1_000_000 };

/// The processor's state at an instruction of generated code.
pub(crate) struct Interrupted {
    pub code: usize,
    pub stack: usize,
    pub frame: usize,
    /// Present at the start and the end of a function, where `frame` is its caller's.
    pub return_address: Option<usize>,
    pub registers: Vec<usize>,
}

/// Both functions run in a signal handler.
pub(crate) struct Sampler {
    pub code: Range<usize>,
    /// Gets whether the tick has come in generated code, and gives whether to take a sample.
    pub on_tick: fn(bool) -> bool,
    /// The thread is in generated code, so this may allocate and borrow the state.
    pub on_sample: fn(&Interrupted),
}

static SAMPLER: OnceLock<Sampler> = OnceLock::new();
static IS_DEFERRED: AtomicBool = AtomicBool::new(false);

/// What this thread has used.
pub(crate) fn processor_time() -> Duration {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the pointer is to a local.
    unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

/// Samples this thread for the rest of its life. A process can do so once, and its forks do not. Only Linux can aim a timer at
/// a thread.
pub(crate) fn start(sampler: Sampler) -> std::io::Result<()> {
    SAMPLER.get_or_init(|| sampler);
    // SAFETY: all zeros are valid for the three structures, and `tick` is a handler.
    unsafe {
        let (mut action, mut event, mut timer): (libc::sigaction, libc::sigevent, libc::timer_t) = std::mem::zeroed();
        action.sa_sigaction = tick as Handler as usize;
        action.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK | libc::SA_RESTART;
        (event.sigev_notify, event.sigev_signo) = (libc::SIGEV_THREAD_ID, libc::SIGPROF);
        event.sigev_notify_thread_id = libc::gettid();
        super::checked(libc::sigaction(libc::SIGPROF, &action, std::ptr::null_mut()))?;
        super::checked(libc::timer_create(libc::CLOCK_THREAD_CPUTIME_ID, &mut event, &mut timer))?;
        let period = libc::itimerspec { it_interval: INTERVAL, it_value: INTERVAL };
        super::checked(libc::timer_settime(timer, 0, &period, std::ptr::null_mut())).map(drop)
    }
}

extern "C" fn tick(_: c_int, _: *mut libc::siginfo_t, context: *mut c_void) {
    // SAFETY: the kernel passes a `ucontext_t` to an SA_SIGINFO handler.
    let (Some(sampler), context) = (SAMPLER.get(), unsafe { &*context.cast() }) else { return };
    let is_inside = sampler.code.contains(&machine::interrupted_code(context));
    match ((sampler.on_tick)(is_inside), is_inside) {
        // SAFETY: the thread is in generated code.
        (true, true) => (sampler.on_sample)(&unsafe { machine::interrupted(context) }),
        (true, false) => {
            IS_DEFERRED.store(true, SeqCst);
            code::set_executable(&sampler.code, false);
        }
        (false, _) => {}
    }
}

/// For the handler of faults: whether this one is for a sample. If so, it is taken and the code may go on.
pub(super) fn take_deferred(context: &libc::ucontext_t) -> bool {
    let is_inside = |sampler: &&Sampler| sampler.code.contains(&machine::interrupted_code(context));
    let Some(sampler) = SAMPLER.get().filter(is_inside).filter(|_| IS_DEFERRED.swap(false, SeqCst)) else {
        return false;
    };
    // SAFETY: the thread is in generated code.
    (sampler.on_sample)(&unsafe { machine::interrupted(context) });
    code::set_executable(&sampler.code, true);
    // A signal may have stopped the code meanwhile, for its own ends.
    if termination::is_asked() {
        code::set_executable(&sampler.code, false);
    }
    true
}
