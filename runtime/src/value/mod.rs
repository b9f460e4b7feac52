//! The layout of values.
//!
//! A value is one word. An even word is immediate: a small integer, a character, a constructor without fields, a
//! code address or most floats. An odd word is the address of an object plus one. An object is a header and fields.

mod encoding;
mod integer;

pub use encoding::Encoded;
use integer::integer_header;

use crate::heap;

pub const WORD: usize = 8;
/// Added to an object's address to make a value.
pub const POINTER_TAG: usize = 1;
/// Bit position of the 16-bit tag in a header.
pub const TAG_SHIFT: u32 = 8;
/// Bit position of the number of fields in a header.
pub const SIZE_SHIFT: u32 = 24;
/// Set in the header of an object whose fields are not values.
const RAW: usize = 2;

/// A float is immediate when adding this to its bits and rotating by [`FLOAT_ROTATION`] gives an even word. That holds
/// for zero, the infinities, NaN and all magnitudes from 1e-77 to 1e77.
pub const FLOAT_BIAS: u64 = 1 << 60;
pub const FLOAT_ROTATION: u32 = 3;
/// An `int32` sits in the high half of a word, where it wraps and compares as the word does.
pub const INT32_SHIFT: u32 = 32;

/// The header of an object whose fields are values.
pub const fn header(tag: u16, fields: usize) -> usize {
    fields << SIZE_SHIFT | (tag as usize) << TAG_SHIFT
}

pub(crate) const fn raw_header(tag: u16, words: usize) -> usize {
    header(tag, words) | RAW
}

/// The header of a string, or of other bytes. Its tag counts the unused bytes of the last word.
pub(crate) const fn bytes_header(length: usize) -> usize {
    let words = length.div_ceil(WORD);
    raw_header((words * WORD - length) as u16, words)
}

pub(crate) const fn is_raw(header: usize) -> bool {
    header & RAW != 0
}

/// A value of the running program. The methods trust the program's types: each states the shape that it expects.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[repr(transparent)]
pub struct Value(pub(crate) usize);

impl Value {
    /// Also `False`, `Nil`, `Nothing` and zero.
    pub const UNIT: Value = Value(0);

    pub const fn bits(self) -> i64 {
        self.0 as i64
    }

    /// An immediate word, such as a code address.
    pub const fn immediate(bits: i64) -> Value {
        assert!(bits & 1 == 0);
        Value(bits as usize)
    }

    /// An integer that fits in 63 bits, a character or the index of a constructor without fields.
    pub const fn small(number: i64) -> Value {
        Value((number << 1) as usize)
    }

    pub(crate) const fn as_small(self) -> i64 {
        self.bits() >> 1
    }

    pub(crate) const fn is_object(self) -> bool {
        self.0 & POINTER_TAG != 0
    }

    pub(crate) fn at(address: *mut usize) -> Value {
        Value(address as usize + POINTER_TAG)
    }

    pub(crate) fn address(self) -> *mut usize {
        debug_assert!(self.is_object());
        (self.0 - POINTER_TAG) as *mut usize
    }

    pub(crate) fn header(self) -> usize {
        // SAFETY: an object starts with its header.
        unsafe { *self.address() }
    }

    pub(crate) fn tag(self) -> u16 {
        (self.header() >> TAG_SHIFT) as u16
    }

    pub(crate) fn size(self) -> usize {
        self.header() >> SIZE_SHIFT
    }

    pub(crate) fn slot(self, index: usize) -> *mut Value {
        debug_assert!(index <= self.size());
        self.address().wrapping_add(1 + index).cast()
    }

    pub(crate) fn field(self, index: usize) -> Value {
        // SAFETY: the object's type has this field.
        unsafe { *self.slot(index) }
    }

    /// The fields of an object. Objects stay in place until the primitive returns.
    pub(crate) fn fields<'call>(self) -> &'call [Value] {
        // SAFETY: the header counts the fields that follow it.
        unsafe { std::slice::from_raw_parts(self.slot(0), self.size()) }
    }

    /// Fills a field of an object that the running primitive made.
    pub(crate) fn initialize(self, index: usize, value: Value) {
        // SAFETY: the object's type has this field.
        unsafe { *self.slot(index) = value }
    }

    /// Changes a field of any object.
    pub(crate) fn assign(self, index: usize, value: Value) {
        heap::note_write(self.slot(index), self.field(index), value);
        self.initialize(index, value);
    }

    /// A constructor with fields. `tag` is its position in the type's declaration.
    pub(crate) fn construct(tag: u16, fields: &[Value]) -> Value {
        let object = heap::allocate(header(tag, fields.len()));
        for (index, field) in fields.iter().enumerate() {
            object.initialize(index, *field);
        }
        object
    }

    /// A raw object. Its tag counts the unused bytes of its last word.
    pub(crate) fn bytes(parts: &[&[u8]]) -> Value {
        let length: usize = parts.iter().map(|part| part.len()).sum();
        let object = heap::allocate(bytes_header(length));
        let mut next = object.slot(0).cast::<u8>();
        for part in parts {
            // SAFETY: the new object has room for all the parts.
            unsafe { next.copy_from_nonoverlapping(part.as_ptr(), part.len()) };
            next = next.wrapping_add(part.len());
        }
        object
    }

    pub(crate) fn as_bytes<'call>(self) -> &'call [u8] {
        // SAFETY: `bytes` wrote this many.
        unsafe { std::slice::from_raw_parts(self.slot(0).cast(), self.size() * WORD - self.tag() as usize) }
    }

    pub(crate) fn string(text: &str) -> Value {
        Value::bytes(&[text.as_bytes()])
    }

    /// The concatenation of `parts`, without a temporary copy.
    pub(crate) fn joined<const N: usize>(parts: [&str; N]) -> Value {
        Value::bytes(&parts.map(str::as_bytes))
    }

    pub(crate) fn as_str<'call>(self) -> &'call str {
        // SAFETY: strings are only made from `str`s.
        unsafe { std::str::from_utf8_unchecked(self.as_bytes()) }
    }

    pub(crate) fn immediate_float(number: f64) -> Option<Value> {
        let rotated = Value(number.to_bits().wrapping_add(FLOAT_BIAS).rotate_left(FLOAT_ROTATION) as usize);
        (!rotated.is_object()).then_some(rotated)
    }

    pub(crate) fn float(number: f64) -> Value {
        Value::immediate_float(number).unwrap_or_else(|| Value::bytes(&[&number.to_ne_bytes()]))
    }

    pub(crate) fn as_float(self) -> f64 {
        f64::from_bits(if self.is_object() {
            self.field(0).0 as u64
        } else {
            (self.0 as u64).rotate_right(FLOAT_ROTATION).wrapping_sub(FLOAT_BIAS)
        })
    }

    /// The elements of a list.
    pub(crate) fn elements(self) -> impl Iterator<Item = Value> {
        let cell = |list: Value| list.is_object().then_some(list);
        std::iter::successors(cell(self), move |list| cell(list.field(1))).map(|list| list.field(0))
    }

    /// The list of `elements` followed by `tail`.
    pub(crate) fn list(elements: impl DoubleEndedIterator<Item = Value>, tail: Value) -> Value {
        elements.rfold(tail, |rest, element| Value::construct(1, &[element, rest]))
    }
}
