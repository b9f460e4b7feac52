//! Forking, waiting for children and killing them.

use std::os::fd::{AsFd, AsRawFd};
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;
use std::thread::sleep;
use std::time::{Duration, Instant};
use std::{fs, io};

use super::{checked, termination};

/// Long enough for a process to act on a signal.
pub(crate) const SHORT_PAUSE: Duration = Duration::from_micros(200);
/// A process that may not be signalled, or that is stuck in the kernel, is given up on after so long.
const TIME_TO_DIE: Duration = Duration::from_secs(2);

/// A process that this one must wait for.
pub struct Child(pub(crate) libc::pid_t);

/// Runs no destructors and flushes nothing, so a signal handler may call it.
pub(crate) fn exit_at_once(status: i32) -> ! {
    // SAFETY: `_exit` is always safe.
    unsafe { libc::_exit(status) }
}

/// Gives nothing in the child, which has only the calling thread.
///
/// # Safety
/// The child needs no lock that another thread holds now.
pub(crate) unsafe fn fork() -> io::Result<Option<Child>> {
    // SAFETY: the caller's promise.
    let id = checked(unsafe { libc::fork() })?;
    Ok((id != 0).then_some(Child(id)))
}

/// Arranges that this process does not outlive `parent`. Only Linux offers this.
pub(crate) fn end_with(parent: u32) {
    // SAFETY: it only sets a flag of this process.
    unsafe { libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL as libc::c_ulong) };
    if std::os::unix::process::parent_id() != parent {
        exit_at_once(1);
    }
}

/// Makes each descendant whose parent dies a child of this process. Only Linux offers this.
pub(crate) fn adopt_orphans() -> io::Result<()> {
    // SAFETY: it only sets a flag of this process.
    checked(unsafe { libc::prctl(libc::PR_SET_CHILD_SUBREAPER, 1 as libc::c_ulong) }).map(drop)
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
    /// Nothing else may wait for it.
    pub(crate) fn of(spawned: &std::process::Child) -> Child {
        Child(spawned.id() as libc::pid_t)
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

    /// Like [`Child::wait`], but if the program is to stop, asks the child to end too and does not wait for that.
    pub(crate) fn wait_unless_stopping(self) -> io::Result<ExitStatus> {
        let mut status = 0;
        // SAFETY: the pointer is to a local. No one has waited for the child, so its number is still its own.
        unsafe {
            loop {
                termination::check().inspect_err(|_| _ = libc::kill(self.0, libc::SIGTERM))?;
                match checked(libc::waitpid(self.0, &mut status, 0)) {
                    Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                    outcome => return outcome.map(|_| ExitStatus::from_raw(status)),
                }
            }
        }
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

    /// For a child that has called [`adopt_orphans`].
    ///
    /// A process group would be simpler, but Ctrl-C does not reach one, and a process can leave it. Instead the child is
    /// stopped and its children are killed, whose own children it then inherits, until none is left.
    pub(crate) fn kill_with_descendants(self) -> io::Result<()> {
        // SAFETY: no one has waited for the child, so its number is still its own.
        checked(unsafe { libc::kill(self.0, libc::SIGSTOP) })?;
        let (deadline, mut known) = (Instant::now() + TIME_TO_DIE, Vec::new());
        while Instant::now() < deadline {
            sleep(SHORT_PAUSE);
            let children = children_of(self.0);
            // One that has died since the last look may have left children that this look missed.
            if children == known && children.iter().all(|(_, is_dead)| *is_dead) {
                break;
            }
            for (id, _) in &children {
                // SAFETY: its parent is stopped and so does not wait for it, which keeps the number its own.
                unsafe { libc::kill(*id, libc::SIGKILL) };
            }
            known = children;
        }
        self.kill()
    }
}

/// Each with whether it is dead, as Linux's `/proc` has it.
fn children_of(parent: libc::pid_t) -> Vec<(libc::pid_t, bool)> {
    let entries = fs::read_dir("/proc").into_iter().flatten().flatten();
    let child = |entry: fs::DirEntry| {
        let id = entry.file_name().to_str()?.parse().ok()?;
        // The line is `ID (NAME) STATE PARENT ..`, where the name may hold anything.
        let line = String::from_utf8_lossy(&fs::read(entry.path().join("stat")).ok()?).into_owned();
        let mut fields = line.rsplit_once(')')?.1.split_whitespace();
        let is_dead = fields.next()? == "Z";
        (fields.next()?.parse() == Ok(parent)).then_some((id, is_dead))
    };
    entries.filter_map(child).collect()
}
