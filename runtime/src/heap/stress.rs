//! The collector's stress mode, in which generated code collects at every check.
//!
//! Each collection poisons what it left, and the nursery moves on, so a stale pointer soon shows. The whole heap is
//! verified and moved each time at first, and less often as the run goes on.

use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::heap::stack::{self, Extent};
use crate::heap::{Heap, SMALLEST_NURSERY, object_bytes};
use crate::value::{Value, is_raw};

/// The `n`th collection earns the verification of this many bytes over `n`, so that a long run still ends.
const CREDIT: usize = 1 << 24;
/// Odd, so that it reads as a pointer, and to nowhere.
const POISON: u8 = 0xDB;

pub(crate) fn poison(range: Range<usize>) {
    // SAFETY: the callers pass memory of the heap that holds nothing live.
    unsafe { (range.start as *mut u8).write_bytes(POISON, range.len()) };
}

impl Heap {
    /// Follows a minor collection of the addresses `used`. Gives whether it verified the heap.
    pub(crate) fn stress(&mut self, used: Range<usize>) -> bool {
        self.nursery_size = Some(used.start - self.nursery.start)
            .filter(|left| *left >= SMALLEST_NURSERY)
            .unwrap_or(2 * SMALLEST_NURSERY);
        self.empty_nursery();
        poison(used);
        let credit = self.stress_credit.unwrap_or(0) + 1 + CREDIT / self.statistics.minor_collections;
        let left = credit.checked_sub(self.old_top - self.old.start + stack::depth());
        self.stress_credit = Some(left.unwrap_or(credit));
        left.inspect(|_| self.verify()).is_some()
    }

    fn verify(&self) {
        let next = |address: &usize| Some(address + object_bytes(Value::at(*address as *mut usize).header()));
        let mut objects = Vec::new();
        let mut address = Some(self.old.start);
        while let Some(start) = address.filter(|start| *start < self.old_top) {
            objects.push(Value::at(start as *mut usize));
            address = next(&start);
        }
        let starts: FxHashSet<usize> = objects.iter().map(|object| object.0).collect();
        let check = |value: Value| {
            if value.is_object()
                && !starts.contains(&value.0)
                && !self.constants.iter().any(|range| range.contains(&value.0))
            {
                crate::process::internal_error("the heap has a pointer to no object");
            }
        };
        objects
            .iter()
            .filter(|object| !is_raw(object.header()))
            .flat_map(|object| object.fields())
            .copied()
            .for_each(check);
        // SAFETY: a collection is running, and roots hold values.
        unsafe {
            self.globals.iter().for_each(|slot| check(**slot));
            stack::for_each_root(Extent::Whole, |slot| check(*slot));
        }
    }
}
