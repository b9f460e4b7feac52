//! The mathematical functions on floats that are not compiled inline.

use dashu_int::IBig;

use super::properties::PURE;
use super::{Primitive, primitive};

pub(super) fn primitives() -> Vec<Primitive> {
    vec![
        primitive("float64/remainder", PURE, |x: f64, y: f64| x % y),
        primitive("float64/multiply-add", PURE, f64::mul_add),
        primitive("float64/power", PURE, f64::powf),
        primitive("float64/cbrt", PURE, f64::cbrt),
        primitive("float64/hypot", PURE, f64::hypot),
        primitive("float64/exp", PURE, f64::exp),
        primitive("float64/exp2", PURE, f64::exp2),
        primitive("float64/expm1", PURE, f64::exp_m1),
        primitive("float64/ln", PURE, f64::ln),
        primitive("float64/ln1p", PURE, f64::ln_1p),
        primitive("float64/log2", PURE, f64::log2),
        primitive("float64/log10", PURE, f64::log10),
        primitive("float64/sin", PURE, f64::sin),
        primitive("float64/cos", PURE, f64::cos),
        primitive("float64/tan", PURE, f64::tan),
        primitive("float64/asin", PURE, f64::asin),
        primitive("float64/acos", PURE, f64::acos),
        primitive("float64/atan", PURE, f64::atan),
        primitive("float64/atan2", PURE, f64::atan2),
        primitive("float64/sinh", PURE, f64::sinh),
        primitive("float64/cosh", PURE, f64::cosh),
        primitive("float64/tanh", PURE, f64::tanh),
        // The standard library's inverse hyperbolic functions lose precision and overflow early.
        primitive("float64/asinh", PURE, libm::asinh),
        primitive("float64/acosh", PURE, libm::acosh),
        primitive("float64/atanh", PURE, libm::atanh),
        primitive("float64/next-up", PURE, f64::next_up),
        primitive("float64/next-down", PURE, f64::next_down),
        primitive("float64/midpoint", PURE, f64::midpoint),
        primitive("float64/total-order", PURE, |x: f64, y: f64| without_nan_sign(x).total_cmp(&without_nan_sign(y))),
        primitive("float64/to-single", PURE, |number: f64| f64::from(number as f32)),
        primitive("float64/scale", PURE, |number: f64, exponent: isize| {
            libm::ldexp(number, exponent.clamp(i32::MIN as isize, i32::MAX as isize) as i32)
        }),
        primitive("float64/split", PURE.allocating_little(), |number: f64| {
            let (fraction, exponent) = libm::frexp(number);
            (fraction, exponent as isize)
        }),
        primitive("float64/from-int", PURE, |number: IBig| number.to_f64().value()),
        primitive("float64/to-int", PURE.allocating_little(), to_integer),
    ]
}

/// Processors disagree on the sign of the NaN that an operation gives.
fn without_nan_sign(number: f64) -> f64 {
    if number.is_nan() { f64::NAN.abs() } else { number }
}

/// The nearest integer, or zero if the number is not finite.
fn to_integer(number: f64) -> IBig {
    const DIGITS: i32 = f64::MANTISSA_DIGITS as i32;
    if !number.is_finite() {
        return IBig::ZERO;
    }
    let (fraction, exponent) = libm::frexp(number);
    match usize::try_from(exponent - DIGITS) {
        Ok(shift) => IBig::from(libm::ldexp(fraction, DIGITS) as i64) << shift,
        Err(_) => IBig::from(number.round_ties_even() as i64),
    }
}
