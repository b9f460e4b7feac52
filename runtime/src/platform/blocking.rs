//! Opening, reading and writing files that may make the program wait. Ctrl-C or SIGTERM ends the wait of an open or a read.
//!
//! A descriptor may be non-blocking. That mode belongs to the open file, which other processes share. Any of them may set
//! it at any time, and may count on it, so it is left alone, and `poll` does the waiting.

use std::ffi::CString;
use std::fs::File;
use std::io::{self, Read, Write};
use std::os::fd::{FromRawFd, RawFd};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::time::Duration;

/// What a file is opened for. The last two make it if it is missing.
#[derive(Clone, Copy)]
pub(crate) enum Access {
    Read,
    Overwrite,
    Append,
}

/// Opening a named pipe waits for its other end. `File::open` would go on waiting after a signal.
pub(crate) fn open(path: &Path, access: Access) -> io::Result<File> {
    let name = CString::new(path.as_os_str().as_bytes())
        .map_err(|_| io::Error::new(io::ErrorKind::InvalidInput, "file name contained an unexpected NUL byte"))?;
    let flags = match access {
        Access::Read => libc::O_RDONLY,
        Access::Overwrite => libc::O_WRONLY | libc::O_CREAT | libc::O_TRUNC,
        Access::Append => libc::O_WRONLY | libc::O_CREAT | libc::O_APPEND,
    };
    loop {
        super::termination::check()?;
        // SAFETY: the name ends in a zero.
        match super::checked(unsafe { libc::open(name.as_ptr(), flags | libc::O_CLOEXEC, 0o666 as libc::c_uint) }) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            // SAFETY: the descriptor is new, so the file is its only owner.
            outcome => return outcome.map(|descriptor| unsafe { File::from_raw_fd(descriptor) }),
        }
    }
}

/// A descriptor that waits until it is ready. It has no buffer, takes no lock and allocates nothing, so a signal handler
/// may use it.
pub struct Blocking(pub RawFd);

impl Blocking {
    pub fn input() -> Blocking {
        Blocking(libc::STDIN_FILENO)
    }

    pub fn output() -> Blocking {
        Blocking(libc::STDOUT_FILENO)
    }

    pub fn error() -> Blocking {
        Blocking(libc::STDERR_FILENO)
    }

    /// Whether a read would not wait, now or within `patience`.
    pub(crate) fn is_readable(&self, patience: Duration) -> bool {
        self.poll(libc::POLLIN, patience.as_millis() as libc::c_int)
    }

    /// Whether the other end has gone.
    pub(crate) fn is_closed(&self) -> bool {
        self.poll(0, 0)
    }

    /// How many bytes have arrived and are not yet read.
    pub(crate) fn waiting_bytes(&self) -> io::Result<usize> {
        let mut waiting: libc::c_int = 0;
        // SAFETY: this request fills one `int`.
        super::checked(unsafe { libc::ioctl(self.0, libc::FIONREAD, &mut waiting) })?;
        Ok(waiting as usize)
    }

    /// Whether one of `events`, an error or a hang-up comes in time. A negative time is endless.
    fn poll(&self, events: libc::c_short, milliseconds: libc::c_int) -> bool {
        let mut request = libc::pollfd { fd: self.0, events, revents: 0 };
        // SAFETY: the pointer is to one local.
        unsafe { libc::poll(&mut request, 1, milliseconds) > 0 }
    }

    fn when_ready(&self, events: libc::c_short, mut transfer: impl FnMut() -> isize) -> io::Result<usize> {
        loop {
            if events == libc::POLLIN {
                super::termination::check()?;
            }
            match usize::try_from(transfer()).map_err(|_| io::Error::last_os_error()) {
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => _ = self.poll(events, -1),
                outcome => return outcome,
            }
        }
    }
}

impl Read for Blocking {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        // SAFETY: the pointer and length come from one slice.
        self.when_ready(libc::POLLIN, || unsafe { libc::read(self.0, bytes.as_mut_ptr().cast(), bytes.len()) })
    }
}

impl Write for Blocking {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // SAFETY: the pointer and length come from one slice.
        self.when_ready(libc::POLLOUT, || unsafe { libc::write(self.0, bytes.as_ptr().cast(), bytes.len()) })
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
