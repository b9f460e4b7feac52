//! Making and updating vectors. Generated code reads them inline.

use super::properties::{FRESH, READS, WRITES};
use super::{Primitive, primitive};
use crate::heap::HEAP;
use crate::value::{Value, WORD};

pub(super) fn primitives() -> Vec<Primitive> {
    vec![
        primitive("vector/array", WRITES.allocating().cold(), Value::array),
        primitive("vector/updated", WRITES.allocating(), |vector: Value, index: usize, element: Value| {
            vector.updated(index, element, 0)
        }),
        primitive(
            "vector/updated-for-owner",
            WRITES.allocating().cold(),
            |vector: Value, index: usize, element: Value| {
                vector.updated(index, element, crate::heap::vector::EXCLUSIVE)
            },
        ),
        primitive("vector/copied", WRITES.allocating(), Value::copied),
        primitive("vector/assign", WRITES.allocating(), Value::assign_element),
        primitive("vector/make-room", READS.cold().asking_for_collection(), |length: usize| {
            HEAP.with(|heap| heap.make_room(length.saturating_mul(WORD)))
        }),
        primitive("vector/filled", FRESH.allocating(), |length: usize, element: Value| {
            Value::vector(std::iter::repeat_n(element, length))
        }),
        primitive("vector/from-list", FRESH.allocating(), |elements: Vec<Value>| Value::vector(elements.into_iter())),
        primitive("vector/from-reversed-list", FRESH.allocating(), |elements: Vec<Value>| {
            Value::vector(elements.into_iter().rev())
        }),
        primitive("vector/to-list", WRITES.allocating(), |vector: Value, tail: Value| {
            Value::list(vector.array().fields().iter().copied(), tail)
        }),
    ]
}
