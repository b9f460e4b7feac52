//! The handler stack: a linked list of immutable nodes on the heap.
//!
//! Each node ends with evidence: for each effect of the program, the innermost handler node. An operation therefore
//! finds its handler with one load. Generated code pushes handlers and resumes the simple cases inline. This module
//! has the layout that both sides use, and the cases that walk the list.

use crate::heap;
use crate::state::Global;
use crate::value::{Value, header};

/// The node below.
pub const PARENT: usize = 0;
/// Where the result of the handled action goes.
pub const CONTINUATION: usize = 1;
/// The native frame to unwind to before using the continuation.
pub const BASE: usize = 2;
/// What the node holds; see [`NodeKind`].
pub const PAYLOAD: usize = 3;
/// The sum of [`NodeKind::weight`] over the stack. Equal sums at two nodes mean that nothing between needs attention.
pub const WEIGHT: usize = 4;
pub const EVIDENCE: usize = 5;

/// The weight of a finalizer or initializer. Less than this between two nodes means only variables.
pub const HOOK_WEIGHT: i64 = 1 << 31;

/// Fields of a resumption, which is also a closure with two entries.
pub mod resumption {
    pub const CONTINUATION: usize = 2;
    /// The handler stack at the operation.
    pub const TOP: usize = 3;
    pub const HANDLER: usize = 4;
    /// Captured variables, each followed by its value, or an immediate.
    pub const VARIABLES: usize = 5;
    /// Only in that of a raw clause or a shallow handler. The payload of the spent node under which it resumes without
    /// its handler, or an immediate if no return clause is to run then.
    pub const RETURNING: usize = 6;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum NodeKind {
    /// Holds the code of the return clause, the direct and the CPS code of each operation, and what they capture.
    Handler,
    Mask,
    MaskBehind,
    /// A clause runs in place above it, and sees what its handler saw. Holds that handler's clauses.
    Clause,
    /// Holds the cell of a `var`.
    Variable,
    /// Holds a return clause and the finalizer.
    Finally,
    /// Holds a return clause and the initializer.
    Initially,
    /// What is left of a handler after a shallow resumption: its continuation, and perhaps its return clause.
    Spent,
}

const KIND_BITS: u32 = 3;
/// The most effects that a program may handle.
pub const MOST_EFFECTS: usize = (1 << (u16::BITS - KIND_BITS)) - 1;
/// The effect of a clause node under which an initializer runs.
pub const NO_EFFECT: usize = MOST_EFFECTS;
/// The bytes of a node in a program with that many effects.
pub(crate) const LARGEST_NODE: usize = heap::object_bytes(header(0, EVIDENCE + MOST_EFFECTS));

impl NodeKind {
    pub fn tag(self, effect: usize) -> u16 {
        (effect as u16) << KIND_BITS | self as u16
    }

    pub fn weight(self) -> i64 {
        match self {
            NodeKind::Variable => 1,
            NodeKind::Finally | NodeKind::Initially => HOOK_WEIGHT,
            _ => 0,
        }
    }
}

impl Value {
    fn kind(self) -> NodeKind {
        use NodeKind::*;
        [Handler, Mask, MaskBehind, Clause, Variable, Finally, Initially, Spent][self.tag() as usize % (1 << KIND_BITS)]
    }

    fn effect(self) -> usize {
        (self.tag() >> KIND_BITS) as usize
    }

    fn parent(self) -> Value {
        self.field(PARENT)
    }

    fn evidence(self, effect: usize) -> Value {
        self.field(EVIDENCE + effect)
    }

    /// The bottom node is its own parent, and stands as evidence for every effect.
    fn is_bottom(self) -> bool {
        self.parent() == self
    }

    /// The nodes from this one down to `bottom`, which is left out.
    fn nodes_above(self, bottom: Value) -> impl Iterator<Item = Value> {
        std::iter::successors(Some(self), |node| Some(node.parent())).take_while(move |node| *node != bottom)
    }
}

/// The innermost visible handler of `effect` that has these clauses, or else the bottom node.
pub(crate) fn find_instance(stack: Value, effect: usize, clauses: Value) -> Value {
    let mut handler = stack.evidence(effect);
    while handler.field(PAYLOAD) != clauses && !handler.is_bottom() {
        handler = handler.parent().evidence(effect);
    }
    handler
}

/// The node whose clause or initializer runs above a clause node.
fn owner(parent: Value, effect: usize, payload: Value) -> Value {
    if effect == NO_EFFECT { node_of(parent, payload) } else { find_instance(parent, effect, payload) }
}

/// The handler that an operation reaches from `node` under one more mask.
fn masked_handler(mut node: Value, effect: usize) -> Value {
    let mut skips = 1;
    while !node.is_bottom() {
        match node.kind() {
            NodeKind::Clause => node = owner(node.parent(), node.effect(), node.field(PAYLOAD)),
            _ if node.effect() != effect => {}
            NodeKind::Handler if skips == 0 => break,
            NodeKind::Handler => skips -= 1,
            NodeKind::Mask => skips += 1,
            NodeKind::MaskBehind if skips > 0 => skips += 1,
            _ => {}
        }
        node = node.parent();
    }
    node
}

#[inline(always)]
pub(crate) fn push(parent: Value, tag: u16, continuation: Value, base: Value, payload: Value) -> Value {
    let node = heap::allocate(header(tag, parent.size()));
    let (kind, effect) = (node.kind(), node.effect());
    let weight = Value::small(parent.field(WEIGHT).as_small() + kind.weight());
    for (index, field) in [parent, continuation, base, payload, weight].into_iter().enumerate() {
        node.initialize(index, field);
    }
    let seen = if kind == NodeKind::Clause { owner(parent, effect, payload).parent() } else { parent };
    for index in EVIDENCE..parent.size() {
        node.initialize(index, seen.field(index));
    }
    match kind {
        NodeKind::Handler => node.initialize(EVIDENCE + effect, node),
        NodeKind::Mask => node.initialize(EVIDENCE + effect, masked_handler(parent, effect)),
        _ => {}
    }
    node
}

/// The variables between an operation and its handler, each followed by its value.
pub(crate) fn save_variables(top: Value, handler: Value) -> Value {
    let count = ((top.field(WEIGHT).as_small() - handler.field(WEIGHT).as_small()) % HOOK_WEIGHT) as usize;
    let saved = heap::allocate(header(0, 2 * count));
    let variables = top.nodes_above(handler).filter(|node| node.kind() == NodeKind::Variable);
    for (index, cell) in variables.map(|node| node.field(PAYLOAD)).enumerate() {
        saved.initialize(2 * index, cell);
        saved.initialize(2 * index + 1, cell.field(0));
    }
    saved
}

pub(crate) fn restore_variables(resumption: Value) {
    let saved = resumption.field(resumption::VARIABLES);
    if saved.is_object() {
        saved.fields().chunks_exact(2).for_each(|pair| pair[0].assign(0, pair[1]));
    }
}

/// Restores the variables of a resumption, and copies the nodes that it captured above its handler onto `stack`.
pub(crate) fn relink(resumption: Value, stack: Value, base: Value) -> Value {
    let copy =
        |parent: Value, node: Value| push(parent, node.tag(), node.field(CONTINUATION), base, node.field(PAYLOAD));
    let (top, handler) = (resumption.field(resumption::TOP), resumption.field(resumption::HANDLER));
    restore_variables(resumption);
    if top != handler && top.parent() == handler {
        return copy(stack, top);
    }
    static CAPTURED: Global<Vec<Value>> = Global::new(Vec::new());
    CAPTURED.with(|captured| {
        captured.extend(top.nodes_above(handler));
        captured.drain(..).rev().fold(stack, copy)
    })
}

/// The innermost node that holds `marker`. A finalizer's resumption can outlive the handler that it was leaving for.
pub(crate) fn node_of(stack: Value, marker: Value) -> Value {
    let mut nodes = stack.nodes_above(Value::UNIT).take_while(|node| !node.is_bottom());
    let found = nodes.find(|node| node.field(PAYLOAD) == marker && node.kind() != NodeKind::Clause);
    found.unwrap_or_else(|| {
        crate::process::fail("error: a finalizer was resumed after the handler that it ran for had ended")
    })
}

/// The markers of the nodes of one kind above `bottom`, innermost first.
pub(crate) fn markers(kind: NodeKind, stack: Value, bottom: Value) -> impl Iterator<Item = Value> {
    stack.nodes_above(bottom).filter(move |node| node.kind() == kind).map(|node| node.field(PAYLOAD))
}

/// The innermost finalizer above the node that holds `marker`.
pub(crate) fn nearest_finalizer(stack: Value, marker: Value) -> Option<Value> {
    let is_target =
        |node: &Value| node.is_bottom() || (node.field(PAYLOAD) == marker && node.kind() != NodeKind::Clause);
    let mut nodes = stack.nodes_above(Value::UNIT).take_while(|node| !is_target(node));
    nodes.find(|node| node.kind() == NodeKind::Finally).map(|node| node.field(PAYLOAD))
}
