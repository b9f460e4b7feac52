//! Buffered standard output.
//!
//! C has a buffer of its own. To keep the two in order, at most one has anything: this one is flushed before C runs,
//! and that one before this one is filled.
//!
//! Once the reader of a pipe has gone, the program ends at a `print`, and nowhere else. A flush has other causes, such as
//! an error message, and must not turn the failure that follows into a success.

use std::io::{self, IsTerminal, Write};

use crate::io::qutf8;
use crate::platform::blocking::Blocking;
use crate::platform::shared::{shared, try_shared};
use crate::state::Global;

const CAPACITY: usize = 64 << 10;

struct Output {
    buffer: Vec<u8>,
    /// Nothing waits in the buffer, as when a person is watching.
    interactive: bool,
    /// A write has found that the reader has gone.
    is_closed: bool,
}

static OUTPUT: Global<Output> = Global::new(Output { buffer: Vec::new(), interactive: false, is_closed: false });
static IS_SHARED_WITH_C: Global<bool> = Global::new(false);

pub(crate) fn share_with_c() {
    IS_SHARED_WITH_C.set(true);
}

pub(crate) fn flush_for_c() {
    if shared().output_pending.get() != 0 {
        flush();
    }
}

fn flush_c_output() {
    unsafe extern "C" {
        static stdout: *mut libc::FILE;
    }
    if IS_SHARED_WITH_C.get() {
        // SAFETY: the C library defines the stream.
        unsafe { libc::fflush(stdout) };
    }
}

pub(crate) fn flush_c_files() {
    if IS_SHARED_WITH_C.get() {
        // SAFETY: null stands for all open streams.
        unsafe { libc::fflush(std::ptr::null_mut()) };
    }
}

pub(crate) fn initialize() {
    OUTPUT.with(|output| {
        output.buffer.reserve(CAPACITY);
        output.interactive |= io::stdout().is_terminal();
    });
}

/// For a process that may be killed, whose last words matter most.
pub(crate) fn stop_buffering() {
    OUTPUT.with(|output| output.interactive = true);
}

/// Whether the reader of a pipe has gone.
pub fn is_output_closed() -> bool {
    Blocking::output().poll(0, 0)
}

pub(crate) fn print(parts: &[&str]) {
    flush_c_output();
    shared().output_pending.set(1);
    let is_due = OUTPUT.with(|output| {
        parts.iter().for_each(|part| output.buffer.extend_from_slice(part.as_bytes()));
        output.interactive | output.is_closed || output.buffer.len() >= CAPACITY / 2
    });
    if is_due {
        flush();
        if OUTPUT.with(|output| output.is_closed) {
            crate::process::exit(0);
        }
    }
}

/// Writes to standard error, after all earlier output.
pub(crate) fn print_error(parts: &[&str]) {
    let earlier = write_buffer();
    for part in parts {
        // There is nowhere left to report a failure.
        let _ = Blocking::error().write_all(&qutf8::encode(part));
    }
    check(earlier);
}

pub(crate) fn flush() {
    check(write_buffer());
}

fn write_buffer() -> io::Result<()> {
    flush_c_output();
    try_shared().inspect(|shared| shared.output_pending.set(0));
    OUTPUT.with(|output| {
        qutf8::encode_in_place(&mut output.buffer);
        let outcome = Blocking::output().write_all(&output.buffer);
        output.buffer.clear();
        outcome
    })
}

fn check(written: io::Result<()>) {
    match written {
        Ok(()) => {}
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => OUTPUT.with(|output| output.is_closed = true),
        Err(error) => crate::process::fail(&format!("error: cannot write to standard output: {error}")),
    }
}
