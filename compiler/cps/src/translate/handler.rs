//! Installing a handler, and running its action.

use std::rc::Rc;

use tancho_core::{ClauseKind, Expr, Handler, HookSupport, SourcePosition, Var};
use tancho_runtime::control::handlers::{CONTINUATION, NodeKind, PARENT, PAYLOAD};

use super::builder::{Builder, Destination};
use super::call::{Convention, Prepared};
use super::support::Support;
use super::{Demand, Job, Mode};
use crate::analysis::ByAddress;
use crate::analysis::{has_capturing_clause, is_inline};
use tancho_flow::{Atom, MOST_BASE_ARGUMENTS, Rep, Role};

pub(super) fn code_field(operation: usize, mode: Mode) -> usize {
    1 + 2 * operation + mode as usize
}

impl<'core> Builder<'_, 'core> {
    pub fn effect_index(&self, handler: &Handler) -> usize {
        self.analysis.effects[&handler.effect.name].index
    }

    /// The effect whose handler a resumption puts back, unless that was shallow.
    pub fn resumed_effect(&self, handler: &Handler) -> Option<usize> {
        (!handler.is_shallow).then(|| self.effect_index(handler))
    }

    pub fn hooks(&self) -> Option<&'core HookSupport> {
        self.translator.program.hook_support.as_ref()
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
    pub fn clause_captures(&mut self, handler: &'core Handler) -> Rc<[Var]> {
        if let Some(known) = self.translator.clause_captures.get(&ByAddress(handler)) {
            return known.clone();
        }
        let on_return = handler.on_return.iter().filter(|_| !is_inline(handler)).map(|(_, body)| body);
        let free = self.free_in(handler, handler.clauses.iter().map(|clause| &clause.body).chain(on_return));
        self.translator.clause_captures.entry(ByAddress(handler)).or_insert(free.into()).clone()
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
                (ClauseKind::Capturing { .. }, Mode::Direct) if !self.analysis.has_callbacks => Atom::UNIT,
                _ => {
                    let (demand, job) = (
                        Demand::Operation { effect, operation, mode },
                        Job::Clause(ByAddress(handler), operation, mode),
                    );
                    Atom::Code(self.translator.require_on(demand, job, self.origin))
                }
            }));
        }
        let captures = self.clause_captures(handler);
        fields.extend(self.atoms_of(&captures));
        // The payload is also the handler's name, and the marker by which finalizers find it again.
        let needs_identity = handler.instance.is_some() || self.hooks().is_some();
        let payload = if needs_identity { self.allocate(0, fields) } else { self.object(0, fields) };
        handler.instance.iter().for_each(|instance| self.bind(instance, payload));
        self.node(NodeKind::Handler, effect, payload, target)
    }

    /// Runs the action and the return clause as part of this function. `around` has what a backtrace adds to each.
    fn action_in_line(
        &mut self,
        handler: &'core Handler,
        node: Option<Atom>,
        around: [SourcePosition; 2],
        destination: Destination,
    ) {
        let [around_action, around_return] = around.map(|position| self.placed(&position));
        // The last call of the action must leave a frame, or nothing would tell of the handler.
        let keeps_frame = is_inline(handler) && handler.place.is_users();
        let outer = std::mem::replace(&mut self.around, around_action);
        match (&handler.on_return, node) {
            (None, None) => self.deliver(&handler.action, destination),
            (None, Some(node)) if !keeps_frame => self.under(node, &handler.action, destination),
            (on_return, _) => {
                let result = match node {
                    Some(node) => self.value_under(node, &handler.action),
                    None => self.value(&handler.action),
                };
                self.around = around_return;
                match on_return {
                    Some((var, body)) => {
                        self.bind(var, result);
                        self.deliver(body, destination);
                    }
                    None => self.give(result, destination),
                }
            }
        }
        self.around = outer;
    }

    pub fn handle(&mut self, whole: &'core Expr, handler: &'core Handler, destination: Destination) {
        if is_inline(handler) {
            let node = (!handler.is_vacant).then(|| self.install(handler, Atom::UNIT, None));
            return self.action_in_line(
                handler,
                node,
                [handler.around_action(), handler.position.clone()],
                destination,
            );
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
        let call = Prepared::new(self.code(Job::Handle(ByAddress(handler), mode)), None, arguments, convention);
        self.call_to(call.at(&handler.position), destination);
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
            // The return clause is in line, so its field is free to tell a backtrace which handler this is.
            self.function.role = Role::Handler(handler.place.clone());
            let node = self.install(handler, Atom::Code(self.function.id), Some([halt, base]));
            // A tail call could end in another handler that takes over the base, which serves both.
            self.action_in_line(handler, Some(node), Default::default(), Destination::Return);
        } else {
            let on_return = self.code(if handler.on_return.is_some() || handler.place.is_users() {
                Job::Return(ByAddress(handler))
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

    pub fn unpack_clauses(&mut self, handler: &'core Handler, node: Atom) -> Atom {
        let (payload, captures) = (self.load(node, PAYLOAD), self.clause_captures(handler));
        self.unpack(payload, code_field(handler.clauses.len(), Mode::Direct), &captures);
        payload
    }

    /// Goes on in the place of the handler whose node this is.
    pub fn replace_handler(&mut self, node: Atom) {
        (self.mode, self.continuation) = (Mode::Cps, self.load(node, CONTINUATION));
        let parent = self.load(node, PARENT);
        self.set_stack(parent);
    }
}
