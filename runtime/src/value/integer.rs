//! Unbounded integers: a small immediate where the number fits in 63 bits, else an object of sign and digits.
//! Each number has one form, so a small integer never equals a big one. A boxed `int64` has the same forms.

use dashu_int::{IBig, Sign, UBig};

use super::{raw_header, view};

const NEGATIVE: u16 = 1;

pub(crate) const fn integer_header(is_negative: bool, digits: usize) -> usize {
    raw_header(if is_negative { NEGATIVE } else { 0 }, digits)
}

view! {
    /// An `int`, or a boxed `int64`.
    Integer
}

impl Integer {
    /// The number, if it is immediate.
    pub fn small(self) -> Option<i64> {
        (!self.0.is_object()).then(|| self.0.as_small())
    }

    /// The sign and the digits of a big integer, least significant first.
    fn parts(&self) -> Option<(Sign, &[u64])> {
        let sign = if self.0.shape()?.tag() == NEGATIVE { Sign::Negative } else { Sign::Positive };
        // SAFETY: it has a shape, so it is an object.
        Some((sign, unsafe { self.0.words() }))
    }

    pub fn to_big(self) -> IBig {
        match self.parts() {
            None => IBig::from(self.0.as_small()),
            Some((sign, digits)) => IBig::from_parts(sign, UBig::from_words(digits)),
        }
    }

    /// The nearest `int64`.
    pub fn clamped(self) -> i64 {
        let Some((sign, digits)) = self.parts() else { return self.0.as_small() };
        let magnitude = if let [only] = digits { *only } else { u64::MAX };
        match sign {
            Sign::Negative => 0i64.saturating_sub_unsigned(magnitude),
            Sign::Positive => 0i64.saturating_add_unsigned(magnitude),
        }
    }
}
