//! Byte sequences. One has the layout of a string, but need not be UTF-8. A range is cut to the bytes that there are.

use super::convert::List;
use super::properties::{FRESH, READS};
use super::{Primitive, primitive};
use crate::c::handles::Bytes;
use crate::heap::objects;
use crate::heap::vector::Vector;
use crate::io::exit::out_of_memory;
use crate::io::qutf8;
use crate::platform::memory::physical_memory;
use crate::value::{Value, View};

pub(super) fn primitives() -> Vec<Primitive> {
    vec![
        primitive("bytes/length", READS, |bytes: Bytes| bytes.contents().len()),
        primitive("bytes/at", READS, |bytes: Bytes, index: usize| -> usize {
            bytes.contents().get(index).map_or(0, |byte| usize::from(*byte))
        }),
        primitive("bytes/compare", READS, |x: Bytes, y: Bytes| x.contents().cmp(y.contents())),
        primitive("bytes/assigned", READS.allocating(), |bytes: Bytes, index: usize, byte: usize| {
            match bytes.contents().split_at_checked(index) {
                Some((before, [_, after @ ..])) => objects::bytes(&[before, &[clamped(byte)], after]),
                _ => bytes.value(),
            }
        }),
        primitive("bytes/resized", READS.allocating(), resized),
        primitive("bytes/part", READS.allocating(), |bytes: Bytes, start: usize, length: usize| {
            let rest = bytes.contents().get(start..).unwrap_or_default();
            objects::bytes(&[rest.get(..length).unwrap_or(rest)])
        }),
        primitive("bytes/join", READS.allocating(), |parts: List<Bytes>| {
            objects::bytes(&parts.map(Bytes::contents).collect::<Vec<&[u8]>>())
        }),
        primitive("bytes/from-string", FRESH.allocating(), |text: &str| objects::bytes(&[&qutf8::encode(text)])),
        primitive("bytes/from-list", FRESH.allocating(), |numbers: Vec<usize>| {
            objects::bytes(&[&numbers.into_iter().map(clamped).collect::<Vec<u8>>()])
        }),
        primitive("bytes/to-vector", READS.allocating(), |bytes: Bytes| {
            let bytes = bytes.contents();
            Vector::from_fn(bytes.len(), |index| Value::small(bytes[index].into()))
        }),
        primitive("bytes/decode", READS.allocating(), |bytes: Bytes| objects::string(&qutf8::decode(bytes.contents()))),
        primitive("bytes/unfinished-length", READS, |bytes: Bytes| unfinished_length(bytes.contents())),
    ]
}

fn clamped(number: usize) -> u8 {
    u8::try_from(number).unwrap_or(u8::MAX)
}

/// Cut to `length`, or filled up with zeros.
fn resized(bytes: Bytes, length: usize) -> Value {
    let old = bytes.contents();
    if length > physical_memory() {
        out_of_memory();
    }
    let kept = old.get(..length).unwrap_or(old);
    objects::bytes(&[kept, &vec![0; length - kept.len()]])
}

/// How many of the last bytes start a character that more bytes could finish.
fn unfinished_length(bytes: &[u8]) -> usize {
    let is_unfinished =
        |end: &[u8]| str::from_utf8(end).is_err_and(|error| error.valid_up_to() == 0 && error.error_len().is_none());
    (1..=bytes.len().min(3)).find(|length| is_unfinished(&bytes[bytes.len() - length..])).unwrap_or(0)
}
