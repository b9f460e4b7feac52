//! The handler stack: a linked list of immutable nodes on the heap.
//!
//! Each node ends with evidence: for each effect of the program, the innermost handler node. An operation therefore
//! finds its handler with one load. Generated code pushes handlers and resumes the simple cases inline. This module
//! has the layout that both sides use, and the cases that walk the list.
//!
//! Resuming under other handlers copies nodes. A copy shares its original's payload, so the library names a node by
//! that, and calls it a *marker*.

use crate::current::Part;
use crate::heap::{self, objects};
use crate::io::exit::fail;
use crate::value::{Value, View, header, object_bytes, view};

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
pub(crate) const LARGEST_NODE: usize = object_bytes(header(0, EVIDENCE + MOST_EFFECTS));

impl NodeKind {
    pub fn tag(self, effect: usize) -> u16 {
        (effect as u16) << KIND_BITS | self as u16
    }

    pub(crate) fn of_tag(tag: u16) -> NodeKind {
        use NodeKind::*;
        [Handler, Mask, MaskBehind, Clause, Variable, Finally, Initially, Spent][tag as usize % (1 << KIND_BITS)]
    }

    pub fn weight(self) -> i64 {
        match self {
            NodeKind::Variable => 1,
            NodeKind::Finally | NodeKind::Initially => HOOK_WEIGHT,
            _ => 0,
        }
    }
}

view! {
    /// A node, which also stands for the stack of which it is the top.
    Node
}

view! {
    /// What a clause that captures its continuation gets as `resume`.
    Resumption
}

view! {
    /// The payload of a finalizer's or an initializer's node.
    Hook
}

/// A buffer that [`Resumption::relink`] uses again.
#[derive(Default)]
pub(crate) struct CapturedNodes(Vec<Node>);

impl Node {
    #[inline(always)]
    fn get<const FIELD: usize>(self) -> Value {
        const { assert!(FIELD < EVIDENCE) };
        // SAFETY: every node has the fields before its evidence.
        unsafe { self.0.field(FIELD) }
    }

    fn tag(self) -> u16 {
        // SAFETY: a node is an object.
        unsafe { self.0.object_shape() }.tag()
    }

    /// The number of its fields. It is the same for all nodes of a stack.
    fn size(self) -> usize {
        // SAFETY: a node is an object.
        unsafe { self.0.object_shape() }.size()
    }

    fn kind(self) -> NodeKind {
        NodeKind::of_tag(self.tag())
    }

    fn effect(self) -> usize {
        (self.tag() >> KIND_BITS) as usize
    }

    fn parent(self) -> Node {
        Node(self.get::<PARENT>())
    }

    pub fn marker(self) -> Value {
        self.get::<PAYLOAD>()
    }

    fn weight(self) -> i64 {
        self.get::<WEIGHT>().as_small()
    }

    /// The node of the innermost finalizer, and its base.
    pub fn innermost_finalizer(self) -> Option<(Node, usize)> {
        self.nodes().find(|node| node.kind() == NodeKind::Finally).map(|node| (node, node.get::<BASE>().word()))
    }

    /// A stack with the same finalizers, if there are any. It drops a few nodes from the top, to keep less alive.
    pub fn down_to_hooks(self) -> Option<Node> {
        const MOST_STEPS: usize = 16;
        let is_hook = |node: &Node| node.kind().weight() == HOOK_WEIGHT;
        (self.weight() >= HOOK_WEIGHT).then(|| self.nodes().take(MOST_STEPS).find(is_hook).unwrap_or(self))
    }

    /// For a stack to which nothing will return. No operation finds a named handler in it afterwards.
    pub fn forget_payloads(self) {
        for node in std::iter::successors(Some(self), |node| Some(node.parent())).take_while(|node| !node.is_bottom()) {
            // SAFETY: a search only compares the payload, and goes on to the parent.
            unsafe { heap::assign(node.0, PAYLOAD, Value::UNIT) };
        }
    }

    /// The bottom node is its own parent, and stands as evidence for every effect.
    fn is_bottom(self) -> bool {
        self.parent() == self
    }

    /// Whether the marker names this node. A clause node has the marker of another.
    fn is_named_by(self, marker: Value) -> bool {
        self.marker() == marker && self.kind() != NodeKind::Clause
    }

    /// The nodes from this one down to `bottom`, which is left out.
    fn nodes_above(self, bottom: Node) -> impl Iterator<Item = Node> {
        std::iter::successors(Some(self), |node| Some(node.parent())).take_while(move |node| *node != bottom)
    }

    /// The nodes from this one down, without the bottom node.
    fn nodes(self) -> impl Iterator<Item = Node> {
        std::iter::successors(Some(self), |node| Some(node.parent())).take_while(|node| !node.is_bottom())
    }

    /// The innermost visible handler of `effect` that has these clauses, or else the bottom node.
    pub fn find_instance(self, effect: usize, clauses: Value) -> Node {
        assert!(effect < self.size() - EVIDENCE, "the program has no such effect");
        // SAFETY: all nodes of the stack have this field.
        let evidence = |node: Node| Node(unsafe { node.0.field(EVIDENCE + effect) });
        let mut handler = evidence(self);
        while handler.marker() != clauses && !handler.is_bottom() {
            handler = evidence(handler.parent());
        }
        handler
    }

    /// The innermost node with this marker. A finalizer's resumption can outlive the handler that it was leaving for.
    pub fn node_of(self, marker: Value) -> Node {
        let found = self.nodes().find(|node| node.is_named_by(marker));
        found.unwrap_or_else(|| fail("error: a finalizer was resumed after the handler that it ran for had ended"))
    }

    /// The marker of the innermost finalizer above the node with this marker.
    pub fn nearest_finalizer(self, marker: Value) -> Option<Value> {
        let mut above = self.nodes().take_while(|node| !node.is_named_by(marker));
        above.find(|node| node.kind() == NodeKind::Finally).map(Node::marker)
    }

    /// The node whose clause or initializer runs under a clause node that is pushed onto this stack.
    fn clause_owner(self, effect: usize, marker: Value) -> Node {
        if effect == NO_EFFECT { self.node_of(marker) } else { self.find_instance(effect, marker) }
    }

    /// The handler that an operation reaches from here under one more mask.
    fn masked_handler(self, effect: usize) -> Node {
        let (mut node, mut skips) = (self, 1);
        while !node.is_bottom() {
            match node.kind() {
                NodeKind::Clause => node = node.parent().clause_owner(node.effect(), node.marker()),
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

    /// A new node above this one.
    ///
    /// # Safety
    /// The effect in `tag` is one of the program's, and the other operands are what a node of that kind holds.
    #[inline(always)]
    pub unsafe fn push(self, tag: u16, continuation: Value, base: Value, payload: Value) -> Node {
        let (kind, effect, size) = (NodeKind::of_tag(tag), (tag >> KIND_BITS) as usize, self.size());
        let weight = Value::small(self.weight() + kind.weight());
        // A clause sees the handlers that its own handler saw.
        let seen = if kind == NodeKind::Clause { self.clause_owner(effect, payload).parent() } else { self };
        // SAFETY: all nodes of the stack have this size, and each field of the new one is filled.
        unsafe {
            let node = heap::allocate(header(tag, size));
            node.slot(PARENT).cast::<[Value; EVIDENCE]>().write([self.0, continuation, base, payload, weight]);
            (EVIDENCE..size).for_each(|index| node.initialize(index, seen.0.field(index)));
            match kind {
                NodeKind::Handler => node.initialize(EVIDENCE + effect, node),
                NodeKind::Mask => node.initialize(EVIDENCE + effect, self.masked_handler(effect).0),
                _ => {}
            }
            Node(node)
        }
    }

    /// The cells of the variables between this node and `handler`, each followed by its value.
    ///
    /// # Safety
    /// `handler` is on this stack.
    pub unsafe fn save_variables(self, handler: Node) -> Value {
        let count = ((self.weight() - handler.weight()) % HOOK_WEIGHT) as usize;
        let variables = self.nodes_above(handler).filter(|node| node.kind() == NodeKind::Variable);
        // SAFETY: the weights count exactly these variables, and a variable's payload is a cell of one field.
        unsafe {
            let saved = heap::allocate(header(0, 2 * count));
            for (index, cell) in variables.map(Node::marker).enumerate() {
                saved.initialize(2 * index, cell);
                saved.initialize(2 * index + 1, cell.field(0));
            }
            saved
        }
    }
}

impl Hook {
    /// The finalizer or the initializer. It comes after the return clause.
    pub fn function(self) -> Value {
        // SAFETY: a hook has both.
        unsafe { self.0.field(1) }
    }
}

impl Resumption {
    fn top(self) -> Node {
        // SAFETY: every resumption has this field, which holds a node.
        unsafe { Node::of(self.0.field(resumption::TOP)) }
    }

    pub fn handler(self) -> Node {
        // SAFETY: every resumption has this field, which holds a node.
        unsafe { Node::of(self.0.field(resumption::HANDLER)) }
    }

    /// Whether it has captured a finalizer or an initializer.
    pub fn has_hooks(self) -> bool {
        self.top().weight() - self.handler().weight() >= HOOK_WEIGHT
    }

    /// A list of the markers of its initializers, outermost first.
    pub fn initializers(self) -> Value {
        let found = self.top().nodes_above(self.handler()).filter(|node| node.kind() == NodeKind::Initially);
        found.fold(Value::UNIT, |inner, node| objects::cons(node.marker(), inner))
    }

    /// Gives each captured variable the value that it had at the capture.
    pub fn restore_variables(self) {
        // SAFETY: the field holds an immediate, or what `save_variables` gave.
        unsafe {
            let saved = self.0.field(resumption::VARIABLES);
            if saved.is_object() {
                saved.fields().chunks_exact(2).for_each(|pair| heap::assign(pair[0], 0, pair[1]));
            }
        }
    }

    /// Makes it leave the variables as they are when it resumes.
    pub fn forget_variables(self) {
        // SAFETY: the field may hold an immediate.
        unsafe { heap::assign(self.0, resumption::VARIABLES, Value::UNIT) }
    }

    /// Restores its variables, and copies the nodes that it captured above its handler onto `stack`.
    ///
    /// # Safety
    /// `base` is the native frame that the resumed code will run above.
    pub unsafe fn relink(self, stack: Node, base: Value) -> Node {
        // SAFETY: the operands are those of an existing node, but for the base, for which the caller vouches.
        let copy = |parent: Node, node: Node| unsafe {
            parent.push(node.tag(), node.get::<CONTINUATION>(), base, node.marker())
        };
        let (top, handler) = (self.top(), self.handler());
        self.restore_variables();
        if top != handler && top.parent() == handler {
            return copy(stack, top);
        }
        CapturedNodes::with(|captured| {
            captured.0.extend(top.nodes_above(handler));
            captured.0.drain(..).rev().fold(stack, copy)
        })
    }
}
