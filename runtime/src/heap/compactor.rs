//! The major collection: mark, then slide the live objects of the old generation down, in place.
//!
//! A bit for each live word, and a count for each block of 64, give any object's new address without a look at the
//! object, so one pass both moves and updates ("The Compressor", Kermany and Petrank, 2006).

use std::ops::Range;

use super::stack::{Extent, StackMaps};
use crate::platform::machine;
use crate::value::{Value, WORD, is_raw, object_bytes};

const BLOCK_WORDS: usize = u64::BITS as usize;
/// How many objects are on their way into the cache while one is marked.
const LOOKAHEAD: usize = 16;
/// The oldest objects stay where they are while at most one part in this many among them is dead.
const TOLERATED_WASTE: usize = 16;

/// The marks of [`BLOCK_WORDS`] words of the space.
#[derive(Clone, Copy, Default)]
struct Block {
    live: u64,
    /// Where its first live word goes.
    target: usize,
}

struct Compaction {
    space: Range<usize>,
    blocks: Vec<Block>,
    /// Objects of which only the first word is marked so far.
    pending: Vec<*const usize>,
    /// Nothing below this address moves.
    fixed_end: usize,
}

/// Gives the new end of `space`. With `is_thorough` no dead object is left. The `weak` slots keep nothing alive, and
/// become immediate if their objects are dead.
///
/// # Safety
/// The nursery is empty, and generated code is at a call with a stack map.
pub(crate) unsafe fn compact(
    space: Range<usize>,
    roots: &[*mut Value],
    stack_maps: &StackMaps,
    weak: &[*mut Value],
    is_thorough: bool,
) -> usize {
    let blocks = vec![Block::default(); space.len() / WORD / BLOCK_WORDS + 2];
    let mut compaction = Compaction { fixed_end: space.start, space, blocks, pending: Vec::new() };
    // SAFETY: roots and the fields of live objects hold values.
    unsafe {
        let for_each_root = |visit: &mut dyn FnMut(*mut Value)| {
            roots.iter().copied().for_each(&mut *visit);
            stack_maps.for_each_root(Extent::Whole, visit);
        };
        for_each_root(&mut |slot| compaction.discover(*slot));
        compaction.mark();
        let end = compaction.plan(is_thorough);
        for slot in weak.iter().copied() {
            *slot = if compaction.is_unmarked(*slot) { Value::UNIT } else { compaction.moved(*slot) };
        }
        if compaction.fixed_end < compaction.space.end {
            for_each_root(&mut |slot| *slot = compaction.moved(*slot));
            machine::with_fast_bit_count(
                #[inline(always)]
                || compaction.slide(),
            );
        }
        end
    }
}

impl Compaction {
    /// The block of an address in the space, and the bit there.
    #[inline(always)]
    fn place(&self, address: usize) -> (usize, usize) {
        let word = (address - self.space.start) / WORD;
        (word / BLOCK_WORDS, word % BLOCK_WORDS)
    }

    #[inline(always)]
    fn is_unmarked(&self, value: Value) -> bool {
        value.is_object() && self.space.contains(&value.word()) && {
            let (block, bit) = self.place(value.word());
            self.blocks[block].live & 1 << bit == 0
        }
    }

    /// Queues an object for marking, unless it has been seen.
    #[inline(always)]
    fn discover(&mut self, value: Value) {
        if self.is_unmarked(value) {
            self.mark_words(value.address() as usize, 1);
            self.pending.push(value.address());
        }
    }

    /// Marks an object, and those after it for as long as each is a field of the one before, as in a list.
    ///
    /// # Safety
    /// An object starts there.
    #[inline(always)]
    unsafe fn mark_run(&mut self, start: *const usize) {
        let mut object = start;
        // SAFETY: only objects are discovered.
        unsafe {
            loop {
                let words = object_bytes(*object) / WORD;
                let (end, fields) = (object.add(words), if is_raw(*object) { 1..1 } else { 1..words });
                self.mark_words(object as usize, words);
                let mut goes_on = false;
                for value in fields.rev().map(|index| Value::from_word(*object.add(index))) {
                    if value == Value::at(end) && self.is_unmarked(value) {
                        goes_on = true;
                    } else {
                        self.discover(value);
                    }
                }
                if !goes_on {
                    return;
                }
                object = end;
            }
        }
    }

    #[inline(always)]
    fn mark_words(&mut self, address: usize, mut words: usize) {
        let (mut block, mut bit) = self.place(address);
        while bit + words > BLOCK_WORDS {
            self.blocks[block].live |= u64::MAX << bit;
            (words, block, bit) = (words - (BLOCK_WORDS - bit), block + 1, 0);
        }
        self.blocks[block].live |= u64::MAX >> (BLOCK_WORDS - words) << bit;
    }

    /// Marks all that the pending objects reach.
    ///
    /// # Safety
    /// Only values have been discovered.
    unsafe fn mark(&mut self) {
        let (mut ahead, mut first, mut last) = ([std::ptr::null(); LOOKAHEAD], 0, 0);
        loop {
            while last - first < LOOKAHEAD
                && let Some(object) = self.pending.pop()
            {
                super::prefetch_object(object);
                ahead[last % LOOKAHEAD] = object;
                last += 1;
            }
            if first == last {
                return;
            }
            // SAFETY: only objects are discovered.
            unsafe { self.mark_run(ahead[first % LOOKAHEAD]) };
            first += 1;
        }
    }

    /// Gives each block its target, and gives the new end of the space.
    fn plan(&mut self, is_thorough: bool) -> usize {
        let (mut dead, mut fixed_blocks) = (0, 0);
        let used = self.space.len().div_ceil(BLOCK_WORDS * WORD);
        for (index, block) in self.blocks[..used].iter().enumerate().filter(|_| !is_thorough) {
            dead += block.live.count_zeros() as usize;
            if dead * TOLERATED_WASTE <= (index + 1) * BLOCK_WORDS {
                fixed_blocks = index + 1;
            }
        }
        self.fixed_end = self.space.end.min(self.space.start + fixed_blocks * BLOCK_WORDS * WORD);
        self.blocks[fixed_blocks..].iter_mut().fold(self.fixed_end, |target, block| {
            block.target = target;
            target + block.live.count_ones() as usize * WORD
        })
    }

    /// Where a value will be after the slide.
    #[inline(always)]
    fn moved(&self, value: Value) -> Value {
        if !value.is_object() || !(self.fixed_end..self.space.end).contains(&value.word()) {
            return value;
        }
        let (block, bit) = self.place(value.word());
        let Block { live, target } = self.blocks[block];
        // SAFETY: the object is there once the collection ends, and nothing follows the pointer before that.
        unsafe { Value::at((target + (live & !(u64::MAX << bit)).count_ones() as usize * WORD) as *const usize) }
    }

    /// The first word from this address on that is live, or else that is dead.
    #[inline(always)]
    fn next(&self, address: usize, is_live: bool) -> Option<usize> {
        let ((mut block, bit), flip) = (self.place(address), if is_live { 0 } else { u64::MAX });
        let mut found = (self.blocks[block].live ^ flip) & u64::MAX << bit;
        while found == 0 {
            block += 1;
            found = self.blocks.get(block)?.live ^ flip;
        }
        Some(self.space.start + (block * BLOCK_WORDS + found.trailing_zeros() as usize) * WORD)
    }

    /// Moves each run of live objects down, and updates their fields.
    ///
    /// # Safety
    /// The space is marked and planned.
    #[inline(always)]
    unsafe fn slide(&self) {
        let mut end = self.space.start;
        while let Some(start) = self.next(end, true) {
            end = self.next(start, false).unwrap_or(self.space.end);
            let (mut source, run) = (start as *mut usize, start..end);
            // SAFETY: a run of live words is a run of objects, and its target is not above it.
            unsafe {
                let distance = start - self.moved(Value::at(source)).address() as usize;
                while (source as usize) < end {
                    let (header, words, target) = (*source, object_bytes(*source) / WORD, source.byte_sub(distance));
                    *target = header;
                    for index in 1..words {
                        let value = Value::from_word(*source.add(index));
                        *target.add(index) = match value {
                            _ if !value.is_object() || is_raw(header) => value.word(),
                            _ if run.contains(&value.word()) => value.word() - distance,
                            _ => self.moved(value).word(),
                        };
                    }
                    source = source.add(words);
                }
            }
        }
    }
}
