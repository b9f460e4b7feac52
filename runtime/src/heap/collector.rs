//! The minor collection, which copies every live object of the nursery to the old generation (Cheney's algorithm), and
//! the policy for sizes. A major collection always follows a minor one.

use crate::c::handles::{self, Collected};
use crate::heap::compactor::compact;
use crate::heap::stack::{self, Extent};
use crate::heap::{FIRST_MAJOR_AT, HEAP, Heap, NURSERY_CAPACITY, SMALLEST_NURSERY, object_bytes};
use crate::value::{POINTER_TAG, Value, WORD, is_raw};

/// The old generation may grow to this many quarters of what the last major collection kept.
const GROWTH_QUARTERS: usize = 8;
/// Finding a root on the stack takes about as long as copying this many bytes.
const ROOT_COST: usize = 2 * WORD;
/// The nursery grows past this only while much of it survives.
const CACHED_NURSERY: usize = 4 << 20;

/// Copies objects out of one range of addresses.
struct Evacuation {
    from: usize,
    from_size: usize,
    top: usize,
    stack_roots: usize,
}

impl Evacuation {
    /// # Safety
    /// `slot` holds a value, and there is room at `top`.
    #[inline(always)]
    unsafe fn update(&mut self, slot: *mut Value) {
        // SAFETY: an odd word in the evacuated range is an object, whose header is replaced only by its new place.
        unsafe {
            let value = *slot;
            if !value.is_object() || value.0.wrapping_sub(self.from) >= self.from_size {
                return;
            }
            let source = value.address();
            let header = *source;
            if header & POINTER_TAG != 0 {
                *slot = Value(header);
                return;
            }
            let (target, bytes) = (self.top as *mut usize, object_bytes(header));
            // Most objects are small. Copying a fixed amount avoids a call; the spaces have slack for it.
            if bytes <= 4 * WORD {
                target.cast::<[usize; 4]>().write(source.cast::<[usize; 4]>().read());
            } else if bytes <= 8 * WORD {
                target.cast::<[usize; 8]>().write(source.cast::<[usize; 8]>().read());
            } else {
                target.copy_from_nonoverlapping(source, bytes / WORD);
            }
            self.top += bytes;
            *slot = Value::at(target);
            *source = (*slot).0;
        }
    }

    /// Updates the roots, then the objects from `scanned` on.
    fn run(&mut self, roots: &[&[*mut Value]], mut scanned: usize) {
        // SAFETY: roots and fields of objects that are not raw hold values, and the callers committed enough room.
        unsafe {
            roots.iter().copied().flatten().for_each(|slot| self.update(*slot));
            stack::for_each_root(Extent::Changed, |slot| {
                self.stack_roots += 1;
                self.update(slot);
            });
            while scanned < self.top {
                let header = *(scanned as *const usize);
                let end = scanned + object_bytes(header);
                if !is_raw(header) {
                    for slot in (scanned + WORD..end).step_by(WORD) {
                        self.update(slot as *mut Value);
                    }
                }
                scanned = end;
            }
        }
    }
}

/// Room for the fixed-size copies of [`Evacuation::update`].
const SLACK: usize = 8 * WORD;

impl Heap {
    fn collect_minor(&mut self) {
        let used = self.nursery_used();
        self.old.commit_to(self.old_top + used + SLACK);
        let mut evacuation =
            Evacuation { from: self.nursery.start, from_size: self.nursery.size, top: self.old_top, stack_roots: 0 };
        let held = Collected::young();
        evacuation.run(&[&self.globals, &self.remembered, &held.roots()], self.old_scanned);
        for slot in held.weak() {
            // SAFETY: the slot has an object of the nursery, whose header is its new place if it has survived.
            unsafe { *slot = Some(Value((*slot).header())).filter(|moved| moved.is_object()).unwrap_or(Value::UNIT) };
        }
        held.sweep();
        self.resize_nursery(evacuation.top - self.old_top + evacuation.stack_roots * ROOT_COST);
        (self.old_top, self.old_scanned) = (evacuation.top, evacuation.top);
        self.remembered.clear();
        self.statistics.allocated_bytes = self.statistics.allocated_bytes.wrapping_add(used);
        self.statistics.minor_collections += 1;
        self.empty_nursery();
    }

    /// A small nursery stays in the cache; a large one gives objects time to die.
    fn resize_nursery(&mut self, survived: usize) {
        let largest = if survived > self.nursery_size / 8 { self.next_major / 3 * 2 } else { CACHED_NURSERY };
        if survived > self.nursery_size / 32 {
            let doubled = (self.nursery_size * 2).min(largest.next_multiple_of(WORD)).min(NURSERY_CAPACITY - SLACK);
            self.nursery_size = self.nursery_size.max(doubled);
        } else if survived < self.nursery_size / 1024 || self.nursery_size > CACHED_NURSERY {
            self.nursery_size = (self.nursery_size / 2).next_multiple_of(WORD).max(SMALLEST_NURSERY);
        }
    }

    fn collect_major(&mut self) {
        let (used, is_stressed) = (self.old.start..self.old_top, self.stress_credit.is_some());
        let held = Collected::old();
        let roots = [self.globals.as_slice(), &held.roots()].concat();
        let is_thorough = is_stressed || self.next_major == 0 || used.len() > self.most_live.min(self.room / 2);
        // SAFETY: a minor collection has just run.
        let end = unsafe { compact(used.clone(), &roots, &held.weak(), is_thorough) };
        held.sweep();
        (self.old_top, self.old_scanned) = (end, end);
        if is_stressed {
            crate::heap::stress::poison(end..used.end);
        }
        let live = end - self.old.start;
        if live > self.most_live {
            crate::process::out_of_memory();
        }
        let work = live + stack::depth();
        // Near the system's limit collections come more often, but not so often that they take all the time.
        let affordable = live + (self.room.saturating_sub(live) / 2).max(live / 8).max(SMALLEST_NURSERY);
        self.next_major = (FIRST_MAJOR_AT + work / 4 * GROWTH_QUARTERS).min(self.most_live / 2 * 3).min(affordable);
        handles::plan_major(work);
        self.old.release_after(2 * self.next_major);
        self.statistics.major_collections += 1;
    }
}

/// Empties the nursery. Generated code must be at a call with a stack map.
pub(crate) fn collect() {
    collect_generations(false);
}

/// Like [`collect`], but finds all that is dead.
pub(crate) fn collect_all() {
    collect_generations(true);
}

fn collect_generations(is_major: bool) {
    HEAP.with(|heap| {
        let used = heap.lowest_young()..heap.nursery.start + heap.nursery_size;
        heap.collect_minor();
        let is_verified = heap.stress_credit.is_some() && heap.stress(used);
        if is_major || is_verified || heap.old_top - heap.old.start > heap.next_major || handles::is_major_due() {
            heap.collect_major();
        }
    });
}
