//! The words of strings and numbers, worked out without a heap, for the constants of a program.

use dashu_int::{IBig, Sign};

use super::{Value, WORD, bytes_header, integer_header};

/// A constant, ready to be put in a data section.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Encoded {
    Immediate(i64),
    /// The words of an object, header first. None is an address. The value is the address of the first word, which
    /// must be aligned to a word, plus `POINTER_TAG`.
    Object(Vec<u64>),
}

impl Encoded {
    pub fn string(text: &str) -> Encoded {
        Encoded::bytes(text.as_bytes())
    }

    pub fn integer(number: &IBig) -> Encoded {
        if let Some(word) = i64::try_from(number).ok().and_then(|fitting| fitting.checked_mul(2)) {
            return Encoded::Immediate(word);
        }
        let (sign, digits) = number.as_sign_words();
        Encoded::object(integer_header(sign == Sign::Negative, digits.len()), digits.iter().copied())
    }

    pub fn float(number: f64) -> Encoded {
        match Value::immediate_float(number) {
            Some(value) => Encoded::Immediate(value.bits()),
            None => Encoded::bytes(&number.to_ne_bytes()),
        }
    }

    fn bytes(bytes: &[u8]) -> Encoded {
        let padded = |chunk: &[u8]| std::array::from_fn(|index| chunk.get(index).copied().unwrap_or(0));
        Encoded::object(bytes_header(bytes.len()), bytes.chunks(WORD).map(padded).map(u64::from_ne_bytes))
    }

    fn object(header: usize, words: impl Iterator<Item = u64>) -> Encoded {
        Encoded::Object(std::iter::once(header as u64).chain(words).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::value::{Integer, Text, View};

    fn placed(encoded: Encoded) -> Value {
        match encoded {
            Encoded::Immediate(word) => Value::immediate(word),
            // SAFETY: the words are those of an object.
            Encoded::Object(words) => unsafe { Value::at(words.leak().as_ptr().cast()) },
        }
    }

    #[test]
    fn constants_read_back_as_they_were() {
        for text in ["", "seven b", "eight by", "nine bytes, and é"] {
            // SAFETY: it is a string.
            assert_eq!(unsafe { Text::of(placed(Encoded::string(text))) }.as_str(), text);
        }
        for number in [0.0, -1.5, 1e-300, 1e300, f64::INFINITY] {
            // SAFETY: it is a float.
            assert_eq!(unsafe { placed(Encoded::float(number)).as_float() }, number);
        }
        let edge = IBig::ONE << 62;
        for (number, is_big) in
            [(&edge - 1, false), (-&edge, false), (-&edge - 1, true), (&edge << 70, true), (edge, true)]
        {
            let value = placed(Encoded::integer(&number));
            // SAFETY: it is an integer.
            assert_eq!((unsafe { Integer::of(value) }.to_big(), value.is_object()), (number, is_big));
        }
    }
}
