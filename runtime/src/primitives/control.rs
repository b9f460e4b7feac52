//! The handler stack's operations, as generated code and `std/core/hnd` call them.

use super::properties::{FRESH, PURE, READS, WRITES};
use super::{Primitive, primitive};
use crate::control::handlers::{self, NodeKind, resumption};
use crate::value::Value;

pub(super) fn primitives() -> Vec<Primitive> {
    vec![
        primitive(
            "control/push",
            FRESH.allocating_little().failing(),
            |parent: Value, tag: usize, continuation: Value, base: Value, payload: Value| {
                handlers::push(parent, tag as u16, continuation, base, payload)
            },
        ),
        primitive("control/find-instance", PURE, handlers::find_instance),
        primitive("control/save-variables", READS.allocating().cold(), handlers::save_variables),
        primitive("control/restore-variables", WRITES.cold(), handlers::restore_variables),
        primitive("control/forget-variables", WRITES, |captured: Value| {
            captured.assign(resumption::VARIABLES, Value::UNIT)
        }),
        primitive("control/relink", WRITES.allocating().failing().cold(), handlers::relink),
        primitive("control/node-of", PURE.failing(), handlers::node_of),
        primitive("control/hook-of", PURE, |marker: Value| marker.field(1)),
        primitive("control/top-marker", PURE, |stack: Value| stack.field(handlers::PAYLOAD)),
        primitive("control/nearest-finalizer", PURE.allocating_little(), handlers::nearest_finalizer),
        primitive("control/initializers", PURE.allocating(), |captured: Value| {
            let [top, handler] = [resumption::TOP, resumption::HANDLER].map(|field| captured.field(field));
            handlers::markers(NodeKind::Initially, top, handler)
                .fold(Value::UNIT, |inner, marker| Value::construct(1, &[marker, inner]))
        }),
        primitive("control/handler-of", PURE, |captured: Value| {
            captured.field(resumption::HANDLER).field(handlers::PAYLOAD)
        }),
        primitive("control/count-capture", WRITES, || crate::heap::HEAP.with(|heap| heap.statistics.captures += 1)),
        primitive("control/has-hooks", PURE, |captured: Value| {
            let weight = |field: usize| captured.field(field).field(handlers::WEIGHT).as_small();
            weight(resumption::TOP) - weight(resumption::HANDLER) >= handlers::HOOK_WEIGHT
        }),
    ]
}
