//! Handlers, operations, and the three kinds of clause: in place, exiting and capturing.

use tancho_core::{Clause, ClauseKind, Expr, GlobalName, Handler, HookSupport, Operator, Perform, Var};
use tancho_runtime::handlers::{CONTINUATION, HOOK_WEIGHT, NodeKind, PARENT, PAYLOAD, WEIGHT, resumption};

use super::builder::{Builder, Destination};
use super::call::{Convention, Prepared};
use super::support::Support;
use super::{Demand, Job, Mode, Part};
use crate::analysis::{has_capturing_clause, is_inline};
use crate::flow::{Atom, Exit, Instruction, MOST_BASE_ARGUMENTS, Rep};

const LARGEST_INLINE_CLAUSE: usize = 10;

/// What an exit needs to know of the in-place clause that it is in.
#[derive(Clone, Copy)]
pub(super) enum RunningClause {
    /// The stack at the operation, and the handler's node.
    Direct { top: Atom, handler: Atom },
    /// A resumption may copy the nodes, so the handler is found again from the clause's own node.
    Cps { effect: usize },
}

fn code_field(operation: usize, mode: Mode) -> usize {
    1 + 2 * operation + mode as usize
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
    fn effect_index(&self, handler: &Handler) -> usize {
        self.analysis.effects[&handler.effect.name].index
    }

    /// The effect whose handler a resumption puts back, unless that was shallow.
    pub fn resumed_effect(&self, handler: &Handler) -> Option<usize> {
        (!handler.is_shallow).then(|| self.effect_index(handler))
    }

    fn hooks(&self) -> Option<&'core HookSupport> {
        self.translator.program.hook_support.as_ref()
    }

    fn library_call(&mut self, name: GlobalName, arguments: Vec<Atom>, mode: Mode) -> Prepared {
        self.known_call(self.analysis.global(name).expect("the linker adds the support for hooks"), arguments, mode)
    }

    fn free_in(&self, handler: &Handler, parts: impl Iterator<Item = &'core Expr>) -> Vec<Var> {
        let mut bound: Vec<&Var> =
            handler.instance.iter().chain(handler.on_return.iter().map(|(var, _)| var)).collect();
        for clause in &handler.clauses {
            bound.extend(&clause.parameters);
            bound.extend(if let ClauseKind::Capturing { resume, .. } = &clause.kind { Some(resume) } else { None });
        }
        self.analysis.captured(Expr::free_vars(parts.map(|part| part as &Expr), bound))
    }

    /// The variables that the handler's node keeps.
    fn clause_captures(&self, handler: &'core Handler) -> Vec<Var> {
        let on_return = handler.on_return.iter().filter(|_| !is_inline(handler)).map(|(_, body)| body);
        self.free_in(handler, handler.clauses.iter().map(|clause| &clause.body).chain(on_return))
    }

    fn all_captures(&self, handler: &'core Handler) -> Vec<Var> {
        let on_return = handler.on_return.iter().map(|(_, body)| body);
        self.free_in(
            handler,
            handler.clauses.iter().map(|clause| &clause.body).chain(on_return).chain([&handler.action]),
        )
    }

    /// Makes the handler's node, and binds its name.
    fn install(&mut self, handler: &'core Handler, on_return: Atom, target: Option<[Atom; 2]>) -> Atom {
        let (effect, mut fields) = (self.effect_index(handler), vec![on_return]);
        for (operation, clause) in handler.clauses.iter().enumerate() {
            fields.extend([Mode::Direct, Mode::Cps].map(|mode| match (&clause.kind, mode) {
                (ClauseKind::Capturing { .. }, Mode::Direct) => Atom::UNIT,
                _ => {
                    let (demand, job) =
                        (Demand::Operation { effect, operation, mode }, Job::Clause(Part(handler), operation, mode));
                    Atom::Code(self.translator.require_on(demand, job, self.origin))
                }
            }));
        }
        fields.extend(self.atoms_of(&self.clause_captures(handler)));
        // The payload is also the handler's name, and the marker by which finalizers find it again.
        let needs_identity = handler.instance.is_some() || self.hooks().is_some();
        let payload = if needs_identity { self.allocate(0, fields) } else { self.object(0, fields) };
        handler.instance.iter().for_each(|instance| self.bind(instance, payload));
        self.node(NodeKind::Handler, effect, payload, target)
    }

    /// Runs the action and the return clause as part of this function.
    fn action_in_line(&mut self, handler: &'core Handler, node: Option<Atom>, destination: Destination) {
        match (&handler.on_return, node) {
            (None, None) => self.deliver(&handler.action, destination),
            (None, Some(node)) => self.under(node, &handler.action, destination),
            (Some((var, body)), _) => {
                let result = if let Some(node) = node {
                    self.value_under(node, &handler.action)
                } else {
                    self.value(&handler.action)
                };
                self.bind(var, result);
                self.deliver(body, destination);
            }
        }
    }

    pub fn handle(&mut self, whole: &'core Expr, handler: &'core Handler, destination: Destination) {
        if is_inline(handler) {
            let node = (!handler.is_vacant).then(|| self.install(handler, Atom::UNIT, None));
            return self.action_in_line(handler, node, destination);
        }
        let (mode, convention) = match self.mode_for(|| self.analysis.may_capture(whole)) {
            Mode::Cps => (Mode::Cps, Convention::Cps),
            Mode::Direct if has_capturing_clause(handler) => (Mode::Cps, Convention::CpsAboveBase),
            Mode::Direct => (Mode::Direct, Convention::DirectAboveBase),
        };
        let mut arguments = self.uniform(self.atoms_of(&self.all_captures(handler)));
        if arguments.len() + 2 > MOST_BASE_ARGUMENTS {
            arguments = vec![self.object(0, arguments)];
        }
        let call = Prepared::new(self.code(Job::Handle(Part(handler), mode)), None, arguments, convention);
        self.call_to(call, destination);
    }

    pub fn lifted_handler(&mut self, handler: &'core Handler, mode: Mode) -> String {
        self.context_parameters(mode);
        let free = self.all_captures(handler);
        if free.len() + 2 > MOST_BASE_ARGUMENTS {
            let packed = self.parameter(Rep::Value);
            self.unpack(packed, 0, &free);
        } else {
            self.uniform_parameters(&free);
        }
        let base = self.base();
        if mode == Mode::Direct {
            let halt = self.halt();
            let node = self.install(handler, Atom::UNIT, Some([halt, base]));
            // A tail call could end in another handler that takes over the base, which serves both.
            self.action_in_line(handler, Some(node), Destination::Return);
        } else {
            let on_return = self.code(if handler.on_return.is_some() {
                Job::Return(Part(handler))
            } else {
                Job::Support(Support::Pop)
            });
            let node = self.install(handler, on_return, Some([self.continuation, base]));
            self.set_stack(node);
            self.continuation = self.return_frame();
            self.deliver(&handler.action, Destination::Return);
        }
        format!("{}.handle<{}>", self.origin, handler.effect.name.name)
    }

    fn unpack_clauses(&mut self, handler: &'core Handler, node: Atom) -> Atom {
        let payload = self.load(node, PAYLOAD);
        self.unpack(payload, code_field(handler.clauses.len(), Mode::Direct), &self.clause_captures(handler));
        payload
    }

    /// Goes on in the place of the handler whose node this is.
    pub fn replace_handler(&mut self, node: Atom) {
        (self.mode, self.continuation) = (Mode::Cps, self.load(node, CONTINUATION));
        let parent = self.load(node, PARENT);
        self.set_stack(parent);
    }

    pub fn return_clause(&mut self, handler: &'core Handler) -> String {
        let [_, node, result] = [(); 3].map(|()| self.parameter(Rep::Value));
        self.unpack_clauses(handler, node);
        self.replace_handler(node);
        if let Some((var, body)) = &handler.on_return {
            self.bind(var, result);
            self.deliver(body, Destination::Return);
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
            (ClauseKind::Capturing { resume, is_raw }, _) => {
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
                    self.code(Job::Clause(Part(handler), operation, Mode::Direct)),
                    None,
                    arguments,
                    Convention::Direct,
                );
                let result = self.call(call);
                self.return_value(result);
            }
            (ClauseKind::InPlace, Mode::Direct) => {
                let stack = self.stack;
                let (top, mut below) =
                    (self.define(Rep::Value, |reg| Instruction::Move(reg, stack.into())), self.load(node, PARENT));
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
    fn hooks_between(&mut self, top: Atom, handler: Atom) -> [Atom; 2] {
        let weights = vec![self.load_word(top, WEIGHT), self.load_word(handler, WEIGHT)];
        [self.operator(Operator::WordSubtract, weights, Rep::Immediate), Atom::Word(HOOK_WEIGHT << 1)]
    }

    fn capturing_clause(
        &mut self,
        handler: &'core Handler,
        clause: &'core Clause,
        node: Atom,
        resume: &'core Var,
        is_raw: bool,
    ) {
        let (top, effect) = (self.stack.into(), self.resumed_effect(handler));
        let weights = [self.load_word(top, WEIGHT), self.load_word(node, WEIGHT)];
        let variables = self.choose(
            Operator::WordEqual,
            &weights,
            |_| Atom::UNIT,
            |this| this.rare_runtime("control/save-variables", &[top, node]),
        );
        let mut fields = self.entries(1, true, |mode| {
            Job::Support(if mode == Mode::Cps { Support::Resume(effect) } else { Support::ResumeFromDirect(effect) })
        });
        fields.extend([self.continuation, top, node, variables]);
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
            self.finish_at(Exit::Unreachable, plain);
        }
        let (support, argument) = if is_simple(value) {
            (Support::Deliver, self.value(value))
        } else {
            (Support::Escape, self.closure(&[], value, true))
        };
        self.unwind(handler, support, argument);
    }

    /// Whether a clause is small, and does the same wherever it runs.
    fn is_trivial(&self, clause: &Clause) -> bool {
        self.translator.program.is_optimized
            && matches!(clause.kind, ClauseKind::InPlace)
            && clause.body.size() <= LARGEST_INLINE_CLAUSE
            && !self.analysis.needs_stack(&clause.body)
            && !clause.body.any(&mut |part| matches!(part, Expr::Exit(..) | Expr::Lambda(_)))
    }

    fn clause_in_line(&mut self, handler: &'core Handler, operation: usize, node: Atom, arguments: Vec<Atom>) -> Atom {
        // This function may have the same variables from another run of the handler.
        let captures = self.clause_captures(handler).into_iter();
        let shadowed: Vec<(Var, Atom)> = captures.filter_map(|var| self.vars.remove_entry(&var)).collect();
        let clause = &handler.clauses[operation];
        self.unpack_clauses(handler, node);
        clause.parameters.iter().zip(arguments).for_each(|(parameter, argument)| self.bind(parameter, argument));
        let result = self.value(&clause.body);
        self.vars.extend(shadowed);
        result
    }

    pub fn perform(&mut self, perform: &'core Perform, destination: Destination) {
        let instance = perform.instance.as_ref().map(|(name, escaped)| (self.value(name), escaped));
        let arguments = self.values(&perform.arguments);
        let (effect, operation) = (self.analysis.effects[&perform.effect.name].index, perform.operation);
        let mut node = self.evidence(self.stack, effect);
        if let Some((name, escaped)) = instance {
            let (found, search) = (self.reg(Rep::Value), self.new_block());
            self.assign_all(&[found], vec![node]);
            self.finish_at(Exit::Jump(search), search);
            node = found.into();
            let payload = self.load(node, PAYLOAD);
            let (is_another, is_there) = (self.branch(Operator::WordEqual, &[payload, name]), self.current);
            self.current = is_another;
            let parent = self.load(node, PARENT);
            let (has_more, is_gone) = (self.branch(Operator::WordEqual, &[parent, node]), self.current);
            self.current = has_more;
            let next = self.evidence(parent, effect);
            self.assign_all(&[found], vec![next]);
            self.finish_at(Exit::Jump(search), is_gone);
            self.deliver(escaped, destination);
            self.current = is_there;
        }
        let mode = self.mode_for(|| self.analysis.operation_may_capture(perform));
        let callee = match self.analysis.sole_handlers.get(&perform.effect.name) {
            Some(handler) if self.is_trivial(&handler.clauses[operation]) => {
                let result = self.clause_in_line(handler, operation, node, arguments);
                return self.give(result, destination);
            }
            // Direct code may have such an operation, but never gets to it.
            Some(handler) if mode == Mode::Cps || matches!(handler.clauses[operation].kind, ClauseKind::InPlace) => {
                self.code(Job::Clause(Part(handler), operation, mode))
            }
            _ => {
                self.translator.demand(Demand::Operation { effect, operation, mode });
                let payload = self.load(node, PAYLOAD);
                self.load_word(payload, code_field(operation, mode))
            }
        };
        let call = Prepared::new(callee, None, self.uniform([node].into_iter().chain(arguments)), mode.into());
        if mode == Mode::Direct && self.analysis.never_returns(perform) {
            return self.call_for_good(call);
        }
        self.call_to(call, destination);
    }
}
