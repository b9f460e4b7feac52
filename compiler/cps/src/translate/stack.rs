//! Nodes of the handler stack, masks, and the primitives of `std/core/hnd`.

use tancho_core::{Control, Expr, Mask, Operator, SourcePosition};
use tancho_runtime::control::handlers::{self, EVIDENCE, NodeKind, PARENT, PAYLOAD, WEIGHT};

use super::builder::{Builder, Destination};
use super::call::{Convention, Prepared};
use super::support::Support;
use super::{Job, Mode};
use crate::analysis::rep_of;
use tancho_flow::{Atom, Instruction, Op, Rep};

/// With more effects than this, the runtime copies the evidence.
const MOST_INLINE_EVIDENCE: usize = 12;

impl<'core> Builder<'_, 'core> {
    pub fn base(&mut self) -> Atom {
        self.define(Rep::Immediate, Op::Base, [])
    }

    pub fn evidence(&mut self, node: impl Into<Atom>, effect: usize) -> Atom {
        self.load(node, EVIDENCE + effect)
    }

    /// A new node on the present stack. One that control can be passed to has a continuation and a base.
    pub fn node(&mut self, kind: NodeKind, effect: usize, payload: Atom, target: Option<[Atom; 2]>) -> Atom {
        self.node_seeing(self.stack.into(), kind, effect, payload, target)
    }

    /// Like [`Builder::node`], with the evidence of `seen`.
    pub fn node_seeing(
        &mut self,
        seen: Atom,
        kind: NodeKind,
        effect: usize,
        payload: Atom,
        target: Option<[Atom; 2]>,
    ) -> Atom {
        let (parent, [continuation, base]) = (self.stack.into(), target.unwrap_or([Atom::UNIT; 2]));
        let must_search = kind == NodeKind::Mask
            && self.analysis.effects.values().any(|each| each.index == effect && each.has_mask_behind);
        if must_search || self.analysis.has_other_effects || self.analysis.effects.len() > MOST_INLINE_EVIDENCE {
            return self
                .runtime("control/push", &[parent, Atom::small(kind.tag(effect).into()), continuation, base, payload]);
        }
        let mut weight = self.load_word(parent, WEIGHT);
        if kind.weight() != 0 {
            weight = self.operator(Operator::WordAdd, vec![weight, Atom::Word(kind.weight() << 1)]);
        }
        let mut fields = vec![parent, continuation, base, payload, weight];
        fields.extend((0..self.analysis.effects.len()).map(|index| match kind {
            NodeKind::Handler if index == effect => Atom::Itself,
            NodeKind::Mask if index == effect => {
                let hidden = self.evidence(seen, effect);
                let below = self.load(hidden, PARENT);
                self.evidence(below, effect)
            }
            _ => self.evidence(seen, index),
        }));
        self.allocate(kind.tag(effect), fields)
    }

    pub fn set_stack(&mut self, stack: Atom) {
        self.assign(self.stack, stack);
    }

    /// Tells the runtime the present stack, whose finalizers may differ from those of the last. A signal runs them.
    pub fn note_finalizers(&mut self) -> Atom {
        if self.hooks().is_some() {
            self.emit(Instruction::new(Op::NoteStack, [self.stack.into()]));
        }
        Atom::UNIT
    }

    /// The same after the nodes between these two have left the stack or come back to it.
    pub fn note_moved_finalizers(&mut self, top: Atom, handler: Atom) {
        if self.hooks().is_some() {
            let operands = self.hooks_between(top, handler);
            self.choose(Operator::WordLess, &operands, |_| Atom::UNIT, Self::note_finalizers);
        }
    }

    pub fn pop(&mut self) {
        let parent = self.load(self.stack, PARENT);
        self.set_stack(parent);
    }

    pub fn value_under(&mut self, node: Atom, body: &'core Expr) -> Atom {
        self.set_stack(node);
        self.pushed += 1;
        let value = self.gathered(rep_of(&body.ty()), |this, destination| this.deliver(body, destination));
        self.pushed -= 1;
        self.pop();
        value
    }

    /// Direct code has its own copy of the stack pointer, so it need not pop before it returns.
    pub fn under(&mut self, node: Atom, body: &'core Expr, destination: Destination) {
        if (self.mode, destination) == (Mode::Direct, Destination::Return) {
            self.set_stack(node);
            self.pushed += 1;
            self.deliver(body, destination);
            self.pushed -= 1;
        } else {
            let value = self.value_under(node, body);
            self.give(value, destination);
        }
    }

    pub fn mask(&mut self, mask: &'core Mask, destination: Destination) {
        let Some(effect) = mask.label.name().and_then(|name| self.analysis.effects.get(&name)) else {
            return self.deliver(&mask.body, destination);
        };
        let node =
            self.node(if mask.behind { NodeKind::MaskBehind } else { NodeKind::Mask }, effect.index, Atom::UNIT, None);
        self.under(node, &mask.body, destination);
    }

    /// Drops the native frames above a node, and calls `support` with that node and an argument.
    pub fn unwind(&mut self, node: Atom, support: Support, argument: Atom) {
        let (base, callee) = (self.load_word(node, handlers::BASE), self.code(Job::Support(support)));
        let call = [callee, node, self.convert(argument, Rep::Value)];
        // Dropping frames makes the processor mispredict later returns, so it pays to see whether there are any.
        if self.returns.is_uniform() {
            let operands = [base, self.base()];
            let is_deeper = self.branch(Operator::WordEqual, &operands);
            self.finish(Op::TailCall, call, []);
            self.current = is_deeper;
        }
        self.finish(Op::Unwind, [base].into_iter().chain(call), []);
    }

    pub fn control(
        &mut self,
        control: Control,
        written: &'core [Expr],
        position: &SourcePosition,
        destination: Destination,
    ) {
        let (arguments, stack) = (self.values(written), self.stack.into());
        let mode = self.mode_for(|| self.analysis.control_may_capture(control, written));
        let support = match control {
            Control::CurrentStack => {
                let copy = self.snapshot(stack);
                return self.give(copy, destination);
            }
            Control::Callers => {
                let callers = self.callers(position);
                return self.give(callers, destination);
            }
            Control::Escape => {
                let node = self.runtime("control/node-of", &[stack, arguments[0]]);
                return self.unwind(node, Support::Escape, arguments[1]);
            }
            Control::CallBelow => {
                let owner = self.runtime("control/node-of", &[stack, arguments[0]]);
                let (payload, below) = (self.load(owner, PAYLOAD), self.load(owner, PARENT));
                let node = self.node_seeing(below, NodeKind::Clause, handlers::NO_EFFECT, payload, None);
                self.set_stack(node);
                let call = self.closure_call(arguments[1], Vec::new(), mode);
                let result = self.call(call.at(position));
                self.pop();
                return self.give(result, destination);
            }
            Control::WithFinalizer => Support::WithHook(NodeKind::Finally),
            Control::WithInitializer => Support::WithHook(NodeKind::Initially),
            Control::ResumeWith => Support::ResumeWith { keeps_handler: true },
            Control::ResumeWithoutHandler => Support::ResumeWith { keeps_handler: false },
        };
        let convention = if mode == Mode::Cps { Convention::Cps } else { Convention::CpsAboveBase };
        let call = Prepared::new(self.code(Job::Support(support)), None, arguments, convention);
        self.call_to(call.at(position), destination);
    }
}
