//! Running part of this process in a copy of it. A program that fails ends its process, so a tool that must go on
//! runs it in a child.

use std::io;
use std::os::fd::{AsFd, AsRawFd};
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;

use crate::{events, process};

/// A process that this one must wait for.
pub struct Child(pub(crate) libc::pid_t);

pub(crate) fn checked(result: libc::c_int) -> io::Result<libc::c_int> {
    if result < 0 { Err(io::Error::last_os_error()) } else { Ok(result) }
}

/// Gives nothing in the child, which has only the calling thread. Only the event loop's workers may be at work.
pub(crate) fn fork() -> io::Result<Option<Child>> {
    // SAFETY: the tools fork while their other threads wait, and so hold no lock. The child gives up the workers' locks.
    let id = checked(unsafe { libc::fork() })?;
    if id == 0 {
        events::forget_threads();
    }
    Ok((id != 0).then_some(Child(id)))
}

/// Arranges that this process does not outlive `parent`.
pub(crate) fn end_with(parent: u32) {
    // SAFETY: it only sets a flag of this process.
    unsafe { libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL) };
    if std::os::unix::process::parent_id() != parent {
        process::exit(1);
    }
}

#[derive(Clone, Copy)]
pub enum Stream {
    Input = libc::STDIN_FILENO as isize,
    Output = libc::STDOUT_FILENO as isize,
    Error = libc::STDERR_FILENO as isize,
}

impl Stream {
    pub fn redirect(self, file: impl AsFd) -> io::Result<()> {
        // SAFETY: both descriptors are open, and the standard one stays so.
        checked(unsafe { libc::dup2(file.as_fd().as_raw_fd(), self as libc::c_int) }).map(drop)
    }
}

impl Child {
    /// Runs `action` in a child, which then ends with the status that it gives.
    pub fn spawn(action: impl FnOnce() -> u8) -> io::Result<Child> {
        let parent = std::process::id();
        Ok(fork()?.unwrap_or_else(|| {
            end_with(parent);
            process::exit(action().into())
        }))
    }

    fn status(&self, options: libc::c_int) -> io::Result<Option<ExitStatus>> {
        let mut status = 0;
        loop {
            // SAFETY: the pointer is to a local.
            match checked(unsafe { libc::waitpid(self.0, &mut status, options) }) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                outcome => return Ok((outcome? != 0).then(|| ExitStatus::from_raw(status))),
            }
        }
    }

    pub fn wait(self) -> io::Result<ExitStatus> {
        self.status(0).map(Option::unwrap_or_default)
    }

    /// The status if it has ended, and else the child again.
    pub fn poll(self) -> io::Result<Result<ExitStatus, Child>> {
        Ok(self.status(libc::WNOHANG)?.ok_or(self))
    }

    pub fn kill(self) -> io::Result<()> {
        // SAFETY: no one has waited for the child, so its number is still its own.
        checked(unsafe { libc::kill(self.0, libc::SIGKILL) })?;
        self.wait().map(drop)
    }
}
