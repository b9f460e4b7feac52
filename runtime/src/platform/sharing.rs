//! What a forked worker shares with its parent, and what it must not.

use std::fs::File;
use std::io;
use std::os::fd::{AsRawFd, FromRawFd, RawFd};
use std::sync::LazyLock;
use std::sync::atomic::AtomicU64;

use super::{Stream, checked};

/// How many threads of this process can run at once.
pub fn cores() -> usize {
    static CORES: LazyLock<usize> = LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));
    *CORES
}

/// Zeros that stay common to both sides of every later fork. They are never freed.
pub(crate) fn shared_words(count: usize) -> io::Result<&'static [AtomicU64]> {
    let (access, flags) = (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_SHARED | libc::MAP_ANONYMOUS);
    // SAFETY: a new mapping disturbs no other, and its zeros are aligned and valid atomics.
    unsafe {
        let start = libc::mmap(std::ptr::null_mut(), count * size_of::<u64>(), access, flags, -1, 0);
        if start == libc::MAP_FAILED {
            return Err(io::Error::last_os_error());
        }
        Ok(std::slice::from_raw_parts(start.cast(), count))
    }
}

/// A file without a name, in memory. Only Linux offers this.
pub(crate) fn memory_file() -> io::Result<File> {
    // SAFETY: the descriptor is new, so the file is its only owner.
    unsafe { Ok(File::from_raw_fd(checked(libc::memfd_create(c"tancho".as_ptr(), libc::MFD_CLOEXEC))?)) }
}

/// Frees the pages that lie wholly in a part of such a file.
pub(crate) fn discard(file: &File, offset: u64, length: u64) {
    let mode = libc::FALLOC_FL_PUNCH_HOLE | libc::FALLOC_FL_KEEP_SIZE;
    // SAFETY: it changes only the file. If it fails, the pages stay.
    unsafe { libc::fallocate(file.as_raw_fd(), mode, offset as i64, length as i64) };
}

/// Makes a write to a full pipe fail instead of waiting.
pub(crate) fn never_block(pipe: &impl AsRawFd) -> io::Result<()> {
    // SAFETY: it only sets a flag of an open descriptor.
    checked(unsafe { libc::fcntl(pipe.as_raw_fd(), libc::F_SETFL, libc::O_NONBLOCK) }).map(drop)
}

/// Silences the standard streams, and closes all other descriptors but these. A copy in a child would keep a socket or
/// a pipe open after the parent has closed it. It needs Linux 5.9.
///
/// # Safety
/// No owner of another descriptor is used or dropped afterwards.
pub(crate) unsafe fn keep_only(mut kept: [RawFd; 2]) -> io::Result<()> {
    let nothing = File::options().read(true).write(true).open("/dev/null")?;
    [Stream::Input, Stream::Output, Stream::Error].into_iter().try_for_each(|stream| stream.redirect(&nothing))?;
    drop(nothing);
    kept.sort_unstable();
    let gaps = [(libc::STDERR_FILENO, kept[0]), (kept[0], kept[1]), (kept[1], RawFd::MAX)];
    for (below, above) in gaps.into_iter().filter(|(below, above)| below + 1 < *above) {
        // SAFETY: the caller's promise.
        checked(unsafe { libc::syscall(libc::SYS_close_range, below + 1, above - 1, 0) } as libc::c_int)?;
    }
    Ok(())
}
