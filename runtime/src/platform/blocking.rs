//! Reading and writing a descriptor that may be non-blocking.
//!
//! That mode belongs to the open file, which other processes share. Any of them may set it at any time, and may count on
//! it, so it is left alone, and `poll` does the waiting.

use std::io::{self, Read, Write};
use std::os::fd::RawFd;
use std::time::Duration;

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
