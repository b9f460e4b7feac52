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

use super::{allocate, assign, is_frozen, objects};
use crate::value::{Value, header, view};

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

/// A bound on lengths that keeps a header from overflowing. No heap has room for so many.
const MOST_ELEMENTS: usize = 1 << 38;

view! {
    /// A handle, current or outdated. A note is an outdated handle that the program does not know.
    Vector
}

view! {
    /// The elements of a vector.
    Array
}

impl Array {
    pub fn len(self) -> usize {
        // SAFETY: an array is an object.
        unsafe { self.0.object_shape() }.size()
    }

    pub fn get(self, index: usize) -> Option<Value> {
        // SAFETY: the index is in range.
        (index < self.len()).then(|| unsafe { self.0.field(index) })
    }

    pub fn elements(self) -> impl DoubleEndedIterator<Item = Value> {
        // SAFETY: each index is in range.
        (0..self.len()).map(move |index| unsafe { self.0.field(index) })
    }

    fn at(self, index: usize) -> Value {
        self.get(index).expect("the library checks each index")
    }

    fn set(self, index: usize, element: Value) {
        assert!(index < self.len(), "the library checks each index");
        // SAFETY: the index is in range.
        unsafe { assign(self.0, index, element) }
    }

    /// A copy in which some elements are replaced, in order.
    fn copy_with(self, changes: impl IntoIterator<Item = (usize, Value)>) -> Array {
        // SAFETY: the fields of an array are values.
        let copy = objects::construct(0, unsafe { self.0.fields() });
        for (index, element) in changes {
            assert!(index < self.len(), "the library checks each index");
            // SAFETY: the copy is new, and the index is in range.
            unsafe { copy.initialize(index, element) };
        }
        Array(copy)
    }
}

impl Vector {
    pub fn from_fn(length: usize, mut element: impl FnMut(usize) -> Value) -> Vector {
        // SAFETY: each field is filled, and nothing else has the array until then.
        let array = unsafe {
            let array = allocate(header(0, length.min(MOST_ELEMENTS)));
            (0..length).for_each(|index| array.initialize(index, element(index)));
            array
        };
        Vector::current(Array(array), 0)
    }

    pub fn from_slice(elements: &[Value]) -> Vector {
        Vector::current(Array(objects::construct(0, elements)), 0)
    }

    fn current(array: Array, number: i64) -> Vector {
        Vector(objects::construct(0, &[array.0, Value::small(number), Value::UNIT, Value::UNIT]))
    }

    #[inline(always)]
    fn get<const FIELD: usize>(self) -> Value {
        const { assert!(FIELD <= NEWER) };
        // SAFETY: every handle has these fields.
        unsafe { self.0.field(FIELD) }
    }

    /// The callers keep the meaning that the constants above give each field.
    #[inline(always)]
    fn set<const FIELD: usize>(self, value: Value) {
        const { assert!(FIELD <= NEWER) };
        // SAFETY: every handle has these fields.
        unsafe { assign(self.0, FIELD, value) }
    }

    fn number(self) -> i64 {
        self.get::<NUMBER>().as_small()
    }

    /// For a current handle.
    fn last_note(self) -> Option<Vector> {
        Some(self.get::<LAST_NOTE>()).filter(|note| note.is_object()).map(Vector)
    }

    /// Makes this handle a note: its vector is that of `newer`, except that it has `element` at `index`.
    #[inline(always)]
    fn outdate(self, index: usize, element: Value, newer: Vector) {
        self.set::<ARRAY>(Value::UNIT);
        self.set::<NUMBER>(Value::small(index as i64));
        self.set::<OLD_ELEMENT>(element);
        self.set::<NEWER>(newer.0);
    }

    /// The array of this vector, whose handle is current afterwards.
    #[inline]
    pub fn array(self) -> Array {
        let array = self.get::<ARRAY>();
        if array.is_object() { Array(array) } else { self.rebuild() }
    }

    /// Gives an outdated handle an array of its own: a copy of the newest, with the notes applied.
    fn rebuild(self) -> Array {
        let (mut notes, mut newest) = (Vec::new(), self);
        while !newest.get::<ARRAY>().is_object() {
            notes.push(newest);
            newest = Vector(newest.get::<NEWER>());
        }
        let changes = notes.into_iter().rev().map(|note| (note.number() as usize, note.get::<OLD_ELEMENT>()));
        let array = Array(newest.get::<ARRAY>()).copy_with(changes);
        self.set::<ARRAY>(array.0);
        self.set::<NUMBER>(Value::small(0));
        self.set::<OLD_ELEMENT>(Value::UNIT);
        self.set::<LAST_NOTE>(Value::UNIT);
        array
    }

    /// A forgotten old handle keeps every later note alive. Copying the array now and then bounds them. And a worker
    /// may not change an array that it has inherited.
    fn must_copy(self, array: Array) -> bool {
        self.number() as usize >= array.len() / ELEMENTS_PER_NOTE || is_frozen(array.0)
    }

    /// Puts a note of one element last among those that lead to `newer`, a copy of this current handle or itself.
    fn add_note(self, array: Array, index: usize, newer: Vector) -> Vector {
        let added = objects::construct(0, &[Value::UNIT, Value::small(index as i64), array.at(index), newer.0]);
        if let Some(last) = self.last_note() {
            last.set::<NEWER>(added);
        }
        newer.set::<LAST_NOTE>(added);
        newer.set::<NUMBER>(Value::small(self.number() + 1));
        Vector(added)
    }

    /// A vector to which [`Vector::assign`] can be applied without changing this one.
    pub fn copied(self) -> Vector {
        let array = self.array();
        if self.must_copy(array) {
            return Vector::current(array.copy_with([]), 0);
        }
        let copy = Vector::current(array, 0);
        // Older handles lead to the added note and not to this handle, which may yet get an array and be assigned to.
        let added = self.add_note(array, 0, copy);
        self.outdate(0, array.at(0), added);
        copy
    }

    /// Changes this vector in place.
    pub fn assign(self, index: usize, element: Value) {
        let array = self.array();
        match self.last_note() {
            Some(last) if self.must_copy(array) => {
                last.set::<NEWER>(Vector::current(array.copy_with([]), 0).0);
                self.set::<LAST_NOTE>(Value::UNIT);
                self.set::<NUMBER>(Value::small(0));
            }
            Some(_) => _ = self.add_note(array, index, self),
            None => {}
        }
        array.set(index, element);
    }

    /// A vector like this one with `element` at `index`. If that needs a new array, the new handle gets `fresh` as its
    /// number.
    pub fn updated(self, index: usize, element: Value, fresh: i64) -> Vector {
        let array = self.array();
        if self.must_copy(array) || self.last_note().is_some() {
            return Vector::current(array.copy_with([(index, element)]), fresh);
        }
        let newer = Vector::current(array, self.number() + 1);
        self.outdate(index, array.at(index), newer);
        array.set(index, element);
        newer
    }

    /// A new vector of `length` elements that starts as this one does, and goes on with `filler`.
    pub fn resized(self, length: usize, filler: Value) -> Vector {
        let array = self.array();
        // SAFETY: the fields of an array are values, and only the new array is written to.
        let elements = unsafe { array.0.fields() };
        Vector::from_fn(length, |index| elements.get(index).copied().unwrap_or(filler))
    }
}
