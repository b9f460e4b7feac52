//! What `std/data` needs: hashing, and the storage of growable arrays.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::properties::{PURE, WRITES};
use super::{Primitive, primitive};
use crate::value::Value;

pub(super) fn primitives() -> Vec<Primitive> {
    vec![
        primitive("collections/hash-string", PURE, |text: &str| small_hash(FxBuildHasher.hash_one(text))),
        primitive("collections/hash-big-int", PURE, |number: Value| {
            small_hash(FxBuildHasher.hash_one(number.as_integer()))
        }),
        primitive("collections/resized", WRITES.allocating(), resized),
    ]
}

fn small_hash(hash: u64) -> Value {
    Value::small(hash as i64 >> 1)
}

/// A new vector of `length` cells that starts as `vector` does. Any further cells are blank.
fn resized(vector: Value, length: usize) -> Value {
    let cells = vector.array().fields();
    Value::vector((0..length).map(|index| cells.get(index).copied().unwrap_or(Value::UNIT)))
}
