//! Finding the roots on the native stack.
//!
//! Frames are linked by frame pointers, and a stack map gives the slots that hold values at each return address.
//!
//! A minor collection should not rescan a deep stack each time. So the walk plants *watermarks*: it replaces a return
//! address with that of the `watermark` routine, and keeps the real one in an array. Until that return happens, no
//! older frame can change, so all of them point only to old objects, and the next walk stops there.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::current::{Watermark, shared};
use crate::io::exit::internal_error;
use crate::platform::{self, machine};
use crate::value::{Value, WORD};

const FRAMES_BETWEEN_WATERMARKS: usize = 64;
/// The saved frame pointer and the return address.
const SMALLEST_FRAME: usize = 2 * WORD;

/// Where a frame keeps values during one call.
#[derive(serde::Serialize, serde::Deserialize)]
pub struct StackMap {
    /// The call's return address, counted from the start of the code.
    pub return_offset: u32,
    /// How many bytes below the frame pointer each value lies.
    pub slots: Box<[u32]>,
}

/// The slots for each return address.
pub(crate) struct StackMaps(FxHashMap<usize, Box<[u32]>>);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Extent {
    /// The frames that may have changed since the last collection. The walk plants watermarks.
    Changed,
    Whole,
}

/// Makes the array of watermarks, with room for all that a stack of this size can hold.
pub(crate) fn reserve_watermarks(stack_size: usize) {
    let mut watermarks = Vec::with_capacity(2 + stack_size / SMALLEST_FRAME / FRAMES_BETWEEN_WATERMARKS);
    watermarks.push(Watermark { return_address: 0, frame: usize::MAX });
    shared().watermark.set(std::mem::ManuallyDrop::new(watermarks).as_mut_ptr());
}

/// Bytes of stack in use, during a collection.
pub(crate) fn depth() -> usize {
    shared().oldest_frame.get() - shared().newest_frame.get()
}

/// A frame that waits for a call to return.
#[derive(Clone, Copy)]
pub(crate) struct Frame {
    pub pointer: usize,
    pub return_address: usize,
}

/// The frames below `newest`, for as long as each links to a later address on the stack.
///
/// # Safety
/// The stack can be read from `newest` on, while the iterator is in use.
pub(crate) unsafe fn frames(newest: usize) -> impl Iterator<Item = Frame> {
    let (oldest, mut callee, mut watermark) = (shared().oldest_frame.get(), newest, shared().watermark.get());
    // SAFETY: it reads only aligned words between `newest` and the oldest frame. The sentinel ends each search.
    std::iter::from_fn(move || unsafe {
        let [pointer, mut return_address] = (callee < oldest).then(|| *(callee as *const [usize; 2]))?;
        if pointer <= callee || pointer > oldest || !pointer.is_multiple_of(WORD) {
            return None;
        }
        if return_address == machine::watermark as *const () as usize {
            while (*watermark).frame < pointer {
                watermark = watermark.sub(1);
            }
            return_address = (*watermark).return_address;
        }
        callee = pointer;
        Some(Frame { pointer, return_address })
    })
}

impl StackMaps {
    pub fn new() -> StackMaps {
        StackMaps(platform::routine_return_addresses().into_iter().map(|address| (address, Box::default())).collect())
    }

    pub fn add(&mut self, code: Range<usize>, maps: Vec<StackMap>) {
        assert!(maps.iter().all(|map| map.return_offset as usize <= code.len()), "a stack map lies outside its code");
        self.0.extend(maps.into_iter().map(|map| (code.start + map.return_offset as usize, map.slots)));
    }

    pub fn has(&self, frame: Frame) -> bool {
        self.0.contains_key(&frame.return_address)
    }

    /// # Safety
    /// The frame is on the stack now.
    pub unsafe fn values_in(&self, frame: Frame) -> Vec<Value> {
        let slots = self.0.get(&frame.return_address).into_iter().flatten();
        // SAFETY: the map came from the code that made the frame.
        slots.map(|offset| unsafe { *((frame.pointer - *offset as usize) as *const Value) }).collect()
    }

    /// # Safety
    /// The state's newest frame is one that is on the stack now, and is linked to its oldest.
    pub(super) unsafe fn for_each_root(&self, extent: Extent, mut visit: impl FnMut(*mut Value)) {
        let (state, watermark_routine) = (shared(), machine::watermark as *const () as usize);
        let (mut callee, oldest) = (state.newest_frame.get(), state.oldest_frame.get());
        let mut next_watermark = state.watermark.get();
        let mut planned: Vec<(*mut usize, Watermark)> = Vec::new();
        let mut unmarked_frames = 0;
        // SAFETY: each frame starts with its caller's frame pointer and its return address, the maps came from the code
        // that made the frames, and the array has a watermark for each replaced return address.
        unsafe {
            while callee != oldest {
                let (frame, return_slot) = (*(callee as *const usize), (callee + WORD) as *mut usize);
                let mut return_address = *return_slot;
                if return_address == watermark_routine {
                    if extent == Extent::Changed {
                        break;
                    }
                    return_address = (*next_watermark).return_address;
                    next_watermark = next_watermark.sub(1);
                }
                let Some(slots) = self.0.get(&return_address) else {
                    internal_error("the stack has a return address without a stack map")
                };
                slots.iter().for_each(|offset| visit((frame - *offset as usize) as *mut Value));
                unmarked_frames += 1;
                let is_due = extent == Extent::Changed && unmarked_frames >= FRAMES_BETWEEN_WATERMARKS;
                // The `enter` routine knows a base by its return address, so that one must stay.
                if is_due && return_address != platform::return_to_base() {
                    planned.push((return_slot, Watermark { return_address, frame }));
                    unmarked_frames = 0;
                }
                callee = frame;
            }
            // The array has room only if watermarks keep their distance, which the oldest new one may not.
            if unmarked_frames < FRAMES_BETWEEN_WATERMARKS {
                planned.pop();
            }
            for (return_slot, watermark) in planned.into_iter().rev() {
                *return_slot = watermark_routine;
                state.watermark.set(state.watermark.get().add(1));
                state.watermark.get().write(watermark);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::state::State;
    use crate::tools::capture;

    const CODE: Range<usize> = 0x1000..0x2000;

    /// The words that a walk visits in a stack of two frames, whose newer one returns to this offset in the code.
    fn roots_at(return_offset: usize) -> Vec<usize> {
        let mut maps = StackMaps::new();
        let map = |return_offset: u32, slots: &[u32]| StackMap { return_offset, slots: slots.into() };
        maps.add(CODE, vec![map(4, &[8, 16]), map(8, &[])]);
        let mut stack = [0, CODE.start + return_offset, 20, 10, 0];
        let start = stack.as_mut_ptr();
        State::get().shared.newest_frame.set(start as usize);
        shared().oldest_frame.set(start as usize + 4 * WORD);
        let mut found = Vec::new();
        // SAFETY: the array is laid out as two linked frames.
        unsafe {
            *start = shared().oldest_frame.get();
            maps.for_each_root(Extent::Whole, |slot| found.push((*slot).word()));
        }
        found
    }

    #[test]
    fn a_walk_visits_the_slots_of_each_map() {
        assert_eq!(roots_at(4), [10, 20]);
        assert_eq!(roots_at(8), []);
    }

    #[test]
    fn a_return_address_without_a_map_is_an_internal_error() {
        let ended = capture::run(|| roots_at(12).len() as u8, 1024, None).unwrap();
        assert_eq!(ended.status.unwrap().code(), Some(crate::process::INTERNAL_ERROR.into()));
        assert!(String::from_utf8_lossy(&ended.output).contains("without a stack map"));
    }
}
