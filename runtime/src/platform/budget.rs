//! Sharing out the memory that the system allows the process.
//!
//! The stacks and the heap reserve far more addresses than most programs use. That is free, unless the process has a
//! limit: `ulimit -v` counts every reservation, and `ulimit -d` counts the stacks in full and the heap as it grows.

use std::sync::LazyLock;

use crate::current::REGION_SIZE;

const SMALLEST_STACK: usize = 256 << 10;
/// Addresses for the executable, its libraries, the program's region and a small program's compilation.
const FIXED_ADDRESSES: usize = 192 << 20;
/// Data beside the stacks and the old generation: the nursery, and what the compiler has left.
const FIXED_DATA: usize = REGION_SIZE / 2 + (32 << 20);
const ARENA_ROOM: libc::c_int = 32 << 20;

/// What reserves addresses. What their shares leave is for `malloc` and for generated code.
#[derive(Clone, Copy)]
pub enum Part {
    /// The stacks of all threads that help to generate code.
    WorkerStacks,
    CompilerStack,
    ProgramStack,
    OldGeneration,
}

fn limit(resource: libc::__rlimit_resource_t) -> Option<usize> {
    let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
    // SAFETY: the call only fills the local.
    unsafe { libc::getrlimit(resource, &mut limit) };
    (limit.rlim_cur != libc::RLIM_INFINITY).then_some(limit.rlim_cur as usize)
}

impl Part {
    /// The most bytes that it may reserve.
    pub fn addresses(self) -> usize {
        let thirty_seconds = match self {
            Part::WorkerStacks => 1,
            Part::CompilerStack => 4,
            Part::ProgramStack => 6,
            Part::OldGeneration => 16,
        };
        limit(libc::RLIMIT_AS).map_or(usize::MAX, |all| all.saturating_sub(FIXED_ADDRESSES) / 32 * thirty_seconds)
    }

    /// The size of a stack: `wanted`, or less if the heap would not get its share.
    pub fn stack(self, wanted: usize) -> usize {
        let data = limit(libc::RLIMIT_DATA).map_or(usize::MAX, |all| all / 4);
        wanted.min(data).min(self.addresses()).max(SMALLEST_STACK).next_multiple_of(SMALLEST_STACK)
    }
}

/// Whether the process has a limit on its addresses or on its data.
pub(crate) fn is_limited() -> bool {
    static IS_LIMITED: LazyLock<bool> = LazyLock::new(|| limit(libc::RLIMIT_AS).or(limit(libc::RLIMIT_DATA)).is_some());
    *IS_LIMITED
}

/// How far the old generation can count on growing under a limit on data. It may well get further.
pub(crate) fn old_data() -> usize {
    limit(libc::RLIMIT_DATA).map_or(usize::MAX, |all| (all / 2).saturating_sub(FIXED_DATA))
}

/// Sets up glibc's `malloc`, before any thread starts. It reserves 64 MiB for each thread, which is too much if addresses
/// are scarce. And it makes a system call for each page that a thread's arena grows by, unless it starts with room.
pub fn tune_malloc() {
    // SAFETY: these only set parameters of the allocator.
    unsafe {
        if limit(libc::RLIMIT_AS).is_some() {
            libc::mallopt(libc::M_ARENA_MAX, 1);
        } else if !is_limited() {
            libc::mallopt(libc::M_TOP_PAD, ARENA_ROOM);
            // Setting the one stops glibc from adjusting the other, and this is the most that it would reach.
            libc::mallopt(libc::M_MMAP_THRESHOLD, ARENA_ROOM);
        }
    }
}
