//! Address space that is reserved at once and committed as it is used.

use std::ffi::c_void;
use std::fs::File;
use std::io;
use std::ops::Range;
use std::os::fd::AsRawFd;

use super::checked;

/// A multiple of any size that a page can have. An Arm kernel may use 4, 16 or 64 KiB.
pub(crate) const LARGEST_PAGE: usize = 64 << 10;
/// Memory is committed in steps of this size, which is that of a huge page where pages have 4 KiB.
pub(crate) const HUGE_PAGE: usize = 2 << 20;
/// How many aligned addresses are tried in the search for a free one.
const MOST_HINTS: usize = 256;

pub fn physical_memory() -> usize {
    // SAFETY: `sysconf` only reads.
    unsafe { (libc::sysconf(libc::_SC_PHYS_PAGES) * libc::sysconf(libc::_SC_PAGESIZE)) as usize }
}

/// The most memory that the process has had.
pub fn peak_memory() -> usize {
    // SAFETY: all zeros are a valid `rusage`, which the call only fills.
    let usage = unsafe {
        let mut usage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_SELF, &mut usage);
        usage
    };
    // Linux counts KiB.
    usage.ru_maxrss as usize * 1024
}

/// New addresses that cannot be accessed yet, at `hint` if that is free.
fn map(hint: usize, size: usize) -> io::Result<usize> {
    let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
    // SAFETY: a new anonymous mapping without MAP_FIXED disturbs no other.
    let start = unsafe { libc::mmap(hint as *mut _, size, libc::PROT_NONE, flags, -1, 0) };
    if start == libc::MAP_FAILED { Err(io::Error::last_os_error()) } else { Ok(start as usize) }
}

/// The first bytes of a file, for the rest of the process.
///
/// # Safety
/// The file has so many, and never changes.
pub(crate) unsafe fn map_file(file: &File, size: usize) -> io::Result<&'static [u8]> {
    // SAFETY: a new mapping disturbs no other, and the caller vouches for its content.
    unsafe {
        let start = libc::mmap(std::ptr::null_mut(), size, libc::PROT_READ, libc::MAP_PRIVATE, file.as_raw_fd(), 0);
        if start == libc::MAP_FAILED {
            Err(io::Error::last_os_error())
        } else {
            Ok(std::slice::from_raw_parts(start.cast(), size))
        }
    }
}

/// New memory that is full of zeros.
pub(super) fn map_writable(size: usize) -> io::Result<usize> {
    let region = Region { start: map(0, size)?, size, committed: 0 };
    region.allow_access(0, size).map(|()| region.start)
}

/// # Safety
/// Nothing uses the range.
unsafe fn unmap(start: usize, size: usize) {
    // SAFETY: the caller's promise. The call refuses an empty range, which does no harm.
    unsafe { libc::munmap(start as *mut _, size) };
}

/// A range of reserved addresses, whose first `committed` bytes may be used. It is never given back.
#[derive(Default)]
pub(crate) struct Region {
    start: usize,
    size: usize,
    committed: usize,
}

impl Region {
    /// Reserves `size` bytes, aligned to a huge page.
    pub fn reserve(size: usize) -> io::Result<Region> {
        Ok(Region { start: map(0, size + HUGE_PAGE)?.next_multiple_of(HUGE_PAGE), size, committed: 0 })
    }

    /// Reserves `size` bytes at a multiple of that size.
    pub fn reserve_aligned(size: usize) -> io::Result<Region> {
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
            let start = map(hint, size).ok()?;
            if start != hint {
                // SAFETY: it is the new mapping.
                unsafe { unmap(start, size) };
            }
            (start == hint).then_some(start)
        };
        let start =
            trimmed.or_else(|error| (1..=MOST_HINTS).map(|index| index * size).find_map(at_hint).ok_or(error))?;
        Ok(Region { start, size, committed: 0 })
    }

    /// The first `size` bytes and the rest, of a region that is not yet used.
    pub fn split(self, size: usize) -> (Region, Region) {
        assert!(size <= self.size && size.is_multiple_of(LARGEST_PAGE));
        let rest = Region { start: self.start + size, size: self.size - size, committed: 0 };
        (Region { size, ..self }, rest)
    }

    pub fn start(&self) -> usize {
        self.start
    }

    pub fn size(&self) -> usize {
        self.size
    }

    pub fn end(&self) -> usize {
        self.start + self.size
    }

    pub fn contains(&self, address: usize) -> bool {
        address.wrapping_sub(self.start) < self.size
    }

    /// Asks Linux for huge pages at these offsets. They leave out what is used first, so a small program clears none.
    pub fn prefer_huge_pages(&self, offsets: Range<usize>) {
        // SAFETY: advice on our own mapping.
        unsafe { libc::madvise((self.start + offsets.start) as *mut _, offsets.len(), libc::MADV_HUGEPAGE) };
    }

    /// Makes the addresses before `end` usable.
    #[inline]
    pub fn commit_to(&mut self, end: usize) -> io::Result<()> {
        if end - self.start > self.committed { self.grow(end - self.start) } else { Ok(()) }
    }

    #[cold]
    fn grow(&mut self, needed: usize) -> io::Result<()> {
        if needed > self.size {
            return Err(io::ErrorKind::OutOfMemory.into());
        }
        let committed = needed.next_multiple_of(HUGE_PAGE).min(self.size);
        self.allow_access(self.committed, committed).map(|()| self.committed = committed)
    }

    /// Has another thread fault in a committed range, so that this one need not wait while the system clears its pages.
    /// That changes no content. It needs Linux 5.14, and does nothing if it fails.
    pub fn prefault(range: Range<usize>) {
        /// The start and the length of a range are multiples of this, so one word holds both.
        const UNIT: usize = LARGEST_PAGE;
        extern "C" fn populate(range: *mut c_void) -> *mut c_void {
            let (start, units) = (range as usize / UNIT * UNIT, range as usize % UNIT);
            // SAFETY: the advice only faults pages in, and refuses those that cannot be written.
            unsafe { libc::madvise(start as *mut _, units * UNIT, libc::MADV_POPULATE_WRITE) };
            std::ptr::null_mut()
        }
        let range = range.start / UNIT * UNIT + (range.len() / UNIT).min(UNIT - 1);
        // SAFETY: the first call fills the attributes. The thread takes no lock, so a fork may come at any time.
        unsafe {
            let (mut attributes, mut thread) = std::mem::zeroed();
            libc::pthread_attr_init(&mut attributes);
            libc::pthread_attr_setdetachstate(&mut attributes, libc::PTHREAD_CREATE_DETACHED);
            libc::pthread_attr_setstacksize(&mut attributes, 4 * LARGEST_PAGE);
            libc::pthread_create(&mut thread, &attributes, populate, range as *mut c_void);
            libc::pthread_attr_destroy(&mut attributes);
        }
    }

    /// Whether the child of a fork gets zeros in its place, which spares both sides the copying of its pages.
    pub fn set_wiped_on_fork(&self, is_wiped: bool) {
        let advice = if is_wiped { libc::MADV_WIPEONFORK } else { libc::MADV_KEEPONFORK };
        // SAFETY: advice on our own mapping.
        unsafe { libc::madvise(self.start as *mut _, self.size, advice) };
    }

    /// Makes the addresses before `end` read-only for good. The region then starts at the next huge page.
    pub fn freeze_to(&mut self, end: usize) -> io::Result<()> {
        let size = (end - self.start).next_multiple_of(HUGE_PAGE).min(self.committed);
        // SAFETY: the range lies in our own mapping.
        checked(unsafe { libc::mprotect(self.start as *mut _, size, libc::PROT_READ) })?;
        *self = Region { start: self.start + size, size: self.size - size, committed: self.committed - size };
        Ok(())
    }

    /// Makes all but the first `guard` bytes usable, for a stack.
    pub fn commit_all_after(&self, guard: usize) -> io::Result<()> {
        self.allow_access(guard.min(self.size), self.size)
    }

    fn allow_access(&self, from: usize, to: usize) -> io::Result<()> {
        let access = libc::PROT_READ | libc::PROT_WRITE;
        // SAFETY: the range lies in our own mapping.
        checked(unsafe { libc::mprotect((self.start + from) as *mut _, to - from, access) }).map(drop)
    }

    /// Gives back the memory past the first `kept` bytes.
    ///
    /// # Safety
    /// It holds nothing live.
    pub unsafe fn release_after(&mut self, kept: usize) {
        let kept = kept.next_multiple_of(HUGE_PAGE);
        if self.committed > kept {
            let (start, size) = ((self.start + kept) as *mut _, self.committed - kept);
            // SAFETY: the range lies in our own mapping and is dead. Linux frees it at once on this advice.
            unsafe {
                libc::madvise(start, size, libc::MADV_DONTNEED);
                libc::mprotect(start, size, libc::PROT_NONE);
            }
            self.committed = kept;
        }
    }
}
