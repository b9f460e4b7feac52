//! Between strings, which are always UTF-8, and the system's text, which is any bytes. Koka calls the scheme qutf-8.
//!
//! A *stray* byte, one that is part of no character, becomes the reserved code point 0xEE000 plus that byte, and turns
//! back on its way out. So `caf\xE9` is the string `"caf\U0EE0E9"`. A reserved code point that arrives in UTF-8 counts
//! as four stray bytes, so that any bytes at all leave as they came.

use std::borrow::Cow;
use std::ffi::{OsStr, OsString};
use std::ops::RangeInclusive;
use std::os::unix::ffi::{OsStrExt, OsStringExt};

const OFFSET: u32 = 0xEE000;
const RESERVED: RangeInclusive<char> = '\u{EE080}'..='\u{EE0FF}';
/// The first byte of each reserved code point in UTF-8. Ordinary text has none, so one fast search settles it.
const LEAD: u8 = 0xF3;

pub(crate) fn may_have_reserved(text: &[u8]) -> bool {
    memchr::memchr(LEAD, text).is_some()
}

fn push_stray(text: &mut String, bytes: &[u8]) {
    text.extend(bytes.iter().filter_map(|byte| char::from_u32(OFFSET + u32::from(*byte))));
}

/// The stray byte that the first character stands for, and the bytes that this takes.
fn first_stray(text: &[u8]) -> Option<(u8, usize)> {
    let first = str::from_utf8(text.get(..RESERVED.start().len_utf8())?).ok()?.chars().next()?;
    RESERVED.contains(&first).then(|| ((u32::from(first) - OFFSET) as u8, first.len_utf8()))
}

fn decode_with(bytes: &[u8], push_valid: fn(&mut String, &str)) -> Cow<'_, str> {
    if let Ok(text) = str::from_utf8(bytes)
        && !may_have_reserved(bytes)
    {
        return text.into();
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        push_valid(&mut text, chunk.valid());
        push_stray(&mut text, chunk.invalid());
    }
    text.into()
}

pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    decode_with(bytes, |text, valid| {
        for character in valid.chars() {
            if RESERVED.contains(&character) {
                push_stray(text, character.encode_utf8(&mut [0; 4]).as_bytes());
            } else {
                text.push(character);
            }
        }
    })
}

/// Like [`decode`], for bytes that may come from a string, whose reserved code points must stay as they are.
pub(crate) fn repair(bytes: &[u8]) -> Cow<'_, str> {
    decode_with(bytes, String::push_str)
}

/// Turns UTF-8 into the system's bytes. It allocates nothing, so a signal handler may use it.
pub(crate) fn encode_in_place(bytes: &mut Vec<u8>) {
    let Some(first) = memchr::memchr(LEAD, bytes) else { return };
    let (mut read, mut written) = (first, first);
    while read < bytes.len() {
        let (byte, length) = first_stray(&bytes[read..]).unwrap_or((bytes[read], 1));
        bytes[written] = byte;
        (read, written) = (read + length, written + 1);
    }
    bytes.truncate(written);
}

pub(crate) fn encode(text: &str) -> Cow<'_, [u8]> {
    let mut bytes = Cow::Borrowed(text.as_bytes());
    if may_have_reserved(&bytes) {
        encode_in_place(bytes.to_mut());
    }
    bytes
}

/// The string for a file name, an argument or a part of the environment.
pub(crate) fn from_os(name: impl AsRef<OsStr>) -> String {
    decode(name.as_ref().as_bytes()).into_owned()
}

pub(crate) fn to_os(text: &str) -> OsString {
    OsString::from_vec(encode(text).into_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stray_bytes_get_reserved_code_points() {
        assert_eq!(decode(b"caf\xE9 \xC0\x80 \xC3\xA9"), "caf\u{EE0E9} \u{EE0C0}\u{EE080} é");
        assert_eq!(decode("\u{EE080}\u{EE07F}".as_bytes()), "\u{EE0F3}\u{EE0AE}\u{EE082}\u{EE080}\u{EE07F}");
        assert_eq!(repair(b"\xF3\xAE\x82\x80\xFF"), "\u{EE080}\u{EE0FF}");
    }

    #[test]
    fn any_bytes_leave_as_they_came() {
        let alphabet = [b'a', 0x80, 0x81, 0x82, 0x83, 0x84, 0xAE, 0xF3];
        for number in 0..alphabet.len().pow(5) {
            let bytes: Vec<u8> =
                (0..5).map(|place| alphabet[number / alphabet.len().pow(place) % alphabet.len()]).collect();
            assert_eq!(encode(&decode(&bytes)), bytes);
        }
    }
}
