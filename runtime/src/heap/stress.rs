//! The collector's stress mode, in which generated code collects at every check.
//!
//! Each collection poisons what it left, and the nursery moves on, so a stale pointer soon shows. The whole heap is
//! verified and moved each time at first, and less often as the run goes on.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::stack::{self, Extent};
use super::{Heap, SMALLEST_NURSERY};
use crate::io::exit::internal_error;
use crate::value::{Value, object_bytes};

/// The `n`th collection earns the verification of this many bytes over `n`, so that a long run still ends.
const CREDIT: usize = 1 << 24;
/// Odd, so that it reads as a pointer, and to nowhere.
const POISON: u8 = 0xDB;

/// # Safety
/// The range is memory of the heap that holds nothing live.
pub(super) unsafe fn poison(range: Range<usize>) {
    // SAFETY: the caller's promise.
    unsafe { (range.start as *mut u8).write_bytes(POISON, range.len()) };
}

impl Heap {
    /// Poisons what the collection left in the nursery, and starts it again below that. Gives whether it also verified the heap.
    ///
    /// # Safety
    /// A minor collection has just emptied this range, and the program has not gone on.
    pub(super) unsafe fn stress(&mut self, emptied: Range<usize>) -> bool {
        let left = emptied.start - self.nursery.start();
        self.nursery_size = if left >= SMALLEST_NURSERY { left } else { 2 * SMALLEST_NURSERY };
        self.empty_nursery();
        let credit = self.stress_credit.unwrap_or(0) + 1 + CREDIT / self.statistics.minor_collections;
        let after_verifying = credit.checked_sub(self.old_bytes() + stack::depth());
        self.stress_credit = Some(after_verifying.unwrap_or(credit));
        // SAFETY: the caller's promise.
        unsafe {
            poison(emptied);
            after_verifying.inspect(|_| self.verify()).is_some()
        }
    }

    /// Checks that each root and each field is an immediate, a constant or the start of an old object.
    ///
    /// # Safety
    /// A collection is running, and the nursery is empty.
    unsafe fn verify(&self) {
        let (mut objects, mut address) = (Vec::new(), self.old.start());
        while address < self.old_top {
            // SAFETY: the old generation is a sequence of objects.
            unsafe {
                objects.push(Value::at(address as *const usize));
                address += object_bytes(*(address as *const usize));
            }
        }
        let starts: FxHashSet<usize> = objects.iter().map(|object| object.word()).collect();
        let is_constant = |word: usize| self.constants.iter().any(|range| range.contains(&word));
        let check = |value: Value| {
            if value.is_object() && !starts.contains(&value.word()) && !is_constant(value.word()) {
                internal_error("the heap has a pointer to no object");
            }
        };
        // SAFETY: only the words of roots and fields are read, and none is followed.
        unsafe {
            let with_fields = objects.iter().filter(|object| !object.object_shape().is_raw());
            with_fields.flat_map(|object| object.fields()).copied().for_each(check);
            self.roots.iter().for_each(|slot| check(**slot));
            self.stack_maps.for_each_root(Extent::Whole, |slot| check(*slot));
        }
    }
}
