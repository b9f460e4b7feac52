//! What `kklib.h` needs beyond the primitives of the library, and what the linker's code for C calls.

use dashu_int::IBig;
use dashu_int::ops::{DivEuclid, RemEuclid};

use super::properties::{PURE, WRITES};
use super::{Primitive, primitive};
use crate::c::calls;
use crate::heap::objects;
use crate::heap::vector::Vector;
use crate::value::Value;

pub(super) fn primitives() -> Vec<Primitive> {
    vec![
        primitive("c/resume", WRITES.failing(), calls::resume),
        primitive("c/opaque", WRITES, |value: Value| value),
        primitive("c/add", PURE.allocating(), |x: IBig, y: IBig| x + y),
        primitive("c/subtract", PURE.allocating(), |x: IBig, y: IBig| x - y),
        primitive("c/multiply", PURE.allocating(), |x: IBig, y: IBig| x * y),
        primitive("c/divide", PURE.allocating(), |x: IBig, y: IBig| if y.is_zero() { y } else { x.div_euclid(y) }),
        primitive(
            "c/modulo",
            PURE.allocating(),
            |x: IBig, y: IBig| if y.is_zero() { x } else { x.rem_euclid(y).into() },
        ),
        primitive("c/truncating-divide", PURE.allocating(), |x: IBig, y: IBig| if y.is_zero() { y } else { x / y }),
        primitive("c/truncating-modulo", PURE.allocating(), |x: IBig, y: IBig| if y.is_zero() { x } else { x % y }),
        primitive("c/compare", PURE, |x: IBig, y: IBig| x.cmp(&y) as isize),
        primitive("c/integer-to-float", PURE.allocating_little(), |number: IBig| {
            objects::float(number.to_f64().value())
        }),
        primitive("c/resized", WRITES.allocating(), Vector::resized),
    ]
}
