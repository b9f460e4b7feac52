//! Running part of this process in a copy of it. A program that fails ends its process, so a tool that must go on
//! runs it in a child.

use std::io;
use std::process::ExitStatus;

use crate::events;
use crate::io::exit::exit;
use crate::platform::signals::Interrupts;
use crate::platform::{Child, processes};

/// Gives nothing in the child. Of the other threads, only the event loop's workers may be at work.
pub(super) fn fork() -> io::Result<Option<Child>> {
    // SAFETY: the tools fork while their other threads wait, and so hold no lock. The child gives up the workers' locks.
    let child = unsafe { processes::fork() }?;
    if child.is_none() {
        events::forget_threads();
    }
    Ok(child)
}

/// Runs a program in a child and waits for it. Ctrl-C ends only the child.
pub fn run(action: impl FnOnce() -> u8) -> io::Result<ExitStatus> {
    let child = spawn(action)?;
    let before = Interrupts::pass_to(&child).choose();
    let status = child.wait();
    before.choose();
    status
}

/// Runs `action` in a child, which then ends with the status that it gives.
pub fn spawn(action: impl FnOnce() -> u8) -> io::Result<Child> {
    let parent = std::process::id();
    Ok(fork()?.unwrap_or_else(|| {
        processes::end_with(parent);
        exit(action().into())
    }))
}
