//! The reads that every stream offers, and the decoding of their text.

use std::borrow::Cow;
use std::io::{self, ErrorKind, Read};

use super::text_buffer::{Position, TextBuffer};

const BYTE_ORDER_MARK: &[u8] = "\u{FEFF}".as_bytes();
const UTF_16_MARKS: [&[u8]; 2] = [b"\xFF\xFE", b"\xFE\xFF"];

/// The constructors of `@request` in `std/os/decoding`, in order.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Request {
    /// As many bytes as the size says.
    Bytes,
    /// A line of at most that size, without its end.
    StrictLine,
    LenientLine,
    /// The text of that many bytes.
    StrictText,
    LenientText,
}

impl Request {
    pub fn numbered(number: usize) -> Request {
        use Request::*;
        [Bytes, StrictLine, LenientLine, StrictText, LenientText].get(number).copied().unwrap_or(Bytes)
    }

    /// Gives nothing at the end of the source. Text that is refused is passed, so reading can go on.
    pub fn serve<'a>(
        self,
        size: usize,
        buffer: &'a mut TextBuffer,
        source: &mut impl Read,
    ) -> io::Result<Option<Cow<'a, [u8]>>> {
        let (start, is_line) = (buffer.position(), matches!(self, Request::StrictLine | Request::LenientLine));
        let read = if is_line { buffer.read_line_bytes(source, size)? } else { buffer.read_count(source, size)? };
        let Some(whole) = read.filter(|_| self != Request::Bytes) else { return Ok(read.map(Cow::Borrowed)) };
        let mut text = whole.strip_prefix(BYTE_ORDER_MARK).filter(|_| start.bytes == 0).unwrap_or(whole);
        let mark = whole.len() - text.len();
        if text.is_empty() {
            return Ok(None);
        } else if is_line {
            text = text.strip_suffix(b"\r\n").or(text.strip_suffix(b"\n")).unwrap_or(text);
        }
        match str::from_utf8(text) {
            Ok(_) => Ok(Some(text.into())),
            Err(_) if matches!(self, Request::LenientLine | Request::LenientText) => {
                Ok(Some(String::from_utf8_lossy(text).into_owned().into_bytes().into()))
            }
            Err(error) => Err(refusal(start, whole, mark + error.valid_up_to())),
        }
    }
}

fn refusal(start: Position, text: &[u8], fault: usize) -> io::Error {
    let Position { bytes: offset, line_feeds } = start.after(&text[..fault]);
    let is_utf_16 = offset == 0 && UTF_16_MARKS.iter().any(|mark| text.starts_with(mark));
    let cause = if is_utf_16 { "; the text starts as UTF-16 does" } else { "" };
    let (line, byte) = (line_feeds + 1, text[fault]);
    io::Error::new(
        ErrorKind::InvalidData,
        format!("line {line} is not UTF-8: byte 0x{byte:02X} at offset {offset}{cause}"),
    )
}
