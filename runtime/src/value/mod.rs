//! The layout of values.
//!
//! A value is one word. An even word is immediate: a small integer, a character, a constructor without fields, a
//! code address or most floats. An odd word is the address of an object plus one. An object is a header and fields.

mod encoding;
mod integer;
mod view;

pub use encoding::Encoded;
pub(crate) use integer::{Integer, integer_header};
pub(crate) use view::{Text, View, view};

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

/// The size of an object with its header.
pub(crate) const fn object_bytes(header: usize) -> usize {
    ((header >> SIZE_SHIFT) + 1) * WORD
}

pub(crate) const fn is_raw(header: usize) -> bool {
    header & RAW != 0
}

/// A value of the running program: an immediate, or an object that is whole and where the word says.
///
/// A value does not carry its type, so the methods that look inside one are unsafe. A primitive gets a [`View`]
/// instead. A collection makes every `Value` stale that is not in a root, so whoever starts one promises that no other
/// is still in use.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[repr(transparent)]
pub struct Value(usize);

impl Value {
    /// Also `False`, `Nil`, `Nothing` and zero.
    pub const UNIT: Value = Value(0);

    pub const fn bits(self) -> i64 {
        self.0 as i64
    }

    pub(crate) const fn word(self) -> usize {
        self.0
    }

    /// # Safety
    /// The word is that of a value.
    pub(crate) const unsafe fn from_word(word: usize) -> Value {
        Value(word)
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

    pub(crate) fn immediate_float(number: f64) -> Option<Value> {
        let rotated = number.to_bits().wrapping_add(FLOAT_BIAS).rotate_left(FLOAT_ROTATION) as usize;
        (rotated & POINTER_TAG == 0).then_some(Value(rotated))
    }

    pub(crate) const fn is_object(self) -> bool {
        self.0 & POINTER_TAG != 0
    }

    /// # Safety
    /// An object starts at `address`.
    pub(crate) unsafe fn at(address: *const usize) -> Value {
        Value(address as usize + POINTER_TAG)
    }

    pub(crate) fn address(self) -> *mut usize {
        debug_assert!(self.is_object());
        self.0.wrapping_sub(POINTER_TAG) as *mut usize
    }

    /// The address of a field, or of the end of the object.
    pub(crate) fn slot(self, index: usize) -> *mut Value {
        debug_assert!(self.shape().is_some_and(|shape| index <= shape.size()));
        self.address().wrapping_add(1 + index).cast()
    }

    /// Nothing for an immediate.
    pub(crate) fn shape(self) -> Option<Shape> {
        // SAFETY: it is an object.
        self.is_object().then(|| unsafe { self.object_shape() })
    }

    /// # Safety
    /// It is an object.
    pub(crate) unsafe fn object_shape(self) -> Shape {
        // SAFETY: an object starts with its header.
        Shape(unsafe { *self.address() })
    }

    /// # Safety
    /// It is an object that is not raw and has this field.
    pub(crate) unsafe fn field(self, index: usize) -> Value {
        // SAFETY: the caller's promise.
        unsafe { *self.slot(index) }
    }

    /// # Safety
    /// It is an object that is not raw, and neither changes nor moves during `'call`.
    pub(crate) unsafe fn fields<'call>(self) -> &'call [Value] {
        // SAFETY: the header counts the fields that follow it.
        unsafe { std::slice::from_raw_parts(self.slot(0), self.object_shape().size()) }
    }

    /// The fields of any value: none for an immediate or a raw object. They last until the next collection.
    pub(crate) fn plain_fields<'call>(self) -> &'call [Value] {
        // SAFETY: it is an object that is not raw.
        if self.shape().is_some_and(|shape| !shape.is_raw()) { unsafe { self.fields() } } else { &[] }
    }

    /// Stores into a field without the write barrier.
    ///
    /// # Safety
    /// It is an object with such a field, of the type of `value`. Either it was made since the last collection, or
    /// `value` is immediate.
    pub(crate) unsafe fn initialize(self, index: usize, value: Value) {
        // SAFETY: the caller's promise.
        unsafe { *self.slot(index) = value }
    }

    /// The words of a raw object, after its header.
    ///
    /// # Safety
    /// It is an object that does not move during `'call`.
    pub(crate) unsafe fn words<'call>(self) -> &'call [u64] {
        // SAFETY: the header counts the words that follow it.
        unsafe { std::slice::from_raw_parts(self.slot(0).cast(), self.object_shape().size()) }
    }

    /// # Safety
    /// It is an object with a [`bytes_header`] that does not move during `'call`.
    pub(crate) unsafe fn as_bytes<'call>(self) -> &'call [u8] {
        // SAFETY: the header gives the length.
        unsafe {
            let shape = self.object_shape();
            std::slice::from_raw_parts(self.slot(0).cast(), shape.size() * WORD - usize::from(shape.tag()))
        }
    }

    /// # Safety
    /// It is a float.
    pub(crate) unsafe fn as_float(self) -> f64 {
        f64::from_bits(if self.is_object() {
            // SAFETY: a boxed float has its bits in its one word.
            unsafe { *self.slot(0).cast::<u64>() }
        } else {
            (self.0 as u64).rotate_right(FLOAT_ROTATION).wrapping_sub(FLOAT_BIAS)
        })
    }
}

/// The header of an object.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Shape(pub usize);

impl Shape {
    pub fn tag(self) -> u16 {
        (self.0 >> TAG_SHIFT) as u16
    }

    /// The number of words after the header.
    pub fn size(self) -> usize {
        self.0 >> SIZE_SHIFT
    }

    pub fn is_raw(self) -> bool {
        is_raw(self.0)
    }
}
