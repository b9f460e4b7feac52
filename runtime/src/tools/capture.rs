//! Running work in a child, for its output and within a time limit.

use std::fs::{self, File};
use std::io::{self, PipeReader, Read};
use std::os::fd::AsRawFd;
use std::process::ExitStatus;
use std::thread::sleep;
use std::time::{Duration, Instant};

use crate::io::output;
use crate::process;
use crate::tools::child::{Child, Stream, checked};

/// The processes that a child has started may keep its output open, so its own end has to be looked for this often.
const LOOK_INTERVAL: Duration = Duration::from_millis(10);
const SHORT_PAUSE: Duration = Duration::from_micros(200);
/// A process that may not be signalled, or that is stuck in the kernel, is given up on after so long.
const TIME_TO_DIE: Duration = Duration::from_secs(2);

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
    let mut child = Child::spawn(move || {
        let streams = [Stream::Output, Stream::Error];
        let redirected = streams.into_iter().try_for_each(|stream| stream.redirect(&writer));
        if let Err(error) = redirected.and_then(|()| Stream::Input.redirect(&nothing)) {
            process::fail(&format!("error: {error}"));
        }
        drop((writer, nothing));
        if deadline.is_some() {
            output::stop_buffering();
            // SAFETY: it only sets a flag, which makes the orphans among its descendants children of this process.
            unsafe { libc::prctl(libc::PR_SET_CHILD_SUBREAPER, 1) };
        }
        action()
    })?;
    let mut output = Vec::new();
    let status = loop {
        let is_news = is_ready(&reader, LOOK_INTERVAL);
        if is_news && read_waiting(&mut reader, &mut output, longest)? == 0 {
            // The pipe is closed, so the child is about to end.
            sleep(SHORT_PAUSE);
        }
        child = match child.poll()? {
            Ok(status) => break Some(status),
            Err(child) if deadline.is_some_and(|deadline| Instant::now() >= deadline) => {
                kill_with_descendants(child)?;
                break None;
            }
            Err(child) => child,
        };
    };
    read_waiting(&mut reader, &mut output, longest)?;
    Ok(Captured { output, status })
}

fn is_ready(reader: &PipeReader, patience: Duration) -> bool {
    let mut request = libc::pollfd { fd: reader.as_raw_fd(), events: libc::POLLIN, revents: 0 };
    // SAFETY: the pointer is to one local.
    unsafe { libc::poll(&mut request, 1, patience.as_millis() as i32) > 0 }
}

/// Reads only what is in the pipe now, since a writer may never stop.
fn read_waiting(reader: &mut PipeReader, output: &mut Vec<u8>, longest: usize) -> io::Result<usize> {
    let mut waiting: libc::c_int = 0;
    // SAFETY: this request fills one `int`.
    checked(unsafe { libc::ioctl(reader.as_raw_fd(), libc::FIONREAD, &mut waiting) })?;
    let count = reader.take(waiting as u64).read_to_end(output)?;
    output.drain(..output.len().saturating_sub(longest));
    Ok(count)
}

/// A process group would be simpler, but Ctrl-C does not reach one, and a process can leave it. Instead the child is
/// stopped and its children are killed, whose own children it then inherits, until none is left.
fn kill_with_descendants(child: Child) -> io::Result<()> {
    // SAFETY: no one has waited for the child, so its number is still its own.
    checked(unsafe { libc::kill(child.0, libc::SIGSTOP) })?;
    let (deadline, mut known) = (Instant::now() + TIME_TO_DIE, Vec::new());
    while Instant::now() < deadline {
        sleep(SHORT_PAUSE);
        let children = children_of(child.0);
        // One that has died since the last look may have left children that this look missed.
        if children == known && children.iter().all(|(_, is_dead)| *is_dead) {
            break;
        }
        for (id, _) in &children {
            // SAFETY: its parent is stopped and so does not wait for it, which keeps the number its own.
            unsafe { libc::kill(*id, libc::SIGKILL) };
        }
        known = children;
    }
    child.kill()
}

/// Each with whether it is dead.
fn children_of(parent: libc::pid_t) -> Vec<(libc::pid_t, bool)> {
    let entries = fs::read_dir("/proc").into_iter().flatten().flatten();
    let child = |entry: fs::DirEntry| {
        let id = entry.file_name().to_str()?.parse().ok()?;
        // The line is `ID (NAME) STATE PARENT ..`, where the name may hold anything.
        let line = String::from_utf8_lossy(&fs::read(entry.path().join("stat")).ok()?).into_owned();
        let mut fields = line.rsplit_once(')')?.1.split_whitespace();
        let is_dead = fields.next()? == "Z";
        (fields.next()?.parse() == Ok(parent)).then_some((id, is_dead))
    };
    entries.filter_map(child).collect()
}
