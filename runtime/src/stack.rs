//! Finding the roots on the native stack.
//!
//! Frames are linked by frame pointers, and a table gives the slots that hold values at each return address. So that a
//! minor collection need not rescan a deep stack, the walk plants watermarks: it swaps a return address for
//! [`machine::watermark`]. Until that return happens, all older frames point only to old objects.

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::machine;
use crate::state::Global;
use crate::value::{Value, WORD};

const FRAMES_BETWEEN_WATERMARKS: usize = 64;

/// For each return address, how far below the frame pointer each value lies.
static MAPS: Global<FxHashMap<usize, Box<[u32]>>> = Global::new(FxHashMap::with_hasher(FxBuildHasher));
/// The frame that entered generated code.
pub(crate) static OLDEST_FRAME: Global<usize> = Global::new(0);
/// The frame of the running slow path.
pub(crate) static NEWEST_FRAME: Global<usize> = Global::new(0);
/// The newest watermark. They are kept in order, after a sentinel.
pub(crate) static WATERMARK: Global<*mut Watermark> = Global::new(std::ptr::null_mut());

#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct Watermark {
    return_address: usize,
    /// The frame that the return goes to.
    frame: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Extent {
    /// The frames that may have changed since the last collection.
    Changed,
    Whole,
}

/// Records where the frame keeps values during the call that returns to `return_address`.
pub fn register_map(return_address: usize, offsets_below_frame: Box<[u32]>) {
    MAPS.with(|maps| maps.insert(return_address, offsets_below_frame));
}

pub(crate) fn initialize(stack_size: usize) {
    let most_frames = stack_size / (2 * WORD);
    let watermarks = Vec::<Watermark>::with_capacity(2 + most_frames / FRAMES_BETWEEN_WATERMARKS).leak().as_mut_ptr();
    // SAFETY: the leaked allocation has room for the sentinel.
    unsafe { watermarks.write(Watermark { return_address: 0, frame: usize::MAX }) };
    WATERMARK.set(watermarks);
}

/// Bytes of stack in use.
pub(crate) fn depth() -> usize {
    OLDEST_FRAME.get() - NEWEST_FRAME.get()
}

/// # Safety
/// Generated code must be inside a slow path, at a call with a stack map.
pub(crate) unsafe fn for_each_root(extent: Extent, mut visit: impl FnMut(*mut Value)) {
    let mut planted: Vec<(*mut usize, Watermark)> = Vec::new();
    let mut next_watermark = WATERMARK.get();
    let mut callee = NEWEST_FRAME.get();
    let mut unmarked_frames = 0;
    // SAFETY: each frame starts with its caller's frame pointer and its return address, and the maps came from the
    // code that made the frames.
    MAPS.with(|maps| unsafe {
        while callee != OLDEST_FRAME.get() {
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
            for offset in maps.get(&return_address).into_iter().flatten() {
                visit((frame - *offset as usize) as *mut Value);
            }
            let is_due = extent == Extent::Changed && unmarked_frames >= FRAMES_BETWEEN_WATERMARKS;
            if is_due && return_address != machine::return_to_base() {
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
            WATERMARK.set(WATERMARK.get().add(1));
            WATERMARK.get().write(watermark);
        }
    });
}
