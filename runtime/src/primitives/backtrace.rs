//! Backtraces, and what an exception carries for its report.
//!
//! Programs build and match an exception as a struct of two fields, so there is no third to declare. One with *details* is
//! an object that simply has a third, which no generated code reads.

use super::properties::{EXTERNAL, FRESH, READS};
use super::{Primitive, primitive};
use crate::backtrace::{self, Callers};
use crate::heap::objects;
use crate::io::exit::exit_with_details;
use crate::value::Value;

const EXCEPTION_FIELDS: usize = 2;

pub(super) fn primitives() -> Vec<Primitive> {
    // SAFETY: only the CPS translation calls it, with its own handler stack and frame.
    let callers = |handlers: Value, frame: Value| unsafe { backtrace::callers(handlers, frame.word()) };
    vec![
        primitive("backtrace/callers", READS.allocating(), callers),
        primitive("backtrace/fail", EXTERNAL.failing().cold(), |message: &str, callers: Callers| -> Value {
            exit_with_details(&[message, "\n"], || backtrace::report(&callers), 1)
        }),
        primitive("backtrace/with-details", FRESH.allocating_little(), |exception: Value, details: Value| {
            match exception.plain_fields() {
                [message, cause, ..] => objects::construct(0, &[*message, *cause, details]),
                _ => exception,
            }
        }),
        primitive("backtrace/details", READS.allocating_little(), |exception: Value| {
            exception.plain_fields().get(EXCEPTION_FIELDS).copied()
        }),
    ]
}
