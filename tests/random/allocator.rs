//! An allocator that makes short-lived children cheap.
//!
//! With `malloc`, a forked child copies each page of its parent's heap that it reuses. Here it takes fresh huge pages,
//! and frees nothing.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

/// Past this much, a child goes back to `malloc`.
const REGION: usize = 256 << 20;
/// Where the child's region starts, or zero in the parent.
static START: AtomicUsize = AtomicUsize::new(0);
static USED: AtomicUsize = AtomicUsize::new(0);
const ALIGNMENT: usize = 16;

struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

pub fn stop_freeing() {
    let (access, flags) = (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANONYMOUS);
    // SAFETY: this maps new memory, and advises on nothing else.
    unsafe {
        let start = libc::mmap(std::ptr::null_mut(), REGION, access, flags, -1, 0);
        if start != libc::MAP_FAILED {
            libc::madvise(start, REGION, libc::MADV_HUGEPAGE);
            START.store(start as usize, Relaxed);
        }
    }
}

// SAFETY: each block of the region is aligned and given out once, and all others are the system's.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let (start, size) = (START.load(Relaxed), layout.size().next_multiple_of(ALIGNMENT));
        if start != 0 && layout.align() <= ALIGNMENT && size < REGION {
            let offset = USED.fetch_add(size, Relaxed);
            if offset + size <= REGION {
                return (start + offset) as *mut u8;
            }
        }
        // SAFETY: the caller's promises are the same.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        let start = START.load(Relaxed);
        let is_in_region = (start..start + REGION).contains(&(block as usize));
        if start == 0 || (!is_in_region && USED.load(Relaxed) > REGION) {
            // SAFETY: the block is the system's.
            unsafe { System.dealloc(block, layout) }
        }
    }
}
