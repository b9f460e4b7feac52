//! Bytes that arrive in pieces, and leave by line, by count or whole.

use std::io::{self, Read};

const PIECE: usize = 16 << 10;

pub(crate) struct TextBuffer {
    bytes: Vec<u8>,
    /// How many of the bytes have been taken.
    taken: usize,
    /// How many more are known to hold no line feed.
    searched: usize,
    passed: Position,
}

/// How much of a stream lies before some byte.
#[derive(Clone, Copy)]
pub(crate) struct Position {
    pub bytes: usize,
    pub line_feeds: usize,
}

impl Position {
    pub fn after(self, bytes: &[u8]) -> Position {
        let line_feeds = memchr::memchr_iter(b'\n', bytes).count();
        Position { bytes: self.bytes + bytes.len(), line_feeds: self.line_feeds + line_feeds }
    }
}

/// The bytes are already taken, so reading can go on after the error.
fn text(bytes: &[u8]) -> io::Result<String> {
    let text = str::from_utf8(bytes).map(str::to_owned);
    text.map_err(|_| io::Error::new(io::ErrorKind::InvalidData, "stream did not contain valid UTF-8"))
}

impl TextBuffer {
    pub const fn new() -> TextBuffer {
        TextBuffer { bytes: Vec::new(), taken: 0, searched: 0, passed: Position { bytes: 0, line_feeds: 0 } }
    }

    /// That of the first unread byte.
    pub fn position(&self) -> Position {
        self.passed
    }

    fn unread(&self) -> &[u8] {
        &self.bytes[self.taken..]
    }

    /// Reads once, and tells whether the source goes on.
    fn fill(&mut self, source: &mut impl Read) -> io::Result<bool> {
        self.bytes.drain(..std::mem::take(&mut self.taken));
        let mut piece = [0; PIECE];
        loop {
            match source.read(&mut piece) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                outcome => {
                    let count = outcome?;
                    self.bytes.extend_from_slice(&piece[..count]);
                    return Ok(count > 0);
                }
            }
        }
    }

    /// Nothing for no bytes, as at the end of the source.
    fn take(&mut self, count: usize) -> Option<&[u8]> {
        let searched = self.searched.min(count);
        self.passed.bytes += searched;
        self.passed = self.passed.after(&self.unread()[searched..count]);
        (self.taken, self.searched) = (self.taken + count, 0);
        (count > 0).then(|| &self.bytes[self.taken - count..self.taken])
    }

    pub fn has_line(&self) -> bool {
        self.unread()[self.searched..].contains(&b'\n')
    }

    /// The next line, with its line feed if it has one. An error of the source loses nothing.
    pub fn read_line_bytes(&mut self, source: &mut impl Read, longest: usize) -> io::Result<Option<&[u8]>> {
        loop {
            let end = memchr::memchr(b'\n', &self.unread()[self.searched..]);
            self.searched = end.map_or(self.unread().len(), |end| self.searched + end);
            if self.searched > longest {
                return Err(io::Error::other(format!("a line is longer than {longest} bytes")));
            } else if end.is_some() {
                return Ok(self.take(self.searched + 1));
            } else if !self.fill(source)? {
                return Ok(self.take(self.unread().len()));
            }
        }
    }

    /// The next `count` bytes, or fewer at the end of the source. An error of the source loses nothing.
    pub fn read_count(&mut self, source: &mut impl Read, count: usize) -> io::Result<Option<&[u8]>> {
        while self.unread().len() < count && self.fill(source)? {}
        Ok(if count == 0 { Some(&[]) } else { self.take(count.min(self.unread().len())) })
    }

    /// Like [`TextBuffer::read_line_bytes`], for a line that must be UTF-8.
    pub fn read_line(&mut self, source: &mut impl Read, longest: usize) -> io::Result<Option<String>> {
        self.read_line_bytes(source, longest)?.map(text).transpose()
    }

    /// The next line without its line feed. Bytes that are not UTF-8 are replaced.
    pub fn peek_line(&mut self, source: &mut impl Read) -> io::Result<Option<String>> {
        while !self.has_line() {
            self.searched = self.unread().len();
            if !self.fill(source)? {
                break;
            }
        }
        let line = self.unread().split(|byte| *byte == b'\n').next().filter(|_| !self.unread().is_empty());
        Ok(line.map(|line| String::from_utf8_lossy(line).into_owned()))
    }

    /// The whole characters that have arrived, and at least one.
    pub fn read_some(&mut self, source: &mut impl Read) -> io::Result<Option<String>> {
        loop {
            let count = match str::from_utf8(self.unread()) {
                Ok(text) => text.len(),
                Err(error) if error.valid_up_to() > 0 => error.valid_up_to(),
                Err(error) => error.error_len().unwrap_or(0),
            };
            if count > 0 {
                return self.take(count).map(text).transpose();
            } else if !self.fill(source)? {
                return self.take(self.unread().len()).map(text).transpose();
            }
        }
    }
}
