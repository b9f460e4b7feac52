//! Output, traces, and ending the program.

use super::Surroundings;
use super::properties::{EXTERNAL, PURE};
use super::{Primitive, primitive};
use crate::current::Part;
use crate::io::{exit, output};
use crate::platform::system;
use crate::value::Value;

pub(super) fn primitives() -> Vec<Primitive> {
    vec![
        primitive("console/print", EXTERNAL.failing(), |text: &str| output::print(&[text])),
        primitive("console/print-line", EXTERNAL.failing(), |text: &str| output::print(&[text, "\n"])),
        primitive("console/print-error", EXTERNAL.failing(), |text: &str| output::print_error(&[text])),
        primitive("console/exit", EXTERNAL.failing().cold(), |status: isize| -> Value {
            exit::exit(u8::try_from(status).unwrap_or(u8::MAX).into())
        }),
        primitive("console/fail", EXTERNAL.failing().cold(), |message: &str| -> () { exit::fail(message) }),
        primitive("console/trace", EXTERNAL.failing(), |text: &str| {
            if Surroundings::with(|surroundings| surroundings.is_tracing) {
                output::print_error(&[text, "\n"]);
            }
        }),
        primitive("console/stop-tracing", EXTERNAL, || {
            Surroundings::with(|surroundings| surroundings.is_tracing = false)
        }),
        primitive("console/describe", PURE.allocating_little(), describe),
        primitive("console/breakpoint", EXTERNAL.failing().cold(), breakpoint),
    ]
}

/// Values do not carry their types, so this is all that can be said of one.
fn describe(value: Value) -> String {
    match value.shape() {
        None => format!("immediate {}", value.as_small()),
        Some(shape) if shape.is_raw() => format!("{} words of data", shape.size()),
        Some(shape) => format!("constructor {} with {} fields", shape.tag(), shape.size()),
    }
}

fn breakpoint() {
    if system::is_debugged() {
        output::flush();
        system::stop_in_debugger();
    }
}
