//! What `std/data` needs: hashing, and the storage of growable arrays.

use std::hash::BuildHasher;

use dashu_int::IBig;
use rustc_hash::FxBuildHasher;

use super::properties::{PURE, WRITES};
use super::{Primitive, primitive};
use crate::heap::vector::Vector;
use crate::value::Value;

pub(super) fn primitives() -> Vec<Primitive> {
    vec![
        primitive("collections/hash-string", PURE, |text: &str| small_hash(FxBuildHasher.hash_one(text))),
        primitive("collections/hash-big-int", PURE, |number: IBig| small_hash(FxBuildHasher.hash_one(number))),
        primitive("collections/resized", WRITES.allocating(), |vector: Vector, length: usize| {
            vector.resized(length, Value::UNIT)
        }),
    ]
}

fn small_hash(hash: u64) -> Value {
    Value::small(hash as i64 >> 1)
}
