//! The table of all blocks, by which a value finds its handle and the collector finds C's references.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::handles::{Block, Kind};
use super::views;
use crate::current::Part;
use crate::heap;
use crate::heap::collector::{ExternalTable, Generation};
use crate::value::Value;

/// So many freed blocks wait to be used again, which lets a use after the last drop be noticed.
const QUARANTINE: usize = 256;
/// The collector cannot see memory in C. So much more of it asks for a minor collection.
const WEIGHT_BETWEEN_COLLECTIONS: usize = 4 << 20;
const FIRST_MAJOR_WEIGHT: usize = 8 << 20;

#[derive(Default)]
pub(crate) struct Table {
    /// By the words of their values: the blocks of objects in the nursery, and the others.
    young: FxHashMap<usize, &'static Block>,
    old: FxHashMap<usize, &'static Block>,
    freed: VecDeque<&'static Block>,
    /// Those that the collector has found dead, and whose finalizers have yet to run.
    dead: Vec<&'static Block>,
    /// How many blocks in use are of the kind `Resource`.
    pub(super) resources: usize,
    made: u64,
    /// The sum of the weights of the blocks that have values, and its growth since the last collection.
    weight: usize,
    recent_weight: usize,
    /// How far the weight may pass [`FIRST_MAJOR_WEIGHT`] before a major collection.
    allowance: usize,
}

impl Table {
    /// A block that is not in use.
    pub(super) fn take_block(&mut self, kind: Kind) -> &'static Block {
        let reused = if self.freed.len() > QUARANTINE { self.freed.pop_front() } else { None };
        let block = reused.unwrap_or_else(Block::blank);
        self.resources += usize::from(kind == Kind::Resource);
        self.made += 1;
        block.serial.set(self.made);
        block
    }

    pub(super) fn return_block(&mut self, block: &'static Block, kind: Kind) {
        self.resources -= usize::from(kind == Kind::Resource);
        self.freed.push_back(block);
    }

    fn generation_of(&mut self, value: Value) -> &mut FxHashMap<usize, &'static Block> {
        if heap::is_young(value.word()) { &mut self.young } else { &mut self.old }
    }

    pub(super) fn find(&mut self, value: Value) -> Option<&'static Block> {
        self.generation_of(value).get(&value.word()).copied()
    }

    pub(super) fn insert(&mut self, block: &'static Block) {
        self.generation_of(block.value.get()).insert(block.value.get().word(), block);
    }

    /// Gives whether a minor collection is now due.
    pub(super) fn add_weight(&mut self, bytes: usize) -> bool {
        self.weight += bytes;
        self.recent_weight += bytes;
        self.recent_weight > WEIGHT_BETWEEN_COLLECTIONS
    }

    /// The size of the blocks that a full collection looks at.
    pub(super) fn bytes(&self) -> usize {
        (self.young.len() + self.old.len()) * size_of::<Block>()
    }

    /// Their values are about to move, so they leave the table until the collection ends.
    fn remove_all(&mut self, generation: Generation) -> Vec<&'static Block> {
        self.recent_weight = 0;
        let blocks = if generation == Generation::Young { &mut self.young } else { &mut self.old };
        // Draining takes time for the capacity, even if nothing is there.
        if blocks.is_empty() { Vec::new() } else { blocks.drain().map(|(_, block)| block).collect() }
    }
}

/// Puts a survivor back, or frees a dead block. A finalizer may allocate, so it waits for [`run_finalizers`].
fn sweep(block: &'static Block) {
    if block.value.get().is_object() {
        return Table::with(|table| table.insert(block));
    }
    Table::with(|table| table.weight -= block.weight.get());
    if block.has_finalizer() { Table::with(|table| table.dead.push(block)) } else { block.free() }
}

// SAFETY: the slots are the `value` fields of blocks, which never move.
unsafe impl ExternalTable for Table {
    fn with_slots<R>(generation: Generation, collect: impl FnOnce(&[*mut Value], &[*mut Value]) -> R) -> R {
        let blocks = Table::with(|table| table.remove_all(generation));
        let slots = |are_strong: bool| -> Vec<*mut Value> {
            let chosen = blocks.iter().filter(|block| (block.count.get() > 0) == are_strong);
            chosen.map(|block| block.value.as_ptr()).collect()
        };
        let result = collect(&slots(true), &slots(false));
        if !blocks.is_empty() {
            blocks.into_iter().for_each(sweep);
            views::forget_freed();
        }
        result
    }

    fn is_major_due() -> bool {
        Table::with(|table| table.weight > FIRST_MAJOR_WEIGHT + table.allowance)
    }

    fn plan_major(work: usize) {
        Table::with(|table| table.allowance = 2 * table.weight + work);
    }
}

/// Gives whether there were any to run.
pub(super) fn run_finalizers() -> bool {
    let mut dead = Table::with(|table| std::mem::take(&mut table.dead));
    dead.sort_unstable_by_key(|block| std::cmp::Reverse(block.serial.get()));
    dead.iter().for_each(|block| block.free());
    !dead.is_empty()
}
