//! Running a program in a process of its own, which may crash or never end.

use std::io::Read;
use std::os::fd::AsRawFd;
use std::panic::AssertUnwindSafe;
use std::time::Duration;

/// What `action` prints and how it ends, in a process of its own. `None` if it runs out of processor time.
pub fn observe(limit: Duration, action: impl FnOnce()) -> Option<String> {
    let (mut reader, writer) = std::io::pipe().unwrap();
    // SAFETY: the only other thread waits for this one, and the child ends without returning.
    let child = unsafe { libc::fork() };
    if child == 0 {
        // Printing a backtrace would use up the time, and so hide the panic.
        std::panic::set_hook(Box::new(|panic| eprintln!("{panic}")));
        let time = libc::timeval { tv_sec: limit.as_secs() as i64, tv_usec: limit.subsec_micros().into() };
        // SAFETY: these calls change only the child's own descriptors and timer.
        unsafe {
            libc::dup2(writer.as_raw_fd(), libc::STDOUT_FILENO);
            libc::dup2(writer.as_raw_fd(), libc::STDERR_FILENO);
            libc::setitimer(
                libc::ITIMER_PROF,
                &libc::itimerval { it_interval: time, it_value: time },
                std::ptr::null_mut(),
            );
            libc::_exit(std::panic::catch_unwind(AssertUnwindSafe(action)).is_err().into());
        }
    }
    drop(writer);
    let (mut output, mut status) = (Vec::new(), 0);
    reader.read_to_end(&mut output).unwrap();
    // SAFETY: the child is ours.
    unsafe { libc::waitpid(child, &mut status, 0) };
    (libc::WTERMSIG(status) != libc::SIGPROF).then(|| format!("{}status {status}", String::from_utf8_lossy(&output)))
}
