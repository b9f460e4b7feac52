//! Finding the roots on the native stack.
//!
//! Frames are linked by frame pointers, and a table gives the slots that hold values at each return address. So that a
//! minor collection need not rescan a deep stack, the walk plants watermarks: it swaps a return address for
//! [`machine::watermark`]. Until that return happens, all older frames point only to old objects.

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::platform::shared::{Watermark, shared};
use crate::platform::{self, machine};
use crate::state::Global;
use crate::value::{Value, WORD};

const FRAMES_BETWEEN_WATERMARKS: usize = 64;

/// For each return address, how far below the frame pointer each value lies.
static MAPS: Global<FxHashMap<usize, Box<[u32]>>> = Global::new(FxHashMap::with_hasher(FxBuildHasher));

/// Where a frame keeps values during one call.
pub struct StackMap {
    /// The call's return address, counted from the start of the code.
    pub return_offset: u32,
    /// How many bytes below the frame pointer each value lies.
    pub slots: Box<[u32]>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Extent {
    /// The frames that may have changed since the last collection.
    Changed,
    Whole,
}

pub(super) fn add_maps(code: std::ops::Range<usize>, added: Vec<StackMap>) {
    assert!(added.iter().all(|map| map.return_offset as usize <= code.len()), "a stack map lies outside its code");
    MAPS.with(|maps| {
        maps.extend(added.into_iter().map(|map| (code.start + map.return_offset as usize, map.slots)));
        maps.extend(platform::routine_return_addresses().map(|address| (address, Box::default())));
    });
}

pub(crate) fn initialize(stack_size: usize) {
    let most_frames = stack_size / (2 * WORD);
    let watermarks = Vec::<Watermark>::with_capacity(2 + most_frames / FRAMES_BETWEEN_WATERMARKS).leak().as_mut_ptr();
    // SAFETY: the leaked allocation has room for the sentinel.
    unsafe { watermarks.write(Watermark { return_address: 0, frame: usize::MAX }) };
    shared().watermark.set(watermarks);
}

/// Bytes of stack in use.
pub(crate) fn depth() -> usize {
    shared().oldest_frame.get() - shared().newest_frame.get()
}

/// # Safety
/// Generated code must be inside a slow path, at a call with a stack map.
pub(crate) unsafe fn for_each_root(extent: Extent, mut visit: impl FnMut(*mut Value)) {
    let mut planted: Vec<(*mut usize, Watermark)> = Vec::new();
    let mut next_watermark = shared().watermark.get();
    let mut callee = shared().newest_frame.get();
    let mut unmarked_frames = 0;
    // SAFETY: each frame starts with its caller's frame pointer and its return address, and the maps came from the
    // code that made the frames.
    MAPS.with(|maps| unsafe {
        while callee != shared().oldest_frame.get() {
            let (frame, return_slot) = (*(callee as *const usize), (callee + WORD) as *mut usize);
            let mut return_address = *return_slot;
            if return_address == machine::watermark as *const () as usize {
                if extent == Extent::Changed {
                    break;
                }
                return_address = (*next_watermark).return_address;
                next_watermark = next_watermark.sub(1);
            }
            unmarked_frames += 1;
            let Some(slots) = maps.get(&return_address) else {
                crate::process::internal_error("the stack has a return address without a stack map")
            };
            for offset in slots {
                visit((frame - *offset as usize) as *mut Value);
            }
            let is_due = extent == Extent::Changed && unmarked_frames >= FRAMES_BETWEEN_WATERMARKS;
            if is_due && return_address != platform::return_to_base() {
                planted.push((return_slot, Watermark { return_address, frame }));
                unmarked_frames = 0;
            }
            callee = frame;
        }
        // Too close to the previous watermark, the oldest new one could outgrow the room that `initialize` made.
        if unmarked_frames < FRAMES_BETWEEN_WATERMARKS {
            planted.pop();
        }
        for (return_slot, watermark) in planted.into_iter().rev() {
            *return_slot = machine::watermark as *const () as usize;
            shared().watermark.set(shared().watermark.get().add(1));
            shared().watermark.get().write(watermark);
        }
    });
}
