//! Output, traces, and ending the program.

use std::fs;
use std::sync::atomic::{AtomicBool, Ordering};

use super::properties::{PURE, WRITES};
use super::{Primitive, primitive};
use crate::io::output;
use crate::process;
use crate::value::{Value, is_raw};

static IS_TRACING: AtomicBool = AtomicBool::new(true);

pub(super) fn primitives() -> Vec<Primitive> {
    vec![
        primitive("console/print", WRITES.failing(), |text: &str| output::print(&[text])),
        primitive("console/print-line", WRITES.failing(), |text: &str| output::print(&[text, "\n"])),
        primitive("console/print-error-line", WRITES.failing(), |text: &str| output::print_error(&[text, "\n"])),
        primitive("console/fail", WRITES.failing().cold(), |message: &str| -> () { process::fail(message) }),
        primitive("console/trace", WRITES.failing(), |text: &str| {
            if IS_TRACING.load(Ordering::Relaxed) {
                output::print_error(&[text, "\n"]);
            }
        }),
        primitive("console/stop-tracing", WRITES, || IS_TRACING.store(false, Ordering::Relaxed)),
        primitive("console/describe", PURE.allocating_little(), describe),
        primitive("console/breakpoint", WRITES.failing().cold(), breakpoint),
    ]
}

/// Values do not carry their types, so this is all that can be said of one.
fn describe(value: Value) -> String {
    if !value.is_object() {
        format!("immediate {}", value.as_small())
    } else if is_raw(value.header()) {
        format!("{} words of data", value.size())
    } else {
        format!("constructor {} with {} fields", value.tag(), value.size())
    }
}

/// Without a debugger the signal would end the program.
fn breakpoint() {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    if status.lines().filter_map(|line| line.strip_prefix("TracerPid:")).any(|tracer| tracer.trim() != "0") {
        output::flush();
        // SAFETY: raising a signal touches no memory.
        unsafe { libc::raise(libc::SIGTRAP) };
    }
}
