//! The handler stack's operations, as generated code and `std/core/hnd` call them.

use super::{Primitive, primitive};
use crate::handlers::{self, NodeKind, resumption};
use crate::value::Value;

pub(super) fn primitives() -> Vec<Primitive> {
    vec![
        primitive("control/push", |parent: Value, tag: usize, continuation: Value, base: Value, payload: Value| {
            handlers::push(parent, tag as u16, continuation, base, payload)
        }),
        primitive("control/find-instance", handlers::find_instance),
        primitive("control/save-variables", handlers::save_variables),
        primitive("control/restore-variables", handlers::restore_variables),
        primitive("control/forget-variables", |captured: Value| captured.assign(resumption::VARIABLES, Value::UNIT)),
        primitive("control/relink", handlers::relink),
        primitive("control/node-of", handlers::node_of),
        primitive("control/hook-of", |marker: Value| marker.field(1)),
        primitive("control/top-marker", |stack: Value| stack.field(handlers::PAYLOAD)),
        primitive("control/nearest-finalizer", handlers::nearest_finalizer),
        primitive("control/initializers", |captured: Value| {
            let [top, handler] = [resumption::TOP, resumption::HANDLER].map(|field| captured.field(field));
            handlers::markers(NodeKind::Initially, top, handler)
                .fold(Value::UNIT, |inner, marker| Value::construct(1, &[marker, inner]))
        }),
        primitive("control/handler-of", |captured: Value| captured.field(resumption::HANDLER).field(handlers::PAYLOAD)),
        primitive("control/count-capture", || crate::heap::HEAP.with(|heap| heap.statistics.captures += 1)),
        primitive("control/has-hooks", |captured: Value| {
            let weight = |field: usize| captured.field(field).field(handlers::WEIGHT).as_small();
            weight(resumption::TOP) - weight(resumption::HANDLER) >= handlers::HOOK_WEIGHT
        }),
    ]
}
