//! The return clause, and the three kinds of clause for an operation: in place, exiting and capturing.

use tancho_core::{Clause, ClauseKind, Expr, GlobalName, Handler, Operator, Var};
use tancho_runtime::control::handlers::{HOOK_WEIGHT, NodeKind, PARENT, PAYLOAD, WEIGHT, resumption};

use super::builder::{Builder, Destination};
use super::call::{Convention, Prepared};
use super::support::Support;
use super::{Job, Mode};
use crate::analysis::ByAddress;
use tancho_flow::{Atom, Op, Rep, Role};

/// What an exit needs to know of the in-place clause that it is in.
#[derive(Clone, Copy)]
pub(super) enum RunningClause {
    /// The stack at the operation, and the handler's node.
    Direct { top: Atom, handler: Atom },
    /// A resumption may copy the nodes, so the handler is found again from the clause's own node.
    Cps { effect: usize },
}

/// Whether evaluating it early cannot be told from evaluating it after the exit.
fn is_simple(expr: &Expr) -> bool {
    match expr.erased() {
        Expr::Var(_) | Expr::Literal(_) | Expr::Global(_) | Expr::Lambda(_) => true,
        Expr::Construct(construct) => construct.fields.iter().all(is_simple),
        Expr::Let(_, value, body) => is_simple(value) && is_simple(body),
        _ => false,
    }
}

impl<'core> Builder<'_, 'core> {
    pub fn library_call(&mut self, name: GlobalName, arguments: Vec<Atom>, mode: Mode) -> Prepared {
        self.known_call(
            self.analysis.global(name).expect("the linker adds the support for hooks"),
            arguments,
            mode,
            None,
        )
    }

    pub fn return_clause(&mut self, handler: &'core Handler) -> String {
        let [_, node, result] = [(); 3].map(|()| self.parameter(Rep::Value));
        self.unpack_clauses(handler, node);
        self.replace_handler(node);
        self.function.role = Role::Handler(handler.place.clone());
        match &handler.on_return {
            Some((var, body)) => {
                self.bind(var, result);
                self.deliver(body, Destination::Return);
            }
            None => self.return_value(result),
        }
        format!("{}.return", self.origin)
    }

    pub fn operation_clause(&mut self, handler: &'core Handler, operation: usize, mode: Mode) -> String {
        let clause = &handler.clauses[operation];
        self.context_parameters(mode);
        let node = self.parameter(Rep::Value);
        self.uniform_parameters(&clause.parameters);
        let (effect, payload) = (self.effect_index(handler), self.unpack_clauses(handler, node));
        match (&clause.kind, mode) {
            (ClauseKind::Capturing { .. }, Mode::Direct) => self.refuse_capture(handler, operation),
            (ClauseKind::Capturing { resume, is_raw }, Mode::Cps) => {
                self.require_no_c_frame(handler, operation, node);
                self.capturing_clause(handler, clause, node, resume, *is_raw)
            }
            (ClauseKind::InPlace, Mode::Cps) if self.analysis.may_capture(&clause.body) => {
                let below = self.load(node, PARENT);
                let own = self.node_seeing(below, NodeKind::Clause, effect, payload, None);
                self.clause = Some(RunningClause::Cps { effect });
                self.under(own, &clause.body, Destination::Return);
            }
            (ClauseKind::InPlace, Mode::Cps) => {
                let arguments = self.uniform([node].into_iter().chain(self.atoms_of(&clause.parameters)));
                let call = Prepared::new(
                    self.code(Job::Clause(ByAddress(handler), operation, Mode::Direct)),
                    None,
                    arguments,
                    Convention::Direct,
                );
                let result = self.call(call);
                self.return_value(result);
            }
            (ClauseKind::InPlace, Mode::Direct) => {
                let (top, mut below) = (self.snapshot(self.stack), self.load(node, PARENT));
                if self.hooks().is_some() && self.analysis.needs_stack(&clause.body) {
                    // An exit to an outer handler must still find the finalizers above this one.
                    let (seen, operands) = (below, self.hooks_between(top, node));
                    below = self.choose(
                        Operator::WordLess,
                        &operands,
                        |_| seen,
                        |this| this.node_seeing(seen, NodeKind::Clause, effect, payload, None),
                    );
                }
                self.set_stack(below);
                self.clause = Some(RunningClause::Direct { top, handler: node });
                self.deliver(&clause.body, Destination::Return);
            }
        }
        format!("{}.{}", self.origin, handler.effect.operations[operation].name)
    }

    /// Two words, of which the first is less if no finalizer or initializer lies between the nodes.
    pub fn hooks_between(&mut self, top: Atom, handler: Atom) -> [Atom; 2] {
        let weights = vec![self.load_word(top, WEIGHT), self.load_word(handler, WEIGHT)];
        [self.operator(Operator::WordSubtract, weights), Atom::Word(HOOK_WEIGHT << 1)]
    }

    fn capturing_clause(
        &mut self,
        handler: &'core Handler,
        clause: &'core Clause,
        node: Atom,
        resume: &'core Var,
        is_raw: bool,
    ) {
        let (top, effect) = (self.snapshot(self.stack), self.resumed_effect(handler));
        let weights = [self.load_word(top, WEIGHT), self.load_word(node, WEIGHT)];
        let variables = self.choose(
            Operator::WordEqual,
            &weights,
            |_| Atom::UNIT,
            |this| this.runtime("control/save-variables", &[top, node]),
        );
        let mut fields = self.entries(1, true, |mode| {
            Job::Support(if mode == Mode::Cps { Support::Resume(effect) } else { Support::ResumeFromDirect(effect) })
        });
        fields.extend([self.continuation, top, node, variables]);
        if is_raw && !handler.is_shallow && handler.on_return.is_some() {
            let masked = effect.filter(|_| handler.effect.is_in_rows());
            let returning = [self.code(Job::Support(Support::ReturnBehind(masked))), self.load(node, PAYLOAD)];
            fields.push(self.allocate(0, returning));
        } else if is_raw || handler.is_shallow {
            fields.push(Atom::UNIT);
        }
        let mut resumption = self.allocate(0, fields.clone());
        if handler.is_shallow && !is_raw {
            // A finalizer may still need the handler.
            let (whole, operands) = (resumption, self.hooks_between(top, node));
            resumption =
                self.choose(Operator::WordLess, &operands, |this| this.without_handler(whole, fields), |_| whole);
        }
        if self.translator.counts_captures {
            self.runtime("control/count-capture", &[]);
        }
        self.replace_handler(node);
        self.note_moved_finalizers(top, node);
        match self.hooks().filter(|_| !is_raw) {
            Some(hooks) => {
                let body = self.closure(std::slice::from_ref(resume), &clause.body, true);
                let mode = self.mode_for(|| self.analysis.row_may_capture(&handler.row));
                let call = self.library_call(
                    hooks.protect,
                    vec![resumption, Atom::small(handler.is_shallow.into()), body],
                    mode,
                );
                self.call_to(call, Destination::Return);
            }
            None => {
                self.bind(resume, resumption);
                self.deliver(&clause.body, Destination::Return);
            }
        }
    }

    /// A shallow handler's resumption. The handler would keep what its clauses capture, which in a pipe is every earlier
    /// resumption.
    fn without_handler(&mut self, whole: Atom, mut fields: Vec<Atom>) -> Atom {
        let (top, node) = (fields[resumption::TOP], fields[resumption::HANDLER]);
        let (parent, pop) = (self.load(node, PARENT), self.code(Job::Support(Support::Pop)));
        let (payload, tag) = (self.allocate(0, [pop]), Atom::small(NodeKind::Spent.tag(0).into()));
        let spent = self.runtime("control/push", &[parent, tag, Atom::UNIT, Atom::UNIT, payload]);
        let relink = |this: &mut Self| this.runtime("control/relink", &[whole, spent, Atom::UNIT]);
        fields[resumption::TOP] = self.choose(Operator::WordEqual, &[top, node], |_| spent, relink);
        fields[resumption::HANDLER] = spent;
        self.allocate(0, fields)
    }

    pub fn exit(&mut self, value: &'core Expr) {
        let (top, handler) = match self.clause.expect("an exit is in a clause") {
            RunningClause::Direct { top, handler } => (top, handler),
            RunningClause::Cps { effect } => {
                (1..self.pushed).for_each(|_| self.pop());
                let (below, payload) = (self.load(self.stack, PARENT), self.load(self.stack, PAYLOAD));
                (below, self.runtime("control/find-instance", &[below, Atom::small(effect), payload]))
            }
        };
        if let Some(hooks) = self.hooks() {
            let operands = self.hooks_between(top, handler);
            let (has_hooks, plain) = (self.branch(Operator::WordLess, &operands), self.current);
            self.current = has_hooks;
            self.set_stack(top);
            let arguments = vec![self.load(handler, PAYLOAD), self.closure(&[], value, true)];
            let call = self.library_call(hooks.leave, arguments, Mode::Direct);
            self.call(call);
            self.finish(Op::Unreachable, [], []);
            self.current = plain;
        }
        let (support, argument) = if is_simple(value) {
            (Support::Deliver, self.value(value))
        } else {
            (Support::Escape, self.closure(&[], value, true))
        };
        self.unwind(handler, support, argument);
    }
}
