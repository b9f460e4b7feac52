//! Ending the process. A signal handler may call these, and so may an allocator that has run out.

use std::io;
use std::time::Duration;

use super::output;
use crate::platform::{processes, termination};

pub const INTERNAL_ERROR: u8 = 70;
pub const INTERNAL_ERROR_HEADING: &str = "internal error: this is a fault in Tancho, not in your program\n";

/// Writes the pending output, and then `message` to standard error.
pub(crate) fn exit_with(message: &[&str], status: i32) -> ! {
    exit_with_details(message, String::new, status)
}

/// The same, with more text after the message. That is made last, so it cannot keep the rest from being written.
pub(crate) fn exit_with_details(message: &[&str], details: impl FnOnce() -> String, status: i32) -> ! {
    // SAFETY: this function does not return.
    let written = unsafe { output::flush_at_exit() };
    output::write_error(message);
    let complaint = written.err().filter(|error| error.kind() != io::ErrorKind::BrokenPipe).map(output::complaint);
    complaint.iter().for_each(|complaint| output::write_error(&[complaint, "\n"]));
    output::flush_c_files();
    output::write_error(&[&details()]);
    processes::exit_at_once(if complaint.is_some() { 1 } else { status })
}

pub(crate) fn exit(status: i32) -> ! {
    exit_with(&[], status)
}

/// Writes the pending output, and dies of the signal that has asked the process to end.
pub(crate) fn die_of_signal() -> ! {
    // The reader of a pipe may have stopped reading.
    termination::die_after(Duration::from_secs(1));
    // SAFETY: this function does not return.
    let _ = unsafe { output::flush_at_exit() };
    output::flush_c_files();
    termination::die()
}

/// Ends the process with a message on standard error.
#[cold]
pub fn fail(message: &str) -> ! {
    exit_with(&[message, "\n"], 1)
}

#[cold]
pub(crate) fn internal_error(message: &str) -> ! {
    exit_with(&[INTERNAL_ERROR_HEADING, message, "\n"], INTERNAL_ERROR.into())
}

#[cold]
pub fn out_of_memory() -> ! {
    fail("error: out of memory")
}

/// The result of a request for memory, which the program cannot do without.
#[inline]
pub(crate) fn granted<T>(result: io::Result<T>) -> T {
    result.unwrap_or_else(|_| out_of_memory())
}
