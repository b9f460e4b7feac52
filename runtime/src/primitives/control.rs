//! The handler stack's operations, as generated code and `std/core/hnd` call them.

use super::properties::{EXTERNAL, FRESH, PURE, READS, WRITES};
use super::{Primitive, primitive};
use crate::control::handlers::{Hook, Node, Resumption};
use crate::control::interrupt::Interrupt;
use crate::current::Part;
use crate::heap::Heap;
use crate::io::exit::die_of_signal;
use crate::value::Value;

pub(super) fn primitives() -> Vec<Primitive> {
    let push = |parent: Node, tag: usize, continuation: Value, base: Value, payload: Value| {
        // SAFETY: only the CPS translation calls it, with the operands of a node that it does not build inline.
        unsafe { parent.push(tag as u16, continuation, base, payload) }
    };
    // SAFETY: only the CPS translation calls it, with the stack of an operation and the handler that it found there.
    let save_variables = |top: Node, handler: Node| unsafe { top.save_variables(handler) };
    // SAFETY: only the CPS translation calls it, with the base of the code that resumes.
    let relink = |resumption: Resumption, stack: Node, base: Value| unsafe { resumption.relink(stack, base) };
    vec![
        primitive("control/push", FRESH.allocating_little().failing(), push),
        primitive("control/find-instance", PURE, Node::find_instance),
        primitive("control/save-variables", READS.allocating().cold(), save_variables),
        primitive("control/restore-variables", WRITES.cold(), Resumption::restore_variables),
        primitive("control/forget-variables", WRITES, Resumption::forget_variables),
        primitive("control/relink", WRITES.allocating().failing().cold(), relink),
        primitive("control/node-of", PURE.failing(), Node::node_of),
        primitive("control/hook-of", PURE, Hook::function),
        primitive("control/top-marker", PURE, Node::marker),
        primitive("control/nearest-finalizer", PURE.allocating_little(), Node::nearest_finalizer),
        primitive("control/initializers", PURE.allocating(), Resumption::initializers),
        primitive("control/handler-of", PURE, |resumption: Resumption| resumption.handler().marker()),
        primitive("control/count-capture", WRITES, || Heap::with(|heap| heap.statistics.captures += 1)),
        primitive("control/on-interrupt", EXTERNAL, |code: Value| Interrupt::with(|own| own.code = code.word())),
        primitive("control/die-of-signal", EXTERNAL.failing().cold(), || -> Value { die_of_signal() }),
        primitive("control/has-hooks", PURE, Resumption::has_hooks),
    ]
}
