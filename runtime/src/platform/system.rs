//! Single facts and services of the operating system.

use std::ffi::{CStr, OsStr, c_char};
use std::os::fd::AsRawFd;
use std::os::unix::ffi::OsStrExt;
use std::sync::Once;
use std::{fs, io};

#[derive(Clone, Copy)]
pub(crate) enum Clock {
    Monotonic,
    Calendar,
}

impl Clock {
    /// In nanoseconds.
    pub fn resolution(self) -> isize {
        let clock = match self {
            Clock::Monotonic => libc::CLOCK_MONOTONIC,
            Clock::Calendar => libc::CLOCK_REALTIME,
        };
        let mut resolution = libc::timespec { tv_sec: 0, tv_nsec: 1 };
        // SAFETY: the pointer is to a local.
        unsafe { libc::clock_getres(clock, &mut resolution) };
        (resolution.tv_sec * 1_000_000_000 + resolution.tv_nsec) as isize
    }
}

/// The usual soft limit of 1,024 is too few for a server.
pub(crate) fn raise_open_file_limit() {
    static RAISED: Once = Once::new();
    RAISED.call_once(|| {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: the pointers are to a local.
        unsafe {
            if libc::getrlimit(libc::RLIMIT_NOFILE, &mut limit) == 0 {
                limit.rlim_cur = limit.rlim_max;
                libc::setrlimit(libc::RLIMIT_NOFILE, &limit);
            }
        }
    });
}

/// Gives a listening socket the longest backlog that the system allows, so that a burst of clients need not retry.
pub(crate) fn lengthen_backlog(listener: &impl AsRawFd) {
    // SAFETY: the call touches no memory.
    unsafe { libc::listen(listener.as_raw_fd(), i32::MAX) };
}

/// The file of this process, also if it has been renamed or removed since. Without Linux's `/proc`, the one that has the
/// name by which it was started.
pub fn own_file() -> io::Result<fs::File> {
    fs::File::open("/proc/self/exe").or_else(|error| {
        // SAFETY: the entry is absent, or a terminated string that is never freed.
        let name =
            unsafe { (libc::getauxval(libc::AT_EXECFN) as *const c_char).as_ref().map(|name| CStr::from_ptr(name)) };
        fs::File::open(OsStr::from_bytes(name.ok_or(error)?.to_bytes()))
    })
}

/// Whether a debugger is attached, as Linux's `/proc` has it.
pub(crate) fn is_debugged() -> bool {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    status.lines().filter_map(|line| line.strip_prefix("TracerPid:")).any(|tracer| tracer.trim() != "0")
}

/// Without a debugger this ends the process.
pub(crate) fn stop_in_debugger() {
    // SAFETY: raising a signal touches no memory.
    unsafe { libc::raise(libc::SIGTRAP) };
}

/// Writes what waits in the buffer of C's standard output.
pub(crate) fn flush_c_output() {
    unsafe extern "C" {
        static stdout: *mut libc::FILE;
    }
    // SAFETY: the C library defines the stream.
    unsafe { libc::fflush(stdout) };
}

/// Writes what waits in the buffer of any of C's files.
pub(crate) fn flush_c_files() {
    // SAFETY: null stands for all open streams.
    unsafe { libc::fflush(std::ptr::null_mut()) };
}
