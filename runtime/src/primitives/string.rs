//! Strings. Positions are byte offsets, and one that is not between two characters selects nothing.

use std::fmt::Write;

use super::convert::List;
use super::properties::{FRESH, PURE};
use super::{Primitive, primitive};
use crate::current::Part;
use crate::heap::objects;
use crate::heap::vector::Vector;
use crate::io::exit::out_of_memory;
use crate::value::{Text, Value, View};

const WHITE_SPACE: [char; 4] = [' ', '\t', '\n', '\r'];

pub(super) fn primitives() -> Vec<Primitive> {
    [building(), searching(), positions()].into_iter().flatten().collect()
}

fn building() -> Vec<Primitive> {
    vec![
        primitive("string/append", PURE.allocating(), |x: Text, y: Text| match [x.as_str(), y.as_str()] {
            ["", _] => y.value(),
            [_, ""] => x.value(),
            parts => objects::bytes(&parts.map(str::as_bytes)),
        }),
        primitive("string/join", PURE.allocating(), |parts: List<&'static str>, separator: &str| {
            let separators = std::iter::once("").chain(std::iter::repeat(separator));
            built(|text| text.extend(separators.zip(parts).flat_map(|(first, part)| [first, part])))
        }),
        primitive("string/repeat", PURE.allocating(), repeat),
        primitive("string/from-char", PURE.allocating_little(), |character: char| {
            objects::string(character.encode_utf8(&mut [0; 4]))
        }),
        primitive("string/from-list", PURE.allocating(), |characters: List<char>| {
            built(|text| text.extend(characters))
        }),
        primitive("string/to-list", PURE.allocating(), |text: &str| {
            objects::list(text.chars().map(character_value), Value::UNIT)
        }),
        primitive("string/to-vector", FRESH.allocating(), |text: &str| {
            Vector::from_slice(&text.chars().map(character_value).collect::<Vec<Value>>())
        }),
        primitive("string/to-lower", PURE.allocating(), |old: &str| changed(old, str::make_ascii_lowercase)),
        primitive("string/to-upper", PURE.allocating(), |old: &str| changed(old, str::make_ascii_uppercase)),
        primitive("string/escape", PURE.allocating(), |text: &str| {
            text.chars().map(u64::from).fold(String::new(), push_escaped)
        }),
        primitive("string/escape-char", PURE.allocating_little(), |character: usize| {
            push_escaped(String::new(), character as u64)
        }),
    ]
}

fn searching() -> Vec<Primitive> {
    vec![
        primitive("string/equal", PURE, |x: Text, y: Text| {
            x.as_str().len() == y.as_str().len() && x.compare(y).is_eq()
        }),
        primitive("string/compare", PURE, Text::compare),
        primitive("string/count", PURE, |text: &str| text.chars().count()),
        primitive("string/contains", PURE, |text: &str, pattern: &str| text.contains(pattern)),
        primitive("string/count-matches", PURE, |text: &str, pattern: &str| {
            if pattern.is_empty() { text.chars().count() } else { text.matches(pattern).count() }
        }),
        primitive("string/replace-all", PURE.allocating(), |text: &str, pattern: &str, replacement: &str| {
            if pattern.is_empty() { text.to_owned() } else { text.replace(pattern, replacement) }
        }),
        primitive("string/split", PURE.allocating(), |text: &'static str, separator: &str| {
            split(text, separator, usize::MAX)
        }),
        primitive("string/split-at-most", PURE.allocating(), split),
        primitive("string/trim-left", PURE.allocating(), |text: &'static str| text.trim_start_matches(WHITE_SPACE)),
        primitive("string/trim-right", PURE.allocating(), |text: &'static str| text.trim_end_matches(WHITE_SPACE)),
        primitive("string/trim-left-matches", PURE.allocating(), |text: &'static str, pattern: &str| {
            text.trim_start_matches(pattern)
        }),
        primitive("string/trim-right-matches", PURE.allocating(), |text: &'static str, pattern: &str| {
            text.trim_end_matches(pattern)
        }),
    ]
}

fn positions() -> Vec<Primitive> {
    vec![
        primitive("string/size", PURE, str::len),
        primitive("string/walk", PURE.allocating_little(), walk),
        primitive("string/char-at", PURE, |text: &str, offset: usize| {
            part(text, offset, text.len()).chars().next().unwrap_or(char::REPLACEMENT_CHARACTER)
        }),
        primitive("string/part", PURE.allocating(), part),
        primitive("string/count-between", PURE, |text: &str, from: usize, to: usize| {
            part(text, from, to).chars().count()
        }),
        primitive("string/occurs-at", PURE, |text: &str, offset: usize, pattern: &str| {
            part(text, offset, text.len()).starts_with(pattern)
        }),
        primitive("string/find", PURE.allocating_little(), |text: &str, pattern: &str| text.find(pattern)),
        primitive("string/find-last", PURE.allocating_little(), |text: &str, pattern: &str| text.rfind(pattern)),
        primitive("string/common-size", PURE, |x: &str, y: &str, most: usize| -> usize {
            x.chars().zip(y.chars()).take(most).take_while(|(x, y)| x == y).map(|(x, _)| x.len_utf8()).sum()
        }),
    ]
}

/// Most strings are short, so they are written in a buffer that is used again.
#[derive(Default)]
pub(crate) struct StringBuffer(String);

/// A new string of what `write` adds to an empty one.
fn built(write: impl FnOnce(&mut String)) -> Value {
    const LARGEST_KEPT: usize = 64 << 10;
    StringBuffer::with(|StringBuffer(text)| {
        write(text);
        let string = objects::string(text);
        text.clear();
        text.shrink_to(LARGEST_KEPT);
        string
    })
}

fn changed(old: &str, change: fn(&mut str)) -> Value {
    built(|text| {
        text.push_str(old);
        change(text);
    })
}

fn character_value(character: char) -> Value {
    Value::small(character as i64)
}

fn part(text: &str, from: usize, to: usize) -> &str {
    text.get(from..to).unwrap_or_default()
}

/// The offset `steps` characters on from `offset`, or back if `steps` is negative. It stops at the ends.
fn walk(text: &str, offset: usize, steps: isize) -> usize {
    if steps >= 0 {
        offset + part(text, offset, text.len()).chars().take(steps as usize).map(char::len_utf8).sum::<usize>()
    } else {
        offset - part(text, 0, offset).chars().rev().take(steps.unsigned_abs()).map(char::len_utf8).sum::<usize>()
    }
}

fn repeat(text: &str, times: usize) -> String {
    let size = text.len().saturating_mul(times);
    let mut repeated = String::new();
    if repeated.try_reserve_exact(size).is_err() {
        out_of_memory();
    }
    while repeated.len() < size {
        repeated.push_str(text);
    }
    repeated
}

/// At least one part and otherwise at most `most`. An empty separator splits between characters.
fn split<'text>(text: &'text str, separator: &str, most: usize) -> Vec<&'text str> {
    let most = most.max(1);
    // Searching for a character needs no tables.
    if let &[byte] = separator.as_bytes() {
        let (mut parts, mut start) = (Vec::new(), 0);
        for end in memchr::memchr_iter(byte, text.as_bytes()).take(most - 1) {
            parts.push(&text[start..end]);
            start = end + 1;
        }
        parts.push(&text[start..]);
        return parts;
    }
    if !separator.is_empty() {
        return text.splitn(most, separator).collect();
    }
    let mut parts = Vec::new();
    let mut start = 0;
    for (end, _) in text.char_indices().skip(1).take(most - 1) {
        parts.push(&text[start..end]);
        start = end;
    }
    parts.push(&text[start..]);
    parts
}

/// Adds a code point as a literal has it.
fn push_escaped(mut text: String, code: u64) -> String {
    // Writing to a `String` cannot fail.
    let _ = match u8::try_from(code) {
        Ok(b'\n') => text.write_str("\\n"),
        Ok(b'\r') => text.write_str("\\r"),
        Ok(b'\t') => text.write_str("\\t"),
        Ok(special @ (b'\\' | b'\'' | b'"')) => write!(text, "\\{}", char::from(special)),
        Ok(printable @ b' '..=b'~') => text.write_char(printable.into()),
        Ok(_) => write!(text, "\\x{code:02X}"),
        Err(_) if code <= 0xFFFF => write!(text, "\\u{code:04X}"),
        Err(_) => write!(text, "\\U{code:06X}"),
    };
    text
}
