//! The heap: a nursery that fills downwards, and an old generation that fills upwards.
//!
//! [`crate::abi`] says how generated code allocates, and how the runtime asks it for a collection.

pub(crate) mod collector;
mod compactor;
mod forking;
pub mod kept;
pub(crate) mod objects;
pub(crate) mod stack;
mod stress;
pub(crate) mod transfer;
pub mod vector;

use std::ops::Range;

pub use stack::StackMap;
use stack::StackMaps;

use crate::current::{Part, REGION_SIZE, Shared, shared};
use crate::io::exit::{granted, out_of_memory};
use crate::platform::memory::{HUGE_PAGE, Region};
use crate::platform::{budget, machine};
use crate::value::{POINTER_TAG, Value, WORD, object_bytes};

/// The bit that is set in each address of the nursery, which is the upper half of the region.
pub const NURSERY_BIT: usize = REGION_SIZE / 2;
/// Generated code must not ask for more bytes at once.
pub const LARGEST_INLINE_ALLOCATION: usize = SMALLEST_NURSERY / 2;
/// Primitives put larger objects straight into the old generation.
pub const LARGE_OBJECT: usize = 64 << 10;
const NURSERY_CAPACITY: usize = REGION_SIZE / 2;
const SMALLEST_NURSERY: usize = 1 << 20;
const OLD_CAPACITY: usize = 64 << 30;
const FIRST_MAJOR_AT: usize = 8 << 20;
/// A primitive cannot collect, so it may pass the limit on the heap, and the next collection decides. This bounds what is
/// allocated meanwhile, beyond the size of the heap.
const OVERDRAFT: usize = 1 << 30;
/// From this length on, the remembered set loses its duplicates before it grows.
const LONG_REMEMBERED_SET: usize = 1 << 20;

pub(crate) struct Heap {
    nursery: Region,
    /// The part of the nursery now in use. It is less than the capacity, so the allocation pointer stays in the region.
    nursery_size: usize,
    old: Region,
    old_top: usize,
    /// Up to here, the pages of the old generation have been used or asked for.
    prefaulted: usize,
    /// Old objects from here on were made since the last collection, and may point into the nursery.
    old_scanned: usize,
    /// The size of the old generation that starts a major collection. Zero asks for one that leaves nothing dead.
    next_major: usize,
    /// What the last major collection kept, and whether it found few of the newer objects dead.
    last_live: usize,
    is_accumulating: bool,
    /// Half of the limit on the heap. The rest is room for garbage.
    most_live: usize,
    /// The size that the system is sure to allow the old generation.
    room: usize,
    /// In stress mode, how many bytes may be verified.
    stress_credit: Option<usize>,
    /// Where the objects that are outside the heap lie.
    constants: Vec<Range<usize>>,
    /// Fields of old objects that may point into the nursery.
    remembered: Vec<*mut Value>,
    /// The cells of top-level values, and each [`Root`].
    roots: Vec<*mut Value>,
    pub stack_maps: StackMaps,
    /// Its count of bytes leaves out what the nursery holds now, and may wrap below zero.
    pub statistics: Statistics,
    /// How often the runtime has changed an object. Only a debug build counts.
    pub assignments: usize,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Statistics {
    pub allocated_bytes: usize,
    pub minor_collections: usize,
    pub major_collections: usize,
    /// Counted only if the code was made to.
    pub captures: usize,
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

impl LoadedCode {
    /// The data has the constants, and then so many cells.
    pub fn new(code: Range<usize>, data: Range<usize>, cells: usize, stack_maps: Vec<StackMap>) -> LoadedCode {
        let first_cell = data.end - cells * WORD;
        LoadedCode { code, stack_maps, constants: data.start..first_cell, cells: first_cell..data.end }
    }
}

/// A cell that keeps its value alive, and up to date when that moves.
#[derive(Clone, Copy)]
pub(crate) struct Root(*mut Value);

impl Root {
    pub fn get(self) -> Value {
        // SAFETY: the cell is never freed.
        unsafe { *self.0 }
    }

    pub fn set(self, value: Value) {
        // SAFETY: the cell is never freed.
        unsafe { *self.0 = value }
    }
}

impl Heap {
    /// Takes the upper half of a program's region, and sets that program's allocation pointer.
    pub fn new(mut nursery: Region, shared: &Shared) -> Heap {
        granted(nursery.commit_to(nursery.end()));
        nursery.prefer_huge_pages(2 * SMALLEST_NURSERY..nursery.size());
        shared.pointer.set(nursery.start() + SMALLEST_NURSERY);
        let capacity = OLD_CAPACITY.min(budget::Part::OldGeneration.addresses()).max(1).next_multiple_of(HUGE_PAGE);
        let old = granted(Region::reserve(capacity));
        old.prefer_huge_pages(HUGE_PAGE..capacity);
        Heap {
            nursery,
            nursery_size: SMALLEST_NURSERY,
            old_top: old.start(),
            prefaulted: old.start(),
            old_scanned: old.start(),
            old,
            next_major: FIRST_MAJOR_AT,
            last_live: 0,
            is_accumulating: false,
            most_live: OLD_CAPACITY,
            room: capacity.min(budget::old_data()),
            stress_credit: None,
            constants: Vec::new(),
            remembered: Vec::new(),
            roots: Vec::new(),
            stack_maps: StackMaps::new(),
            statistics: Statistics::default(),
            assignments: 0,
        }
    }

    pub fn configure(&mut self, max_heap: usize, is_stressed: bool) {
        self.most_live = self.most_live.min(max_heap / 2);
        self.next_major = self.next_major.min(self.most_live).min(self.room / 2);
        self.stress_credit = is_stressed.then_some(0);
    }

    /// # Safety
    /// As for [`crate::abi::register`].
    pub unsafe fn register(&mut self, loaded: LoadedCode) {
        self.constants.push(loaded.constants);
        self.roots.extend(loaded.cells.step_by(WORD).map(|cell| cell as *mut Value));
        self.stack_maps.add(loaded.code, loaded.stack_maps);
    }

    /// # Safety
    /// The cell always holds a value, and is never freed.
    pub unsafe fn add_root(&mut self, cell: *mut Value) {
        self.roots.push(cell);
    }

    pub fn new_root(&mut self) -> Root {
        let cell = Box::into_raw(Box::new(Value::UNIT));
        self.roots.push(cell);
        Root(cell)
    }

    /// The used part of the nursery. The allocation pointer lies below it while that asks for a collection.
    fn young_objects(&self) -> Range<usize> {
        shared().pointer.get().max(self.nursery.start())..self.nursery.start() + self.nursery_size
    }

    /// The fields of a word that may only look like an object. They can be read, but may be anything too.
    pub fn guessed_fields(&self, word: Value) -> &[Value] {
        let spaces = [self.nursery.start()..self.nursery.end(), self.old.start()..self.old_top];
        let frozen = shared().frozen.get().map(|(start, end)| start..end);
        let start = word.word().wrapping_sub(POINTER_TAG);
        let space = spaces.iter().chain(&frozen).chain(&self.constants).find(|space| space.contains(&start));
        // SAFETY: the word at `start` lies in a space, all of which can be read.
        let fits = |space: &Range<usize>| unsafe { object_bytes(*(start as *const usize)) } <= space.end - start;
        if start.is_multiple_of(WORD) && space.is_some_and(fits) { word.plain_fields() } else { &[] }
    }

    /// Leaves a few words of an empty nursery unused, so that the next collection comes at another allocation.
    pub fn skip(&mut self, words: u8) {
        let bytes = usize::from(words) * WORD;
        self.count_allocation(bytes.wrapping_neg());
        shared().pointer.set(shared().pointer.get() - bytes);
    }

    fn old_bytes(&self) -> usize {
        self.old_top - self.old.start()
    }

    /// The size of all objects, live or dead.
    pub fn used_bytes(&self) -> usize {
        self.old_bytes() + self.young_objects().len()
    }

    /// All that the program has allocated so far.
    pub fn allocated_bytes(&self) -> usize {
        self.statistics.allocated_bytes.wrapping_add(self.young_objects().len())
    }

    fn count_allocation(&mut self, bytes: usize) {
        self.statistics.allocated_bytes = self.statistics.allocated_bytes.wrapping_add(bytes);
    }

    /// Frees everything.
    ///
    /// # Safety
    /// No value is in use, and no generated code has run.
    pub unsafe fn clear(&mut self) {
        self.old_top = self.old.start();
        self.empty_nursery();
    }

    fn empty_nursery(&self) {
        shared().pointer.set(self.nursery.start() + self.nursery_size);
    }

    /// Makes the next heap check or poll in generated code collect.
    pub fn request_collection(&mut self) {
        // The nursery will look full, but its free part was never allocated.
        let unused = self.young_objects().start - self.nursery.start();
        self.count_allocation(unused.wrapping_neg());
        shared().pointer.set(self.nursery.start() - WORD);
    }

    /// Asks for a full collection if so many more bytes might not fit.
    pub fn make_room(&mut self, bytes: usize) {
        if self.used_bytes().saturating_add(bytes) > self.room.min(2 * self.most_live) {
            self.next_major = 0;
            self.request_collection();
        }
    }

    fn allocate_old(&mut self, bytes: usize) -> usize {
        let address = self.old_top;
        self.old_top += bytes;
        if bytes > 2 * self.most_live || self.old_top - self.old_scanned > 2 * self.most_live + OVERDRAFT {
            out_of_memory();
        }
        granted(self.old.commit_to(self.old_top));
        self.count_allocation(bytes);
        let is_overdrawn = self.old_bytes() > 2 * self.most_live;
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

/// Those of the programs that this thread has run.
pub fn statistics() -> Statistics {
    let current = |heap: &mut Heap| Statistics { allocated_bytes: heap.allocated_bytes(), ..heap.statistics };
    Heap::if_present(current).unwrap_or_default()
}

/// Whether an address lies in the nursery.
#[inline(always)]
pub(crate) fn is_young(address: usize) -> bool {
    address.wrapping_sub(std::ptr::from_ref(shared()) as usize + NURSERY_BIT) < NURSERY_CAPACITY
}

/// Fetches the first six words of an object into the cache. Even so few often lie across two lines.
#[inline(always)]
fn prefetch_object(object: *const usize) {
    machine::prefetch(object);
    machine::prefetch(object.wrapping_add(5));
}

/// Whether a value is an object that this worker has inherited.
#[inline]
pub(crate) fn is_frozen(value: Value) -> bool {
    shared().frozen.get().is_some_and(|(start, end)| value.is_object() && (start..end).contains(&value.word()))
}

/// A new object. Never collects: what does not fit in the nursery goes to the old generation.
///
/// # Safety
/// The caller fills all its words before anything reads them.
#[inline(always)]
pub(crate) unsafe fn allocate(header: usize) -> Value {
    #[cold]
    #[inline(never)]
    fn allocate_old(bytes: usize) -> usize {
        Heap::with(|heap| heap.allocate_old(bytes))
    }
    let (bytes, pointer) = (object_bytes(header), &shared().pointer);
    let mut address = pointer.get().wrapping_sub(bytes);
    if bytes < LARGE_OBJECT && address & NURSERY_BIT != 0 {
        pointer.set(address);
    } else {
        address = allocate_old(bytes);
    }
    // SAFETY: the address has just been claimed.
    unsafe {
        *(address as *mut usize) = header;
        Value::at(address as *const usize)
    }
}

/// The write barrier, for a store of `new` that is about to happen.
///
/// # Safety
/// `slot` is a field of an object.
#[inline]
pub(crate) unsafe fn note_write(slot: *mut Value, new: Value) {
    let points_to_nursery = |value: Value| value.is_object() && is_young(value.word());
    // A slot that already holds a young value is already remembered.
    // SAFETY: the caller's promise.
    if points_to_nursery(new) && !is_young(slot as usize) && !points_to_nursery(unsafe { *slot }) {
        Heap::with(|heap| {
            if heap.remembered.len() == heap.remembered.capacity() && heap.remembered.len() >= LONG_REMEMBERED_SET {
                heap.shrink_remembered();
            }
            heap.remembered.push(slot);
        });
    }
}

/// Changes a field of any object.
///
/// # Safety
/// The object has such a field, of the type of `value`.
#[inline]
pub(crate) unsafe fn assign(object: Value, index: usize, value: Value) {
    if cfg!(debug_assertions) {
        Heap::with(|heap| heap.assignments += 1);
    }
    // SAFETY: the caller's promise.
    unsafe {
        note_write(object.slot(index), value);
        *object.slot(index) = value;
    }
}
