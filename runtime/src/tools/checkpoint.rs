//! Taking back a piece of work that ends the process, by a stack overflow or by Ctrl-C for instance.
//!
//! Before the work, the *worker* forks a *spare*, which sleeps. If the work returns, the worker kills the spare. If the
//! worker dies, the *supervisor*, which is the process that the user started, wakes the spare as the new worker. All
//! memory is then as it was before the work.

use std::io::{self, Read, Write};
use std::os::unix::net::UnixStream;
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;

use super::child;
use crate::io::exit::exit;
use crate::platform::signals::Interrupts;
use crate::platform::{Child, processes};
use crate::primitives::Generator;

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
    // The spare of a dead worker thus becomes a child of this process.
    processes::adopt_orphans()?;
    Interrupts::IGNORE.choose();
    let Some(mut worker) = child::fork()? else {
        drop(own_link);
        processes::end_with(supervisor);
        exit(work(Worker { supervisor, link }).into())
    };
    drop(link);
    loop {
        Interrupts::pass_to(&worker).choose();
        let status = worker.wait()?;
        Interrupts::IGNORE.choose();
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
        let between_attempts = Interrupts::IGNORE.choose();
        let outcome = match child::fork()? {
            Some(spare) => {
                Interrupts::stop().choose();
                let result = work();
                Interrupts::IGNORE.choose();
                spare.kill()?;
                Ok(result)
            }
            None => Err(self.sleep()),
        };
        between_attempts.choose();
        Ok(outcome)
    }

    fn sleep(&mut self) -> ExitStatus {
        let mut status = [0; 4];
        let own = std::process::id().to_ne_bytes();
        if self.link.read_exact(&mut status).and_then(|()| self.link.write_all(&own)).is_err() {
            exit(1);
        }
        processes::end_with(self.supervisor);
        Generator::reseed();
        ExitStatus::from_raw(i32::from_ne_bytes(status))
    }
}
