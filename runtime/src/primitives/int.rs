//! Powers, digits and text of unbounded integers. Generated code does their arithmetic inline.

use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::Surroundings;
use super::properties::{EXTERNAL, PURE};
use super::{Primitive, primitive};
use crate::current::Part;
use crate::heap::objects;
use crate::io::exit::out_of_memory;
use crate::value::{Integer, Value};

/// A power with more bits than this counts as running out of memory.
const MOST_POWER_BITS: usize = 1 << 32;
/// Keeps a short text such as `1e999999999` from taking all time and memory.
const LARGEST_PARSED_EXPONENT: usize = 1_000_000;

pub(super) fn primitives() -> Vec<Primitive> {
    vec![
        primitive("int/show", PURE.allocating(), show),
        primitive("int/hex-digits", PURE.allocating(), |number: IBig, use_capitals: bool| {
            let magnitude = number.unsigned_abs();
            if use_capitals { format!("{magnitude:X}") } else { format!("{magnitude:x}") }
        }),
        primitive("int/parse", PURE.allocating(), parse),
        primitive("int/power", PURE.allocating(), power),
        primitive("int/shift-digits", PURE.allocating(), shift_digits),
        primitive("int/count-digits", PURE, count_digits),
        primitive("int/count-final-zeros", PURE, |number: IBig| {
            if number.is_zero() {
                0
            } else {
                number.to_string().bytes().rev().take_while(|digit| *digit == b'0').count()
            }
        }),
        primitive("int/unique", EXTERNAL, || Surroundings::with(Surroundings::next_unique)),
    ]
}

fn show(number: Integer) -> Value {
    match number.small() {
        Some(small) => objects::string(itoa::Buffer::new().format(small)),
        None => objects::string(&number.to_big().to_string()),
    }
}

fn count_digits(number: IBig) -> usize {
    if number.is_zero() { 1 } else { number.ilog(&UBig::from(10u8)) + 1 }
}

/// The exact power, rounded towards zero.
fn power(base: IBig, exponent: IBig) -> IBig {
    let bits = (&base).unsigned_abs().bit_len();
    match bits {
        _ if exponent.is_zero() => IBig::ONE,
        0 => IBig::ZERO,
        1 if exponent.bit(0) => base,
        1 => IBig::ONE,
        _ if exponent < IBig::ZERO => IBig::ZERO,
        _ => match usize::try_from(exponent) {
            Ok(exponent) if exponent <= MOST_POWER_BITS / bits => base.pow(exponent),
            _ => out_of_memory(),
        },
    }
}

/// `number` times ten to the power `places`, rounded towards zero.
fn shift_digits(number: IBig, places: isize) -> IBig {
    let scale = || power(10.into(), places.unsigned_abs().into());
    if number.is_zero() || places == 0 {
        number
    } else if places >= 0 {
        number * scale()
    } else if places.unsigned_abs() > (&number).unsigned_abs().bit_len() {
        IBig::ZERO
    } else {
        number / scale()
    }
}

fn parse(text: &str, is_hex: bool) -> Option<IBig> {
    if let (false, Ok(number)) = (is_hex, text.parse::<i64>()) {
        return Some(number.into());
    }
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let magnitude = match unsigned.strip_prefix("0x").or(unsigned.strip_prefix("0X")) {
        Some(digits) => parse_digits(digits, 16),
        None if is_hex => parse_digits(unsigned, 16),
        None => parse_decimal(unsigned),
    }?;
    Some(if text.starts_with('-') { -magnitude } else { magnitude })
}

/// Digits, with single underscores between them.
fn parse_digits(text: &str, radix: u32) -> Option<IBig> {
    let is_group = |group: &str| !group.is_empty() && group.chars().all(|digit| digit.is_digit(radix));
    text.split('_').all(is_group).then(|| IBig::from_str_radix(text, radix).ok())?
}

/// A fraction is allowed if the exponent makes the number whole.
fn parse_decimal(text: &str) -> Option<IBig> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let exponent = exponent.parse::<usize>().ok().filter(|exponent| *exponent <= LARGEST_PARSED_EXPONENT)? as isize;
    let Some((whole, fraction)) = mantissa.split_once('.') else {
        return Some(shift_digits(parse_digits(mantissa, 10)?, exponent));
    };
    let places = |digits: &str| digits.bytes().filter(u8::is_ascii_digit).count() as isize;
    if places(fraction.trim_end_matches(['0', '_'])) > exponent {
        return None;
    }
    let scaled_fraction = shift_digits(parse_digits(fraction, 10)?, exponent - places(fraction));
    Some(shift_digits(parse_digits(whole, 10)?, exponent) + scaled_fraction)
}
