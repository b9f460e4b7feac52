//! What the code of `tancho repl` and `tancho bench` calls.

use super::{Primitive, primitive};
use crate::value::Value;
use crate::{kept, measure};

pub(super) fn primitives() -> Vec<Primitive> {
    vec![
        primitive("tools/read-kept", kept::read),
        primitive("tools/keep", kept::write),
        primitive("tools/measure-again", measure::again),
        primitive("tools/use", |_: Value| ()),
    ]
}
