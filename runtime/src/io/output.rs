//! Buffered standard output.
//!
//! C has a buffer of its own. To keep the two in order, at most one has anything: this one is flushed before C runs,
//! and that one before this one is filled.
//!
//! Once the reader of a pipe has gone, the program ends at a `print`, and nowhere else. A flush has other causes, such as
//! an error message, and must not turn the failure that follows into a success.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use super::files::Streams;
use super::{exit, qutf8};
use crate::current::{Part, shared};
use crate::platform::{Blocking, system};

const CAPACITY: usize = 64 << 10;

// These two describe the process's standard output, which all its programs share.
/// Whether any C is loaded, whose buffers then need flushing too.
static IS_SHARED_WITH_C: AtomicBool = AtomicBool::new(false);
static IS_UNBUFFERED: AtomicBool = AtomicBool::new(false);

#[derive(Default)]
pub(crate) struct Output {
    buffer: Vec<u8>,
    /// Nothing waits in the buffer, as when a person is watching.
    is_interactive: bool,
    /// A write has found that the reader has gone.
    is_closed: bool,
}

impl Output {
    pub fn prepare(&mut self) {
        self.buffer.reserve(CAPACITY);
        self.is_interactive = IS_UNBUFFERED.load(Ordering::Relaxed) || io::stdout().is_terminal();
    }

    fn write(&mut self) -> io::Result<()> {
        shared().output_pending.set(0);
        qutf8::encode_in_place(&mut self.buffer);
        let outcome = Blocking::output().write_all(&self.buffer);
        self.buffer.clear();
        outcome
    }
}

pub(crate) fn share_with_c() {
    IS_SHARED_WITH_C.store(true, Ordering::Relaxed);
}

/// For a process that may be killed, whose last words matter most. It holds for the programs that start afterwards.
pub(crate) fn stop_buffering() {
    IS_UNBUFFERED.store(true, Ordering::Relaxed);
}

/// Whether the reader of a pipe has gone.
pub fn is_output_closed() -> bool {
    Blocking::output().is_closed()
}

pub(crate) fn print(parts: &[&str]) {
    flush_c_output();
    shared().output_pending.set(1);
    let is_due = Output::with(|output| {
        parts.iter().for_each(|part| output.buffer.extend_from_slice(part.as_bytes()));
        output.is_interactive | output.is_closed || output.buffer.len() >= CAPACITY / 2
    });
    if is_due {
        flush();
        if Output::with(|output| output.is_closed) {
            // No finalizer will close the files, and the status says that all is well.
            Streams::with(|streams| streams.writers.clear());
            exit::exit(0);
        }
    }
}

/// Writes to standard error, after all earlier output.
pub(crate) fn print_error(parts: &[&str]) {
    let earlier = write_buffer();
    write_error(parts);
    check(earlier);
}

pub(super) fn write_error(parts: &[&str]) {
    for part in parts {
        // There is nowhere left to report a failure.
        let _ = Blocking::error().write_all(&qutf8::encode(part));
    }
}

pub(crate) fn flush() {
    check(write_buffer());
}

/// C is about to run.
pub(crate) fn flush_for_c() {
    if shared().output_pending.get() != 0 {
        flush();
    }
}

/// # Safety
/// The process ends without returning to any code that is printing.
pub(super) unsafe fn flush_at_exit() -> io::Result<()> {
    flush_c_output();
    // SAFETY: the caller's promise.
    unsafe { Output::at_exit() }.map_or(Ok(()), Output::write)
}

fn flush_c_output() {
    if IS_SHARED_WITH_C.load(Ordering::Relaxed) {
        system::flush_c_output();
    }
}

pub(super) fn flush_c_files() {
    if IS_SHARED_WITH_C.load(Ordering::Relaxed) {
        system::flush_c_files();
    }
}

fn write_buffer() -> io::Result<()> {
    flush_c_output();
    Output::if_present(Output::write).unwrap_or(Ok(()))
}

fn check(written: io::Result<()>) {
    match written {
        Ok(()) => {}
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Output::with(|output| output.is_closed = true),
        Err(error) => exit::fail(&complaint(error)),
    }
}

pub(super) fn complaint(error: io::Error) -> String {
    format!("error: cannot write to standard output: {error}")
}
