//! Talking to a `tancho` that goes on running, through pipes or a pseudo-terminal.

use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::{FromRawFd, OwnedFd};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

/// Only a test that fails waits so long.
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Dialogue {
    child: Child,
    input: File,
    output: Receiver<Vec<u8>>,
    unread: String,
}

impl Dialogue {
    /// Standard output and standard error arrive together.
    pub fn piped(mut command: Command) -> Dialogue {
        let (reader, writer) = std::io::pipe().unwrap();
        let mut child = command.stdout(writer.try_clone().unwrap()).stderr(writer).spawn().unwrap();
        let input = OwnedFd::from(child.stdin.take().unwrap());
        Dialogue::new(child, input.into(), reader)
    }

    pub fn in_terminal(mut command: Command) -> Dialogue {
        let size = libc::winsize { ws_row: 40, ws_col: 200, ws_xpixel: 0, ws_ypixel: 0 };
        // SAFETY: each descriptor is new and checked, and the child only makes two system calls before it starts.
        let (master, slave) = unsafe {
            let flags = libc::O_RDWR | libc::O_NOCTTY | libc::O_CLOEXEC;
            let master = libc::posix_openpt(flags);
            assert!(master >= 0 && libc::unlockpt(master) == 0 && libc::ioctl(master, libc::TIOCSWINSZ, &size) == 0);
            let mut name = [0; 64];
            assert_eq!(libc::ptsname_r(master, name.as_mut_ptr(), name.len()), 0);
            let slave = libc::open(name.as_ptr(), flags);
            assert!(slave >= 0);
            command.pre_exec(|| match libc::setsid() >= 0 && libc::ioctl(0, libc::TIOCSCTTY, 0) == 0 {
                true => Ok(()),
                false => Err(std::io::Error::last_os_error()),
            });
            (File::from_raw_fd(master), File::from_raw_fd(slave))
        };
        command.env("TERM", "xterm").stdin(slave.try_clone().unwrap()).stdout(slave.try_clone().unwrap()).stderr(slave);
        Dialogue::new(command.spawn().unwrap(), master.try_clone().unwrap(), master)
    }

    fn new(child: Child, input: File, mut source: impl Read + Send + 'static) -> Dialogue {
        let (sender, output) = channel();
        std::thread::spawn(move || {
            let mut bytes = [0; 4096];
            while let Ok(count @ 1..) = source.read(&mut bytes) {
                let _ = sender.send(bytes[..count].to_vec());
            }
        });
        Dialogue { child, input, output, unread: String::new() }
    }

    pub fn send(&mut self, text: &str) -> &mut Self {
        self.input.write_all(text.as_bytes()).unwrap();
        self
    }

    /// Whether more has come. It has not once every process that could write has ended.
    #[track_caller]
    fn receive(&mut self) -> bool {
        match self.output.recv_timeout(PATIENCE) {
            Ok(bytes) => self.unread += &String::from_utf8_lossy(&bytes),
            Err(RecvTimeoutError::Disconnected) => return false,
            Err(RecvTimeoutError::Timeout) => panic!("nothing came after {:?}", self.unread),
        }
        true
    }

    /// Waits for the text, and gives what came before it.
    #[track_caller]
    pub fn expect(&mut self, text: &str) -> String {
        while !self.unread.contains(text) {
            assert!(self.receive(), "it ended without {text:?}, after {:?}", self.unread);
        }
        let (before, after) = self.unread.split_once(text).map(|(a, b)| (a.to_owned(), b.to_owned())).unwrap();
        self.unread = after;
        before
    }

    pub fn signal(&self, signal: i32) {
        // SAFETY: the child has not been waited for, so the number is its own.
        assert_eq!(unsafe { libc::kill(self.child.id() as i32, signal) }, 0);
    }

    /// Waits until the process and all that it started have ended, and gives its status and its last output.
    #[track_caller]
    pub fn end(&mut self) -> (Option<i32>, String) {
        while self.receive() {}
        (self.child.wait().unwrap().code(), std::mem::take(&mut self.unread))
    }

    /// The same with the signal that ended it.
    #[track_caller]
    pub fn end_by_signal(&mut self) -> (Option<i32>, String) {
        let (_, output) = self.end();
        (self.child.wait().unwrap().signal(), output)
    }
}

impl Drop for Dialogue {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
