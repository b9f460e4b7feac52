//! What the code of `tancho repl` and `tancho bench` calls.

use super::Measurement;
use super::properties::{EXTERNAL, READS, WRITES};
use super::{Primitive, primitive};
use crate::current::Part;
use crate::heap::kept;
use crate::value::Value;

pub(super) fn primitives() -> Vec<Primitive> {
    vec![
        primitive("tools/read-kept", READS.failing(), kept::read),
        primitive("tools/keep", EXTERNAL, kept::write),
        primitive("tools/measure-again", EXTERNAL.allocating_little(), || Measurement::with(Measurement::again)),
        primitive("tools/use", WRITES, |_: Value| ()),
    ]
}
