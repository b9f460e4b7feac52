//! Address space that is reserved at once and committed as it is used.

use crate::process;

pub(crate) const HUGE_PAGE: usize = 2 << 20;

/// Starts to bring memory into the cache.
#[inline(always)]
pub(crate) fn prefetch(address: *const usize) {
    // SAFETY: a prefetch never faults.
    unsafe { std::arch::x86_64::_mm_prefetch(address.cast(), std::arch::x86_64::_MM_HINT_T0) }
}

/// How many aligned addresses are tried in the search for a free one.
const MOST_HINTS: usize = 256;

/// New addresses that cannot be accessed yet, at `hint` if that is free.
fn map(hint: usize, size: usize) -> Option<usize> {
    let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
    // SAFETY: a new anonymous mapping without MAP_FIXED disturbs no other.
    let start = unsafe { libc::mmap(hint as *mut _, size, libc::PROT_NONE, flags, -1, 0) };
    (start != libc::MAP_FAILED).then_some(start as usize)
}

/// # Safety
/// Nothing uses the range.
unsafe fn unmap(start: usize, size: usize) {
    // SAFETY: the caller's promise. The call refuses an empty range, which does no harm.
    unsafe { libc::munmap(start as *mut _, size) };
}

/// A range of addresses whose first `committed` bytes may be used.
pub(crate) struct Region {
    pub start: usize,
    pub size: usize,
    committed: usize,
}

impl Region {
    pub const EMPTY: Region = Region { start: 0, size: 0, committed: 0 };

    /// Reserves `size` bytes, aligned to a huge page.
    pub fn reserve(size: usize) -> Region {
        let start = map(0, size + HUGE_PAGE).unwrap_or_else(|| process::out_of_memory());
        Region { start: start.next_multiple_of(HUGE_PAGE), size, committed: 0 }
    }

    /// Reserves `size` bytes at a multiple of that size.
    pub fn reserve_aligned(size: usize) -> Region {
        let trimmed = map(0, 2 * size).map(|wide| {
            let start = wide.next_multiple_of(size);
            // SAFETY: both ranges lie in the new mapping.
            unsafe {
                unmap(wide, start - wide);
                unmap(start + size, wide + size - start);
            }
            start
        });
        // Under a limit on addresses, twice the size may be too much even for a moment.
        let at_hint = |hint: usize| {
            let start = map(hint, size)?;
            if start != hint {
                // SAFETY: it is the new mapping.
                unsafe { unmap(start, size) };
            }
            (start == hint).then_some(start)
        };
        let start = trimmed.or_else(|| (1..=MOST_HINTS).map(|index| index * size).find_map(at_hint));
        Region { start: start.unwrap_or_else(|| process::out_of_memory()), size, committed: 0 }
    }

    /// The first `size` bytes and the rest, of a region that is not yet used.
    pub fn split(self, size: usize) -> (Region, Region) {
        let rest = Region { start: self.start + size, size: self.size - size, committed: 0 };
        (Region { size, ..self }, rest)
    }

    /// Asks for huge pages past the first `skipped` bytes, which a small program then need not clear.
    pub fn prefer_huge_pages(&self, skipped: usize) {
        // SAFETY: advice on our own mapping.
        unsafe { libc::madvise((self.start + skipped) as *mut _, self.size - skipped, libc::MADV_HUGEPAGE) };
    }

    #[inline]
    pub fn contains(&self, address: usize) -> bool {
        address.wrapping_sub(self.start) < self.size
    }

    /// Makes the addresses before `end` usable.
    #[inline]
    pub fn commit_to(&mut self, end: usize) {
        if end - self.start > self.committed {
            self.grow(end - self.start);
        }
    }

    #[cold]
    fn grow(&mut self, needed: usize) {
        self.committed = needed.next_multiple_of(HUGE_PAGE).min(self.size);
        let access = libc::PROT_READ | libc::PROT_WRITE;
        // SAFETY: the range lies in our own mapping.
        if needed > self.size || unsafe { libc::mprotect(self.start as *mut _, self.committed, access) } != 0 {
            process::out_of_memory();
        }
    }

    /// Gives back the memory past the first `kept` bytes. It must hold nothing live.
    pub fn release_after(&mut self, kept: usize) {
        let kept = kept.next_multiple_of(HUGE_PAGE);
        if self.committed > kept {
            let (start, size) = ((self.start + kept) as *mut _, self.committed - kept);
            // SAFETY: the range lies in our own mapping and is dead.
            unsafe {
                libc::madvise(start, size, libc::MADV_DONTNEED);
                libc::mprotect(start, size, libc::PROT_NONE);
            }
            self.committed = kept;
        }
    }
}
