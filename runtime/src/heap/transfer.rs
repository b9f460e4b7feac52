//! Taking a value from a worker's heap to its parent's.
//!
//! A *parcel* is an array of words: [`HEADING`] of them, the value, and copies of the objects that it reaches. A pointer
//! to a copy is an offset in the parcel. Constants and frozen objects are not copied, since the parent has them at the
//! same addresses, which also keeps the identity of a `ref`. Their addresses have the top bit set.

use rustc_hash::FxHashMap;

use super::{Heap, allocate, is_frozen, is_young};
use crate::current::Part;
use crate::value::{POINTER_TAG, Value, WORD, is_raw, object_bytes};

/// The first word is the number of major collections after which the parcel's addresses hold, or [`ALWAYS`].
const HEADING: usize = 1;
const ALWAYS: usize = usize::MAX;
const NOT_COPIED: usize = 1 << (usize::BITS - 1);

/// Calls `update` on the parcel's value, and on each field of its objects. That may add objects.
fn scan(words: &mut Vec<usize>, mut update: impl FnMut(&mut Vec<usize>, usize)) {
    update(words, HEADING);
    let mut object = HEADING + 1;
    while let Some(&header) = words.get(object) {
        let end = object + object_bytes(header) / WORD;
        if !is_raw(header) {
            (object + 1..end).for_each(|field| update(words, field));
        }
        object = end;
    }
}

/// `majors` is the number of major collections that the parent had made at the fork.
pub(crate) fn pack(value: Value, majors: usize) -> Vec<usize> {
    let own = Heap::with(|heap| heap.old.start()..heap.old_top);
    let (mut words, mut offsets) = (vec![ALWAYS, value.word()], FxHashMap::default());
    scan(&mut words, |words, field| {
        // SAFETY: the field is a copy of one that holds a value.
        let value = unsafe { Value::from_word(words[field]) };
        let Some(shape) = value.shape() else { return };
        // A string or a number has no identity, and a copy keeps the parcel good for longer.
        if is_young(value.word()) || own.contains(&value.word()) || is_frozen(value) && shape.is_raw() {
            words[field] = *offsets.entry(value.word()).or_insert_with(|| {
                let offset = words.len() * WORD + POINTER_TAG;
                // SAFETY: an object has as many bytes as its header says.
                let object =
                    unsafe { std::slice::from_raw_parts(value.address(), object_bytes(*value.address()) / WORD) };
                words.extend(object);
                offset
            });
        } else {
            words[field] |= NOT_COPIED;
            if is_frozen(value) {
                words[0] = majors;
            }
        }
    });
    words
}

/// Gives nothing if the parcel points to objects that may have moved.
///
/// # Safety
/// A worker of this heap has packed it.
pub(crate) unsafe fn unpack(mut words: Vec<usize>) -> Option<Value> {
    if ![ALWAYS, Heap::with(|heap| heap.statistics.major_collections)].contains(&words[0]) {
        return None;
    }
    // Each header gives way to the address of the new object, and the fields are filled once all have one.
    let (mut made, mut object) = (Vec::new(), HEADING + 1);
    while let Some(&header) = words.get(object) {
        // SAFETY: the loop below fills it, and no collection comes before that.
        words[object] = unsafe { allocate(header) }.word();
        made.push((object, header));
        object += object_bytes(header) / WORD;
    }
    let resolved = |word: usize| match word {
        _ if word & POINTER_TAG == 0 => word,
        _ if word & NOT_COPIED != 0 => word & !NOT_COPIED,
        _ => words[word / WORD],
    };
    // SAFETY: each new object has the size of its copy, and a resolved field is a value of this heap.
    unsafe {
        for (object, header) in made {
            let target = Value::from_word(words[object]).address();
            for index in 1..object_bytes(header) / WORD {
                let word = words[object + index];
                *target.add(index) = if is_raw(header) { word } else { resolved(word) };
            }
        }
        Some(Value::from_word(resolved(words[HEADING])))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::heap::objects::{cons, string};

    #[test]
    fn a_parcel_keeps_sharing_and_goes_stale_only_if_it_points_to_frozen_objects() {
        crate::state::State::get();
        let text = string("shared");
        let words = pack(cons(text, cons(text, Value::small(7))), 0);
        // SAFETY: no collection comes between, and the copy has the shape of the original.
        unsafe {
            let copy = unpack(words).unwrap();
            assert!(copy.field(0) != text && copy.field(0) == copy.field(1).field(0));
            assert_eq!((copy.field(0).as_bytes(), copy.field(1).field(1)), (&b"shared"[..], Value::small(7)));

            let inherited = [crate::value::header(0, 1), 0];
            let (object, range) = (Value::at(inherited.as_ptr()), inherited.as_ptr_range());
            crate::current::shared().frozen.set(Some((range.start as usize, range.end as usize)));
            assert_eq!(unpack(pack(object, 0)), Some(object));
            assert_eq!(unpack(pack(object, 1)), None);
        }
    }
}
