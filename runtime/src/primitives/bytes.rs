//! Byte sequences. One has the layout of a string, but need not be UTF-8. A range is cut to the bytes that there are.

use super::properties::{FRESH, READS};
use super::{Primitive, primitive};
use crate::c::handles::bytes_of;
use crate::io::qutf8;
use crate::process;
use crate::value::Value;

pub(super) fn primitives() -> Vec<Primitive> {
    vec![
        primitive("bytes/length", READS, |bytes: Value| bytes_of(bytes).len()),
        primitive("bytes/at", READS, |bytes: Value, index: usize| -> usize {
            bytes_of(bytes).get(index).map_or(0, |byte| usize::from(*byte))
        }),
        primitive("bytes/assigned", READS.allocating(), |bytes: Value, index: usize, byte: usize| {
            match bytes_of(bytes).split_at_checked(index) {
                Some((before, [_, after @ ..])) => Value::bytes(&[before, &[clamped(byte)], after]),
                _ => bytes,
            }
        }),
        primitive("bytes/resized", READS.allocating(), resized),
        primitive("bytes/part", READS.allocating(), |bytes: Value, start: usize, length: usize| {
            let rest = bytes_of(bytes).get(start..).unwrap_or_default();
            Value::bytes(&[rest.get(..length).unwrap_or(rest)])
        }),
        primitive("bytes/join", READS.allocating(), |parts: Value| {
            Value::bytes(&parts.elements().map(bytes_of).collect::<Vec<&[u8]>>())
        }),
        primitive("bytes/from-string", FRESH.allocating(), |text: &str| Value::bytes(&[&qutf8::encode(text)])),
        primitive("bytes/from-list", FRESH.allocating(), |numbers: Vec<usize>| {
            Value::bytes(&[&numbers.into_iter().map(clamped).collect::<Vec<u8>>()])
        }),
        primitive("bytes/to-vector", READS.allocating(), |bytes: Value| {
            Value::vector(bytes_of(bytes).iter().map(|byte| Value::small(i64::from(*byte))))
        }),
        primitive("bytes/decode", READS.allocating(), |bytes: Value| Value::string(&qutf8::decode(bytes_of(bytes)))),
        primitive("bytes/unfinished-length", READS, |bytes: Value| unfinished_length(bytes_of(bytes))),
    ]
}

fn clamped(number: usize) -> u8 {
    u8::try_from(number).unwrap_or(u8::MAX)
}

/// Cut to `length`, or filled up with zeros.
fn resized(bytes: Value, length: usize) -> Value {
    let old = bytes_of(bytes);
    if length > process::physical_memory() {
        process::out_of_memory();
    }
    let kept = old.get(..length).unwrap_or(old);
    Value::bytes(&[kept, &vec![0; length - kept.len()]])
}

/// How many of the last bytes start a character that more bytes could finish.
fn unfinished_length(bytes: &[u8]) -> usize {
    let is_unfinished =
        |end: &[u8]| str::from_utf8(end).is_err_and(|error| error.valid_up_to() == 0 && error.error_len().is_none());
    (1..=bytes.len().min(3)).find(|length| is_unfinished(&bytes[bytes.len() - length..])).unwrap_or(0)
}
