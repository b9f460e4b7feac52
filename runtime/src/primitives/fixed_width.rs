//! The operations on `int64` that are not compiled inline. `std/num/int32` builds on them too.

use super::properties::PURE;
use super::{Primitive, primitive};

pub(super) fn primitives() -> Vec<Primitive> {
    vec![
        primitive("int64/signed-product-high", PURE, |x: i64, y: i64| high(i128::from(x) * i128::from(y))),
        primitive("int64/unsigned-product-high", PURE, |x: i64, y: i64| high(unsigned(x).wrapping_mul(unsigned(y)))),
        primitive("int64/carryless-product", PURE, |x: i64, y: i64| carryless_product(x, y) as i64),
        primitive("int64/carryless-product-high", PURE, |x: i64, y: i64| high(carryless_product(x, y))),
        primitive("int64/reverse-bits", PURE, i64::reverse_bits),
        primitive("int64/reverse-bytes", PURE, i64::swap_bytes),
        primitive("int64/fill-bytes", PURE, |bits: i64| {
            i64::from_ne_bytes(bits.to_ne_bytes().map(|byte| if byte == 0 { 0 } else { u8::MAX }))
        }),
        primitive("int64/gather-bits", PURE, |bits: i64, mask: i64| -> i64 {
            set_places(mask).enumerate().fold(0, |packed, (index, place)| packed | (bits >> place & 1) << index)
        }),
        primitive("int64/scatter-bits", PURE, |bits: i64, mask: i64| -> i64 {
            set_places(mask).enumerate().fold(0, |spread, (index, place)| spread | (bits >> index & 1) << place)
        }),
    ]
}

fn unsigned(bits: i64) -> i128 {
    i128::from(bits as u64)
}

fn high(wide: i128) -> i64 {
    (wide >> i64::BITS) as i64
}

/// The positions of the set bits, from the lowest.
fn set_places(mut bits: i64) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros());
        bits &= bits.wrapping_sub(1);
        lowest
    })
}

fn carryless_product(x: i64, y: i64) -> i128 {
    set_places(y).fold(0, |product, place| product ^ unsigned(x) << place)
}
