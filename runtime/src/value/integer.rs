//! Unbounded integers: a small immediate where the number fits in 63 bits, else an object of sign and digits.
//! Each number has one form, so a small integer never equals a big one. A boxed `int64` has the same forms.

use dashu_int::{IBig, Sign, UBig, Word};

use crate::heap;
use crate::value::{Value, raw_header};

const NEGATIVE: u16 = 1;

pub(super) const fn integer_header(is_negative: bool, digits: usize) -> usize {
    raw_header(if is_negative { NEGATIVE } else { 0 }, digits)
}

impl Value {
    pub(crate) fn int64(number: i64) -> Value {
        match number.checked_mul(2) {
            Some(_) => Value::small(number),
            None => Value::digits(number < 0, &[number.unsigned_abs()]),
        }
    }

    pub(crate) fn integer(number: &IBig) -> Value {
        match i64::try_from(number) {
            Ok(fitting) => Value::int64(fitting),
            Err(_) => {
                let (sign, digits) = number.as_sign_words();
                Value::digits(sign == Sign::Negative, digits)
            }
        }
    }

    fn digits(negative: bool, digits: &[Word]) -> Value {
        let object = heap::allocate(integer_header(negative, digits.len()));
        for (index, digit) in digits.iter().enumerate() {
            object.initialize(index, Value(*digit as usize));
        }
        object
    }

    pub(crate) fn as_integer(self) -> IBig {
        if !self.is_object() {
            return IBig::from(self.as_small());
        }
        // SAFETY: the fields of a big integer are its digits.
        let digits = unsafe { std::slice::from_raw_parts(self.slot(0).cast::<Word>(), self.size()) };
        IBig::from_parts(if self.tag() == NEGATIVE { Sign::Negative } else { Sign::Positive }, UBig::from_words(digits))
    }

    /// The nearest `int64`.
    pub(crate) fn as_clamped(self) -> i64 {
        if !self.is_object() {
            return self.as_small();
        }
        let magnitude = if self.size() == 1 { self.field(0).0 as u64 } else { u64::MAX };
        if self.tag() == NEGATIVE {
            0i64.saturating_sub_unsigned(magnitude)
        } else {
            0i64.saturating_add_unsigned(magnitude)
        }
    }
}
