//! Making constructors, strings, numbers and lists on the heap.

use dashu_int::{IBig, Sign};

use super::allocate;
use crate::value::{Value, bytes_header, header, integer_header};

/// A constructor with fields. `tag` is its position in the type's declaration.
#[inline]
pub(crate) fn construct(tag: u16, fields: &[Value]) -> Value {
    // SAFETY: the new object has exactly these fields.
    unsafe {
        let object = allocate(header(tag, fields.len()));
        object.slot(0).copy_from_nonoverlapping(fields.as_ptr(), fields.len());
        object
    }
}

/// The concatenation of `parts`, as a raw object.
#[inline]
pub(crate) fn bytes(parts: &[&[u8]]) -> Value {
    // SAFETY: the new object has room for all the parts. The rest of its last word is left as it was.
    unsafe {
        let object = allocate(bytes_header(parts.iter().map(|part| part.len()).sum()));
        let mut next = object.slot(0).cast::<u8>();
        for part in parts {
            next.copy_from_nonoverlapping(part.as_ptr(), part.len());
            next = next.add(part.len());
        }
        object
    }
}

pub(crate) fn string(text: &str) -> Value {
    bytes(&[text.as_bytes()])
}

pub(crate) fn float(number: f64) -> Value {
    Value::immediate_float(number).unwrap_or_else(|| bytes(&[&number.to_ne_bytes()]))
}

#[inline]
pub(crate) fn int64(number: i64) -> Value {
    match number.checked_mul(2) {
        Some(_) => Value::small(number),
        None => big_integer(number < 0, &[number.unsigned_abs()]),
    }
}

pub(crate) fn integer(number: &IBig) -> Value {
    i64::try_from(number).map(int64).unwrap_or_else(|_| {
        let (sign, digits) = number.as_sign_words();
        big_integer(sign == Sign::Negative, digits)
    })
}

#[inline(never)]
fn big_integer(is_negative: bool, digits: &[u64]) -> Value {
    // SAFETY: the new object has a word for each digit.
    unsafe {
        let object = allocate(integer_header(is_negative, digits.len()));
        object.slot(0).cast::<u64>().copy_from_nonoverlapping(digits.as_ptr(), digits.len());
        object
    }
}

#[inline]
pub(crate) fn cons(first: Value, rest: Value) -> Value {
    construct(1, &[first, rest])
}

/// The list of `elements` followed by `tail`.
pub(crate) fn list(elements: impl DoubleEndedIterator<Item = Value>, tail: Value) -> Value {
    elements.rfold(tail, |rest, element| cons(element, rest))
}
