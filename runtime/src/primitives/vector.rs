//! Making and updating vectors. Generated code reads them inline.

use super::properties::{FRESH, Properties, READS, WRITES};
use super::{Primitive, primitive};
use crate::current::Part;
use crate::heap::vector::{EXCLUSIVE, Vector};
use crate::heap::{Heap, objects};
use crate::value::{Value, View, WORD};

/// Any use of an outdated handle gives it an array of its own.
const USES_ARRAY: Properties = WRITES.allocating();

pub(super) fn primitives() -> Vec<Primitive> {
    vec![
        primitive("vector/array", USES_ARRAY.cold(), |vector: Vector| vector.array().value()),
        primitive("vector/updated", USES_ARRAY, |vector: Vector, index: usize, element: Value| {
            vector.updated(index, element, 0)
        }),
        primitive("vector/updated-for-owner", USES_ARRAY.cold(), |vector: Vector, index: usize, element: Value| {
            vector.updated(index, element, EXCLUSIVE)
        }),
        primitive("vector/copied", USES_ARRAY, Vector::copied),
        primitive("vector/assign", USES_ARRAY, Vector::assign),
        primitive("vector/make-room", READS.cold().asking_for_collection(), |length: usize| {
            Heap::with(|heap| heap.make_room(length.saturating_mul(WORD)))
        }),
        primitive("vector/filled", FRESH.allocating(), |length: usize, element: Value| {
            Vector::from_fn(length, |_| element)
        }),
        primitive("vector/from-list", FRESH.allocating(), |elements: Vec<Value>| Vector::from_slice(&elements)),
        primitive("vector/to-list", USES_ARRAY, |vector: Vector, tail: Value| {
            objects::list(vector.array().elements(), tail)
        }),
    ]
}
