//! Vectors: immutable to the program, yet updated in constant time.
//!
//! A vector is a handle on an array. An update changes the array in place, gives it to a new handle, and turns the old
//! handle into a note of the difference. Reading an old handle first gives it an array of its own, which costs what
//! Koka pays to copy a shared vector.
//!
//! C for Koka updates a vector that is not unique, as none is here, by copying it and assigning to the copy. So a copy
//! takes the array in the same way, and each assignment to it adds a note for the original:
//!
//! ```text
//! w = copy(v)       v -> note -> w
//! assign(w, 3, x)   v -> note -> note of element 3 -> w
//! ```

use crate::heap;
use crate::value::{Value, header};

/// The array, or an immediate once the handle is outdated. Generated code reads this field.
pub const ARRAY: usize = 0;
/// In a current handle, the updates since the array was copied. In an outdated one, the index that differs.
pub const NUMBER: usize = 1;
const OLD_ELEMENT: usize = 2;
const NEWER: usize = 3;
/// In a current handle that is a copy, the note that leads to it. Else an immediate.
const LAST_NOTE: usize = NEWER;
/// The number of a handle that only one `var` knows. Generated code then updates its array without a note.
pub const EXCLUSIVE: i64 = -1;
/// A note costs about as much as copying this many elements.
const ELEMENTS_PER_NOTE: usize = 16;

fn handle(array: Value, updates: i64) -> Value {
    Value::construct(0, &[array, Value::small(updates), Value::UNIT, Value::UNIT])
}

fn note(array: Value, index: usize, newer: Value) -> Value {
    Value::construct(0, &[Value::UNIT, Value::small(index as i64), array.field(index), newer])
}

impl Value {
    pub(crate) fn vector(elements: impl ExactSizeIterator<Item = Value>) -> Value {
        let array = heap::allocate(header(0, elements.len().min(heap::MOST_FIELDS)));
        for (index, element) in elements.enumerate() {
            array.initialize(index, element);
        }
        handle(array, 0)
    }

    /// The array of a vector.
    pub(crate) fn array(self) -> Value {
        if self.field(ARRAY).is_object() {
            return self.field(ARRAY);
        }
        let mut outdated = Vec::new();
        let mut newest = self;
        while !newest.field(ARRAY).is_object() {
            outdated.push(newest);
            newest = newest.field(NEWER);
        }
        let array = Value::construct(0, newest.field(ARRAY).fields());
        for version in outdated.into_iter().rev() {
            array.initialize(version.field(NUMBER).as_small() as usize, version.field(OLD_ELEMENT));
        }
        for (index, field) in [array, Value::small(0), Value::UNIT, Value::UNIT].into_iter().enumerate() {
            self.assign(index, field);
        }
        array
    }

    /// A forgotten old handle keeps every later note alive. Copying the array now and then bounds them.
    fn has_many_notes(self) -> bool {
        self.field(NUMBER).as_small() as usize >= self.field(ARRAY).size() / ELEMENTS_PER_NOTE
    }

    /// Puts a note of one element last among those that lead to `newer`, a copy of this current handle or itself.
    fn add_note(self, index: usize, newer: Value) -> Value {
        let (last, added) = (self.field(LAST_NOTE), note(self.field(ARRAY), index, newer));
        if last.is_object() {
            last.assign(NEWER, added);
        }
        newer.assign(LAST_NOTE, added);
        newer.initialize(NUMBER, Value::small(self.field(NUMBER).as_small() + 1));
        added
    }

    /// A vector to which [`Value::assign_element`] can be applied without changing this one.
    pub(crate) fn copied(self) -> Value {
        let array = self.array();
        if self.has_many_notes() {
            return handle(Value::construct(0, array.fields()), 0);
        }
        let copy = handle(array, 0);
        // Older handles pass this one by, since it may yet get an array of its own and be assigned to.
        let added = self.add_note(0, copy);
        note(array, 0, added).fields().iter().enumerate().for_each(|(index, field)| self.assign(index, *field));
        copy
    }

    /// Changes this vector in place. `index` must be in range.
    pub(crate) fn assign_element(self, index: usize, element: Value) {
        let (array, last) = (self.array(), self.field(LAST_NOTE));
        if last.is_object() && self.has_many_notes() {
            last.assign(NEWER, handle(Value::construct(0, array.fields()), 0));
            self.initialize(LAST_NOTE, Value::UNIT);
            self.initialize(NUMBER, Value::small(0));
        } else if last.is_object() {
            self.add_note(index, self);
        }
        array.assign(index, element);
    }

    /// A vector like this one with `element` at `index`, which must be in range. If that needs a new array, the new
    /// handle gets `fresh` as its number.
    pub(crate) fn updated(self, index: usize, element: Value, fresh: i64) -> Value {
        let array = self.array();
        let updates = self.field(NUMBER).as_small();
        if self.has_many_notes() || self.field(LAST_NOTE).is_object() {
            let copy = Value::construct(0, array.fields());
            copy.initialize(index, element);
            return handle(copy, fresh);
        }
        let newer = handle(array, updates + 1);
        self.initialize(ARRAY, Value::UNIT);
        self.initialize(NUMBER, Value::small(index as i64));
        self.assign(OLD_ELEMENT, array.field(index));
        self.assign(NEWER, newer);
        array.assign(index, element);
        newer
    }
}
