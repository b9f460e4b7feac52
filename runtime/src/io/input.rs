//! Standard input. A process has one, and bytes that are read ahead belong to whoever reads next. So blocking and
//! asynchronous reads, all programs and the REPL share one buffer.

use std::io::{self, Read};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::reading::Request;
use super::text_buffer::TextBuffer;
use super::{output, qutf8};
use crate::platform::Blocking;

fn buffer() -> MutexGuard<'static, TextBuffer> {
    static BUFFER: Mutex<TextBuffer> = Mutex::new(TextBuffer::new());
    BUFFER.lock().unwrap_or_else(PoisonError::into_inner)
}

/// What a read does when no input is there yet.
#[derive(Clone, Copy)]
pub enum Patience {
    Wait,
    /// Fails with `WouldBlock`.
    GiveUp,
}

struct Descriptor(Patience);

impl Read for Descriptor {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        match self.0 {
            // A prompt must show before the program waits.
            Patience::Wait => output::flush(),
            Patience::GiveUp if Blocking::input().is_readable(Duration::ZERO) => {}
            Patience::GiveUp => return Err(io::ErrorKind::WouldBlock.into()),
        }
        Blocking::input().read(bytes)
    }
}

pub(crate) fn has_buffered_line() -> bool {
    buffer().has_line()
}

/// The next line without its line feed, which is left to be read. A tool can thus share the input with a program.
pub fn peek_line(patience: Patience) -> io::Result<Option<String>> {
    buffer().peek_line(&mut Descriptor(patience))
}

/// Passes the next line. It fails if that was not UTF-8.
pub fn skip_line() -> io::Result<()> {
    buffer().read_line(&mut Descriptor(Patience::Wait), usize::MAX).map(drop)
}

/// The next line without its line feed, or nothing at the end of the input.
pub(crate) fn read_line(patience: Patience) -> io::Result<Option<String>> {
    let mut buffer = buffer();
    let line = buffer.read_line_bytes(&mut Descriptor(patience), usize::MAX)?;
    Ok(line.map(|line| qutf8::decode(line.strip_suffix(b"\n").unwrap_or(line)).into_owned()))
}

/// Gives `keep` what a request reads, or gives nothing at the end of the input.
pub(crate) fn serve<T>(request: Request, size: usize, keep: impl FnOnce(&[u8]) -> T) -> io::Result<Option<T>> {
    Ok(request.serve(size, &mut buffer(), &mut Descriptor(Patience::Wait))?.map(|bytes| keep(&bytes)))
}
