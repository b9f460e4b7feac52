//! Standard input. Blocking and asynchronous reads share one buffer.

use std::io::{self, Read};

use crate::output;
use crate::state::Global;
use crate::text_buffer::TextBuffer;

static BUFFER: Global<TextBuffer> = Global::new(TextBuffer::new());

/// What a read does when no input is there yet.
#[derive(Clone, Copy)]
pub enum Patience {
    Wait,
    /// Fails with `WouldBlock`.
    GiveUp,
}

struct Descriptor(Patience);

/// The descriptor is shared with other processes, so it is asked and never made non-blocking.
fn is_ready() -> bool {
    let mut request = libc::pollfd { fd: libc::STDIN_FILENO, events: libc::POLLIN, revents: 0 };
    // SAFETY: the pointer is to one local.
    unsafe { libc::poll(&mut request, 1, 0) > 0 }
}

impl Read for Descriptor {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        match self.0 {
            // A prompt must show before the program waits.
            Patience::Wait => output::flush(),
            Patience::GiveUp if is_ready() => {}
            Patience::GiveUp => return Err(io::ErrorKind::WouldBlock.into()),
        }
        // SAFETY: the pointer and length come from one slice.
        let count = unsafe { libc::read(libc::STDIN_FILENO, bytes.as_mut_ptr().cast(), bytes.len()) };
        usize::try_from(count).map_err(|_| io::Error::last_os_error())
    }
}

pub(crate) fn has_buffered_line() -> bool {
    BUFFER.with(|buffer| buffer.has_line())
}

/// The next line without its line feed, which is left to be read. A tool can thus share the input with a program.
pub fn peek_line(patience: Patience) -> io::Result<Option<String>> {
    BUFFER.with(|buffer| buffer.peek_line(&mut Descriptor(patience)))
}

/// The next line without its line feed, or nothing at the end of the input.
pub fn read_line(patience: Patience) -> io::Result<Option<String>> {
    let mut line = BUFFER.with(|buffer| buffer.read_line(&mut Descriptor(patience), usize::MAX))?;
    if let Some(line) = &mut line {
        line.truncate(line.trim_end_matches('\n').len());
    }
    Ok(line)
}
