//! Running work in a child, for its output and within a time limit.

use std::fs::File;
use std::io::{self, PipeReader, Read};
use std::os::fd::AsRawFd;
use std::process::ExitStatus;
use std::thread::sleep;
use std::time::{Duration, Instant};

use super::child;
use crate::io::exit::fail;
use crate::io::output;
use crate::platform::processes::{self, SHORT_PAUSE};
use crate::platform::{Blocking, Stream};

/// The processes that a child has started may keep its output open, so its own end has to be looked for this often.
const LOOK_INTERVAL: Duration = Duration::from_millis(10);

pub struct Captured {
    /// The end of what it wrote to standard output and standard error.
    pub output: Vec<u8>,
    /// Absent if the time ran out.
    pub status: Option<ExitStatus>,
}

/// Runs `action` in a child without input, and keeps the `longest` last bytes of its output.
///
/// What the child starts in the background is not waited for. If the time runs out, it is killed with the child.
pub fn run(action: impl FnOnce() -> u8, longest: usize, time: Option<Duration>) -> io::Result<Captured> {
    let ((mut reader, writer), nothing) = (io::pipe()?, File::open("/dev/null")?);
    let deadline = time.map(|time| Instant::now() + time);
    let mut child = child::spawn(move || {
        let streams = [Stream::Output, Stream::Error];
        let redirected = streams.into_iter().try_for_each(|stream| stream.redirect(&writer));
        if let Err(error) = redirected.and_then(|()| Stream::Input.redirect(&nothing)) {
            fail(&format!("error: {error}"));
        }
        drop((writer, nothing));
        if deadline.is_some() {
            output::stop_buffering();
            // If the system refuses, a time-out kills only the child and its own children.
            let _ = processes::adopt_orphans();
        }
        action()
    })?;
    let mut output = Vec::new();
    let status = loop {
        let is_news = Blocking(reader.as_raw_fd()).is_readable(LOOK_INTERVAL);
        if is_news && read_waiting(&mut reader, &mut output, longest)? == 0 {
            // The pipe is closed, so the child is about to end.
            sleep(SHORT_PAUSE);
        }
        child = match child.poll()? {
            Ok(status) => break Some(status),
            Err(child) if deadline.is_some_and(|deadline| Instant::now() >= deadline) => {
                child.kill_with_descendants()?;
                break None;
            }
            Err(child) => child,
        };
    };
    read_waiting(&mut reader, &mut output, longest)?;
    Ok(Captured { output, status })
}

/// Reads only what is in the pipe now, since a writer may never stop.
fn read_waiting(reader: &mut PipeReader, output: &mut Vec<u8>, longest: usize) -> io::Result<usize> {
    let waiting = Blocking(reader.as_raw_fd()).waiting_bytes()?;
    let count = reader.take(waiting as u64).read_to_end(output)?;
    output.drain(..output.len().saturating_sub(longest));
    Ok(count)
}
