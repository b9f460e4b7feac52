//! The heap: a nursery that fills downwards, and an old generation that fills upwards.
//!
//! [`crate::abi`] says how generated code allocates, and how the runtime asks it for a collection.

pub(crate) mod collector;
mod compactor;
pub mod kept;
pub(crate) mod stack;
mod stress;
pub mod vector;

use std::ops::Range;

pub use stack::StackMap;

use crate::platform::budget::{self, Part};
use crate::platform::memory::{HUGE_PAGE, Region};
use crate::platform::shared::{self, REGION_SIZE, Shared, shared};
use crate::state::Global;
use crate::value::{SIZE_SHIFT, Value, WORD};

/// The bit that is set in each address of the nursery, which is the upper half of the region.
pub const NURSERY_BIT: usize = REGION_SIZE / 2;
pub(crate) const NURSERY_CAPACITY: usize = REGION_SIZE / 2;
/// Generated code must not ask for more bytes at once.
pub const LARGEST_INLINE_ALLOCATION: usize = SMALLEST_NURSERY / 2;
pub(crate) const SMALLEST_NURSERY: usize = 1 << 20;
pub(crate) const FIRST_MAJOR_AT: usize = 16 << 20;
/// A bound on requested sizes that keeps headers from overflowing. No space has room for so many.
pub(crate) const MOST_FIELDS: usize = 1 << 38;
/// Primitives put larger objects straight into the old generation.
pub const LARGE_OBJECT: usize = 64 << 10;
/// A primitive cannot collect, so it may pass the limit on the heap, and the next collection decides. This bounds what is
/// allocated meanwhile, beyond the size of the heap.
const OVERDRAFT: usize = 1 << 30;
const SPACE_CAPACITY: usize = 64 << 30;

pub(crate) static HEAP: Global<Heap> = Global::new(Heap {
    nursery: Region::EMPTY,
    nursery_size: SMALLEST_NURSERY,
    old: Region::EMPTY,
    old_top: 0,
    old_scanned: 0,
    next_major: FIRST_MAJOR_AT,
    most_live: SPACE_CAPACITY,
    room: SPACE_CAPACITY,
    stress_credit: None,
    constants: Vec::new(),
    remembered: Vec::new(),
    globals: Vec::new(),
    statistics: Statistics { allocated_bytes: 0, minor_collections: 0, major_collections: 0, captures: 0 },
});

pub(crate) struct Heap {
    pub nursery: Region,
    /// The part of the nursery now in use.
    pub nursery_size: usize,
    pub old: Region,
    pub old_top: usize,
    /// Old objects from here on were made since the last collection, and may point into the nursery.
    pub old_scanned: usize,
    /// The size of the old generation that starts a major collection. Zero asks for one that leaves nothing dead.
    pub next_major: usize,
    /// Half of the limit on the heap. The rest is room for garbage.
    pub most_live: usize,
    /// The size that the system is sure to allow the old generation.
    pub room: usize,
    /// In stress mode, how many bytes may be verified.
    pub stress_credit: Option<usize>,
    /// Where the objects that are outside the heap lie.
    pub constants: Vec<Range<usize>>,
    /// Fields of old objects that may point into the nursery.
    pub remembered: Vec<*mut Value>,
    /// The cells of top-level values.
    pub globals: Vec<*mut Value>,
    pub statistics: Statistics,
}

#[derive(Clone, Copy, Debug)]
pub struct Statistics {
    pub allocated_bytes: usize,
    pub minor_collections: usize,
    pub major_collections: usize,
    /// Counted only if the code was made to.
    pub captures: usize,
}

impl Heap {
    pub fn nursery_used(&self) -> usize {
        self.nursery.start + self.nursery_size - self.lowest_young()
    }

    /// The allocation pointer, unless that asks for a collection.
    pub fn lowest_young(&self) -> usize {
        shared().pointer.get().max(self.nursery.start)
    }

    pub fn empty_nursery(&self) {
        shared().pointer.set(self.nursery.start + self.nursery_size);
    }

    /// Makes the next allocation in generated code collect.
    pub fn request_collection(&mut self) {
        let unused = self.lowest_young() - self.nursery.start;
        self.statistics.allocated_bytes = self.statistics.allocated_bytes.wrapping_sub(unused);
        shared().pointer.set(self.nursery.start - WORD);
    }

    /// Asks for a full collection if so many more bytes might not fit.
    pub fn make_room(&mut self, bytes: usize) {
        let used = self.old_top - self.old.start + self.nursery_used();
        if used.saturating_add(bytes) > self.room.min(2 * self.most_live) {
            self.next_major = 0;
            self.request_collection();
        }
    }

    #[cold]
    fn allocate_old(&mut self, bytes: usize) -> usize {
        let address = self.old_top;
        self.old_top += bytes;
        if bytes > 2 * self.most_live || self.old_top - self.old_scanned > 2 * self.most_live + OVERDRAFT {
            crate::process::out_of_memory();
        }
        self.old.commit_to(self.old_top);
        self.statistics.allocated_bytes = self.statistics.allocated_bytes.wrapping_add(bytes);
        let is_overdrawn = self.old_top - self.old.start > 2 * self.most_live;
        if bytes < LARGE_OBJECT || self.old_top - self.old_scanned > self.nursery_size || is_overdrawn {
            self.request_collection();
        }
        address
    }

    #[cold]
    fn shrink_remembered(&mut self) {
        self.remembered.sort_unstable();
        self.remembered.dedup();
        self.remembered.reserve(self.remembered.len().max(1024));
    }
}

/// Reserves the heap, if that is not yet done.
pub(crate) fn initialize() {
    let capacity = |part: Part, wanted: usize| wanted.min(part.addresses()).max(1).next_multiple_of(HUGE_PAGE);
    HEAP.with(|heap| {
        if heap.nursery.start == 0 {
            let (mut lower, nursery) = Region::reserve_aligned(REGION_SIZE).split(NURSERY_BIT);
            lower.commit_to(lower.start + size_of::<Shared>());
            // SAFETY: the memory is fresh and never freed, and all zeros are a valid state.
            shared::attach(unsafe { &*(lower.start as *const Shared) });
            heap.nursery = nursery;
            heap.nursery.commit_to(heap.nursery.start + NURSERY_CAPACITY);
            heap.nursery.prefer_huge_pages(2 * SMALLEST_NURSERY);
            heap.old = Region::reserve(capacity(Part::OldGeneration, SPACE_CAPACITY));
            heap.room = heap.old.size.min(budget::old_data());
            heap.old.prefer_huge_pages(2 << 20);
            (heap.old_top, heap.old_scanned) = (heap.old.start, heap.old.start);
            heap.empty_nursery();
        }
    })
}

/// A program's code and data, at the addresses where they will run.
pub struct LoadedCode {
    pub code: Range<usize>,
    /// One for each call during which the collector may run, also if no value lives across it.
    pub stack_maps: Vec<StackMap>,
    /// Covers all constant objects.
    pub constants: Range<usize>,
    /// The cells of the top-level values, a word each. They are roots, and a store to one needs no barrier.
    pub cells: Range<usize>,
}

/// # Safety
/// As for [`crate::abi::register`].
pub(crate) unsafe fn register(loaded: LoadedCode) {
    HEAP.with(|heap| {
        heap.constants.push(loaded.constants);
        heap.globals.extend(loaded.cells.step_by(WORD).map(|cell| cell as *mut Value));
    });
    stack::add_maps(loaded.code, loaded.stack_maps);
}

/// Frees everything. For a caller that holds no values and runs no generated code.
pub(crate) fn clear() {
    HEAP.with(|heap| {
        heap.old_top = heap.old.start;
        heap.empty_nursery();
    });
}

/// A new root.
pub(crate) fn new_global() -> *mut Value {
    let cell = Box::into_raw(Box::new(Value::UNIT));
    HEAP.with(|heap| heap.globals.push(cell));
    cell
}

pub fn statistics() -> Statistics {
    HEAP.with(|heap| Statistics {
        allocated_bytes: heap.statistics.allocated_bytes.wrapping_add(heap.nursery_used()),
        ..heap.statistics
    })
}

fn object_at(address: usize, header: usize) -> Value {
    // SAFETY: the callers just claimed this address.
    unsafe { *(address as *mut usize) = header };
    Value::at(address as *mut usize)
}

pub(crate) const fn object_bytes(header: usize) -> usize {
    ((header >> SIZE_SHIFT) + 1) * WORD
}

/// A new object, whose fields the caller must fill. Never collects.
#[inline]
pub(crate) fn allocate(header: usize) -> Value {
    let bytes = object_bytes(header);
    let address = HEAP.with(|heap| {
        if bytes < LARGE_OBJECT && (shared().pointer.get() - bytes) & NURSERY_BIT != 0 {
            shared().pointer.set(shared().pointer.get() - bytes);
            shared().pointer.get()
        } else {
            heap.allocate_old(bytes)
        }
    });
    object_at(address, header)
}

/// The write barrier: `slot` changes from `old` to `new`.
#[inline]
pub(crate) fn note_write(slot: *mut Value, old: Value, new: Value) {
    HEAP.with(|heap| {
        let is_young = |value: Value| value.is_object() && heap.nursery.contains(value.0);
        // A slot that already held a young value is already remembered.
        if is_young(new) && !heap.nursery.contains(slot as usize) && !is_young(old) {
            if heap.remembered.len() == heap.remembered.capacity() && heap.remembered.len() >= 1 << 20 {
                heap.shrink_remembered();
            }
            heap.remembered.push(slot);
        }
    });
}
