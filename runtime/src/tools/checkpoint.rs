//! Taking back a piece of work that ends the process, by a stack overflow or by Ctrl-C for instance.
//!
//! Before the work, the *worker* forks a *spare*, which sleeps. If the work returns, the worker kills the spare. If the
//! worker dies, the *supervisor*, which is the process that the user started, wakes the spare as the new worker. All
//! memory is then as it was before the work.

use std::io::{self, Read, Write};
use std::os::unix::net::UnixStream;
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;
use std::sync::atomic::{AtomicI32, Ordering};

use crate::platform::blocking::Blocking;
use crate::process;
use crate::tools::child::{self, Child, checked};

/// What a shell reports of a process that Ctrl-C ended.
const INTERRUPTED: i32 = 128 + libc::SIGINT;

static WORKER: AtomicI32 = AtomicI32::new(0);

/// What a worker needs in order to make checkpoints.
pub struct Worker {
    supervisor: u32,
    /// A spare reads the status of the dead worker here, and answers with its own process number.
    link: UnixStream,
}

/// Runs `work` in a worker, and gives the status of the last one.
pub fn supervise(work: impl FnOnce(Worker) -> u8) -> io::Result<ExitStatus> {
    let (mut own_link, link) = UnixStream::pair()?;
    let supervisor = std::process::id();
    // SAFETY: it only sets a flag, which makes the spare of a dead worker a child of this process.
    checked(unsafe { libc::prctl(libc::PR_SET_CHILD_SUBREAPER, 1) })?;
    on_interrupt(libc::SIG_IGN);
    let Some(mut worker) = child::fork()? else {
        drop(own_link);
        child::end_with(supervisor);
        process::exit(work(Worker { supervisor, link }).into())
    };
    drop(link);
    loop {
        WORKER.store(worker.0, Ordering::Relaxed);
        on_interrupt(pass_on as *const () as usize);
        let status = worker.wait()?;
        on_interrupt(libc::SIG_IGN);
        let mut spare = [0; 4];
        if own_link.write_all(&status.into_raw().to_ne_bytes()).and_then(|()| own_link.read_exact(&mut spare)).is_err()
        {
            return Ok(status);
        }
        worker = Child(i32::from_ne_bytes(spare));
    }
}

impl Worker {
    /// Gives what `work` gives, or else the status with which it ended the process.
    pub fn attempt<T>(&mut self, work: impl FnOnce() -> T) -> io::Result<Result<T, ExitStatus>> {
        let between_attempts = on_interrupt(libc::SIG_IGN);
        let outcome = match child::fork()? {
            Some(spare) => {
                on_interrupt(stop as *const () as usize);
                let result = work();
                on_interrupt(libc::SIG_IGN);
                spare.kill()?;
                Ok(result)
            }
            None => Err(self.sleep()),
        };
        on_interrupt(between_attempts);
        Ok(outcome)
    }

    fn sleep(&mut self) -> ExitStatus {
        let mut status = [0; 4];
        let own = std::process::id().to_ne_bytes();
        if self.link.read_exact(&mut status).and_then(|()| self.link.write_all(&own)).is_err() {
            process::exit(1);
        }
        child::end_with(self.supervisor);
        crate::primitives::reseed();
        ExitStatus::from_raw(i32::from_ne_bytes(status))
    }
}

/// Gives the handler that there was.
fn on_interrupt(handler: libc::sighandler_t) -> libc::sighandler_t {
    // SAFETY: the handlers make only calls that are safe in one.
    unsafe {
        let (mut action, mut former): (libc::sigaction, libc::sigaction) = std::mem::zeroed();
        (action.sa_sigaction, action.sa_flags) = (handler, libc::SA_SIGINFO | libc::SA_ONSTACK);
        libc::sigaction(libc::SIGINT, &action, &mut former);
        former.sa_sigaction
    }
}

/// A terminal signals the worker too, but `kill` reaches only the supervisor.
extern "C" fn pass_on(signal: i32, info: *mut libc::siginfo_t, _: *mut libc::c_void) {
    // SAFETY: the kernel passes valid information, and the handler is set only while the worker is there.
    unsafe {
        if (*info).si_code == libc::SI_USER {
            libc::kill(WORKER.load(Ordering::Relaxed), signal);
        }
    }
}

/// The program may be writing to its output buffer, so that is not flushed. On a terminal it holds nothing.
extern "C" fn stop(_: i32, _: *mut libc::siginfo_t, _: *mut libc::c_void) {
    let _ = Blocking::error().write_all(b"interrupted\n");
    // SAFETY: `_exit` is always safe.
    unsafe { libc::_exit(INTERRUPTED) }
}
