//! The minor collection, and the policy for sizes.
//!
//! A minor collection copies every live object of the nursery to the end of the old generation, by Cheney's algorithm:
//! it copies what the roots point to, then scans the copies for more, until the scan catches up. A copied object's
//! header is replaced with its new address, which is odd where a header is even. A major collection
//! ([`super::compactor`]) always follows a minor one, so it has only the old generation to deal with.

use super::compactor::compact;
use super::stack::{self, Extent, StackMaps};
use super::{FIRST_MAJOR_AT, Heap, NURSERY_CAPACITY, SMALLEST_NURSERY, stress};
use crate::current::Part;
use crate::io::exit::{granted, out_of_memory};
use crate::platform::memory::{HUGE_PAGE, Region};
use crate::platform::{budget, machine, sharing};
use crate::value::{POINTER_TAG, Value, WORD, is_raw, object_bytes};

/// The old generation may grow to this many times what the last major collection kept. The second holds while the program is
/// *accumulating*: that collection found nearly all that had been promoted since the one before still alive.
const GROWTH: usize = 2;
const GROWTH_WHILE_ACCUMULATING: usize = 3;
/// Finding a root on the stack takes about as long as copying this many bytes.
const ROOT_COST: usize = 2 * WORD;
/// The nursery grows past this only while much of it survives.
const CACHED_NURSERY: usize = 4 << 20;
/// Room for the fixed-size copies of [`Evacuation::update`], which may read and write past the end of an object.
const SLACK: usize = 8 * WORD;
/// How far ahead of the scan the objects that copies point to are fetched into the cache, and how far to each side of a
/// survivor.
const PREFETCH_DISTANCE: usize = 48 * WORD;
/// How far ahead the room for the next copies is fetched.
const WRITE_AHEAD: usize = 2 << 10;
/// The least and the most that is faulted in ahead of the old generation. It is otherwise an eighth of that.
const PREFAULTED: [usize; 2] = [4 << 20, 64 << 20];
/// A smaller old generation is not worth the memory that this takes.
const SMALLEST_PREFAULTED_HEAP: usize = 12 << 20;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Generation {
    Young,
    Old,
}

/// A table outside the heap that points to objects, as the handles of C do.
///
/// # Safety
/// Each slot that it gives holds a value, and stays in place while `collect` runs.
pub(crate) unsafe trait ExternalTable {
    /// Calls `collect` with the strong and the weak slots that point into a generation. A weak slot keeps nothing
    /// alive, and is immediate afterwards if its object has died. It must not use the heap meanwhile.
    fn with_slots<R>(generation: Generation, collect: impl FnOnce(&[*mut Value], &[*mut Value]) -> R) -> R;
    /// Whether so much memory outside the heap depends on old objects that dead ones should be looked for.
    fn is_major_due() -> bool;
    /// `work` is what the major collection that has just ended had to look at, in bytes.
    fn plan_major(work: usize);
}

/// Copies objects out of the nursery.
struct Evacuation {
    from: usize,
    /// Where the next copy goes.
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
            if !value.is_object() || value.word().wrapping_sub(self.from) >= NURSERY_CAPACITY {
                return;
            }
            let source = value.address();
            let header = *source;
            if header & POINTER_TAG != 0 {
                *slot = Value::from_word(header);
                return;
            }
            let (target, bytes) = (self.top as *mut usize, object_bytes(header));
            machine::prefetch((self.top + WRITE_AHEAD) as *const usize);
            // Along a list the scan has nothing to look ahead at, but the next cells lie on one side or the other.
            machine::prefetch(source.wrapping_byte_sub(PREFETCH_DISTANCE));
            machine::prefetch(source.wrapping_byte_add(PREFETCH_DISTANCE));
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
            *source = (*slot).word();
        }
    }

    /// Fetches into the cache what a few words ahead of the scan point to. Other addresses would miss the TLB for nothing.
    ///
    /// # Safety
    /// `scanned` lies among the copies, or the old objects before them.
    #[inline(always)]
    unsafe fn prefetch_ahead_of(&self, scanned: usize) {
        let ahead = (scanned + PREFETCH_DISTANCE) as *const [usize; 4];
        if ahead.wrapping_add(1) as usize <= self.top {
            // SAFETY: the words lie below `top`.
            for word in unsafe { ahead.read() } {
                let is_young = word.wrapping_sub(self.from) < NURSERY_CAPACITY;
                super::prefetch_object(std::hint::select_unpredictable(is_young, word, scanned) as *const usize);
            }
        }
    }

    /// Updates the roots, then the objects from `scanned` on.
    ///
    /// # Safety
    /// As for [`collect`], and there is room at `top` for the whole nursery.
    unsafe fn run(&mut self, roots: &[&[*mut Value]], stack_maps: &StackMaps, mut scanned: usize) {
        // SAFETY: roots and fields of objects that are not raw hold values.
        unsafe {
            roots.iter().copied().flatten().for_each(|slot| self.update(*slot));
            stack_maps.for_each_root(Extent::Changed, |slot| {
                self.stack_roots += 1;
                self.update(slot);
            });
            while scanned < self.top {
                let header = *(scanned as *const usize);
                let end = scanned + object_bytes(header);
                self.prefetch_ahead_of(scanned);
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

impl Heap {
    /// # Safety
    /// As for [`collect`].
    unsafe fn collect_minor<Table: ExternalTable>(&mut self) {
        let used = self.young_objects().len();
        granted(self.old.commit_to(self.old_top + used + SLACK));
        let mut evacuation = Evacuation { from: self.nursery.start(), top: self.old_top, stack_roots: 0 };
        // SAFETY: the room is committed. A weak slot has an object of the nursery, whose header tells its fate.
        Table::with_slots(Generation::Young, |strong, weak| unsafe {
            evacuation.run(&[&self.roots, &self.remembered, strong], &self.stack_maps, self.old_scanned);
            for slot in weak.iter().copied() {
                let header = *(*slot).address();
                *slot = if header & POINTER_TAG != 0 { Value::from_word(header) } else { Value::UNIT };
            }
        });
        self.resize_nursery(evacuation.top - self.old_top + evacuation.stack_roots * ROOT_COST);
        (self.old_top, self.old_scanned) = (evacuation.top, evacuation.top);
        self.remembered.clear();
        self.count_allocation(used);
        self.statistics.minor_collections += 1;
        self.empty_nursery();
    }

    /// A growing heap spends up to half of its time on page faults. Another core can take those.
    fn prefault(&mut self) {
        let distance = (self.old_bytes() / 8).clamp(PREFAULTED[0], PREFAULTED[1]);
        let is_due = self.old_bytes() >= SMALLEST_PREFAULTED_HEAP && self.prefaulted < self.old_top + distance / 2;
        if is_due && sharing::cores() > 1 && !budget::is_limited() {
            let range = self.prefaulted.max(self.old_top)..(self.old_top + distance).next_multiple_of(HUGE_PAGE);
            if self.old.commit_to(range.end).is_ok() {
                self.prefaulted = range.end;
                Region::prefault(range);
            }
        }
    }

    /// A small nursery stays in the cache. A large one gives objects time to die, which is no use if they will not.
    fn resize_nursery(&mut self, survived: usize) {
        if self.is_accumulating {
            return self.nursery_size = self.nursery_size.min(CACHED_NURSERY);
        }
        let largest = if survived > self.nursery_size / 8 { self.next_major / 2 } else { CACHED_NURSERY };
        if survived > self.nursery_size / 32 {
            let doubled = (self.nursery_size * 2).min(largest.next_multiple_of(WORD)).min(NURSERY_CAPACITY - SLACK);
            self.nursery_size = self.nursery_size.max(doubled);
        } else if survived < self.nursery_size / 1024 || self.nursery_size > CACHED_NURSERY {
            self.nursery_size = (self.nursery_size / 2).next_multiple_of(WORD).max(SMALLEST_NURSERY);
        }
    }

    /// # Safety
    /// As for [`collect`], and a minor collection has just run.
    unsafe fn collect_major<Table: ExternalTable>(&mut self) {
        let (used, is_stressed) = (self.old.start()..self.old_top, self.stress_credit.is_some());
        let is_thorough = is_stressed || self.next_major == 0 || used.len() > self.most_live.min(self.room / 2);
        let end = Table::with_slots(Generation::Old, |strong, weak| {
            let roots = [self.roots.as_slice(), strong].concat();
            // SAFETY: the caller's promise.
            unsafe { compact(used.clone(), &roots, &self.stack_maps, weak, is_thorough) }
        });
        (self.old_top, self.old_scanned) = (end, end);
        if is_stressed {
            // SAFETY: all that is live has moved below `end`.
            unsafe { stress::poison(end..used.end) };
        }
        let live = self.old_bytes();
        if live > self.most_live {
            out_of_memory();
        }
        let promoted = used.len().saturating_sub(std::mem::replace(&mut self.last_live, live));
        self.is_accumulating = used.len() - live < promoted / 8;
        let (work, growth) =
            (live + stack::depth(), if self.is_accumulating { GROWTH_WHILE_ACCUMULATING } else { GROWTH });
        // Near the system's limit collections come more often, but not so often that they take all the time.
        let affordable = live + (self.room.saturating_sub(live) / 2).max(live / 8).max(SMALLEST_NURSERY);
        self.next_major = (FIRST_MAJOR_AT + work * growth).min(self.most_live / 2 * 3).min(affordable);
        Table::plan_major(work);
        // SAFETY: `next_major` is at least the size of what is live.
        unsafe { self.old.release_after(2 * self.next_major) };
        self.prefaulted = self.prefaulted.min(self.old.start() + 2 * self.next_major);
        self.statistics.major_collections += 1;
    }
}

/// Empties the nursery, and collects the old generation too if that is due or is asked for.
///
/// # Safety
/// The state's newest frame is that of a running slow call or C wrapper, or else no generated code is running. No value
/// that is in use is outside the roots, the stack maps and the table.
pub(crate) unsafe fn collect<Table: ExternalTable>(at_least: Generation) {
    // SAFETY: the caller's promise.
    Heap::with(|heap| unsafe {
        let emptied = heap.young_objects();
        heap.collect_minor::<Table>();
        let is_verified = heap.stress_credit.is_some() && heap.stress(emptied);
        if at_least == Generation::Old || is_verified || heap.old_bytes() > heap.next_major || Table::is_major_due() {
            heap.collect_major::<Table>();
        }
        heap.prefault();
    });
}
