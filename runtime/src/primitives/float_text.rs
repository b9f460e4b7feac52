//! Floats as text, in the notations of C's `printf`.

use std::ffi::CString;

use super::properties::PURE;
use super::{Primitive, primitive};

/// Koka shows no more digits than this.
const MAX_PRECISION: usize = 48;

pub(super) fn primitives() -> Vec<Primitive> {
    vec![
        primitive("float64/show-fixed", PURE.allocating_little(), |number: f64, precision: isize| {
            show(number, precision, fixed)
        }),
        primitive("float64/show-exponent", PURE.allocating_little(), |number: f64, precision: isize| {
            show(number, precision, scientific)
        }),
        // The fewest digits that read back as the same number, always with a point or an exponent.
        primitive("float64/show-shortest", PURE.allocating_little(), |number: f64| format!("{number:?}")),
        primitive("float64/parse", PURE.allocating_little(), parse),
    ]
}

/// A negative `precision` counts significant digits and leaves the choice of notation open.
fn show(number: f64, precision: isize, notation: fn(f64, usize) -> String) -> String {
    let digits = precision.unsigned_abs().min(MAX_PRECISION);
    if !number.is_finite() {
        number.to_string().to_lowercase()
    } else if precision < 0 {
        general(number, digits)
    } else {
        notation(number, digits)
    }
}

fn fixed(number: f64, decimals: usize) -> String {
    format!("{number:.decimals$}")
}

fn scientific(number: f64, decimals: usize) -> String {
    let (mantissa, exponent) = mantissa_and_exponent(number, decimals);
    with_exponent(&mantissa, exponent)
}

/// As `%g`: fixed unless the exponent is extreme, and without trailing zeros. `significant` is positive.
fn general(number: f64, significant: usize) -> String {
    let (mantissa, exponent) = mantissa_and_exponent(number, significant - 1);
    match (significant - 1).checked_add_signed(-exponent) {
        Some(decimals) if exponent >= -4 => without_trailing_zeros(&fixed(number, decimals)).to_owned(),
        _ => with_exponent(without_trailing_zeros(&mantissa), exponent),
    }
}

fn mantissa_and_exponent(number: f64, decimals: usize) -> (String, isize) {
    let text = format!("{number:.decimals$e}");
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    (mantissa.to_owned(), exponent.parse().unwrap_or(0))
}

fn with_exponent(mantissa: &str, exponent: isize) -> String {
    if exponent == 0 { mantissa.to_owned() } else { format!("{mantissa}e{exponent:+03}") }
}

fn without_trailing_zeros(text: &str) -> &str {
    if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { text }
}

fn parse(text: &str) -> Option<f64> {
    let text = text.trim();
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    match unsigned.as_bytes() {
        [b'.', ..] => None,
        [b'0', b'x' | b'X', first, ..] if first.is_ascii_hexdigit() => parse_hexadecimal(text),
        _ => text.parse().ok(),
    }
}

fn parse_hexadecimal(text: &str) -> Option<f64> {
    let terminated = CString::new(text).ok()?;
    let mut end = std::ptr::null_mut();
    // SAFETY: the text ends in a zero byte, and `end` is only compared.
    let number = unsafe { libc::strtod(terminated.as_ptr(), &mut end) };
    (end.cast_const() == terminated.as_ptr().wrapping_add(text.len())).then_some(number)
}
