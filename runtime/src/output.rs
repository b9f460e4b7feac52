//! Buffered standard output.

use std::io::{self, IsTerminal};

use crate::state::Global;

const CAPACITY: usize = 64 << 10;

struct Output {
    buffer: Vec<u8>,
    /// A person is watching, so nothing waits in the buffer.
    interactive: bool,
}

static OUTPUT: Global<Output> = Global::new(Output { buffer: Vec::new(), interactive: false });

pub(crate) fn initialize() {
    OUTPUT.with(|output| {
        output.buffer.reserve(CAPACITY);
        output.interactive = io::stdout().is_terminal();
    });
}

/// Whether the reader of a pipe has gone.
pub fn is_output_closed() -> bool {
    let mut request = libc::pollfd { fd: libc::STDOUT_FILENO, events: 0, revents: 0 };
    // SAFETY: the pointer is to one local.
    unsafe { libc::poll(&mut request, 1, 0) > 0 }
}

/// Writes without locks or allocation, as the stack overflow handler must.
pub(crate) fn write_all(descriptor: i32, mut bytes: &[u8]) -> io::Result<()> {
    while !bytes.is_empty() {
        // SAFETY: the pointer and length come from one slice.
        match usize::try_from(unsafe { libc::write(descriptor, bytes.as_ptr().cast(), bytes.len()) }) {
            Ok(written) => bytes = &bytes[written..],
            Err(_) if io::Error::last_os_error().kind() == io::ErrorKind::Interrupted => {}
            Err(_) => return Err(io::Error::last_os_error()),
        }
    }
    Ok(())
}

pub(crate) fn print(parts: &[&str]) {
    let is_due = OUTPUT.with(|output| {
        parts.iter().for_each(|part| output.buffer.extend_from_slice(part.as_bytes()));
        output.interactive || output.buffer.len() >= CAPACITY / 2
    });
    if is_due {
        flush();
    }
}

/// Writes to standard error, after all earlier output.
pub(crate) fn print_error(parts: &[&str]) {
    flush();
    for part in parts {
        // There is nowhere left to report a failure.
        let _ = write_all(libc::STDERR_FILENO, part.as_bytes());
    }
}

pub(crate) fn flush() {
    let outcome = OUTPUT.with(|output| {
        let outcome = write_all(libc::STDOUT_FILENO, &output.buffer);
        output.buffer.clear();
        outcome
    });
    match outcome {
        Ok(()) => {}
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => crate::process::exit(0),
        Err(error) => crate::process::fail(&format!("error: cannot write to standard output: {error}")),
    }
}
