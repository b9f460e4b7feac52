//! An operation: finding its handler, and calling the clause.

use tancho_core::{Clause, ClauseKind, Expr, Handler, Operator, Perform, Var};
use tancho_runtime::control::handlers::{PARENT, PAYLOAD};

use super::builder::{Builder, Destination};
use super::call::Prepared;
use super::handler::code_field;
use super::{Demand, Job, Mode};
use crate::analysis::ByAddress;
use tancho_flow::{Atom, Rep};

const LARGEST_INLINE_CLAUSE: usize = 10;

impl<'core> Builder<'_, 'core> {
    /// Whether a clause is small, and does the same wherever it runs.
    fn is_trivial(&self, clause: &Clause) -> bool {
        self.translator.program.is_optimized
            && matches!(clause.kind, ClauseKind::InPlace)
            && clause.body.size() <= LARGEST_INLINE_CLAUSE
            && !self.analysis.needs_stack(&clause.body)
            && !clause.body.any(&mut |part| matches!(part, Expr::Exit(..) | Expr::Lambda(_)))
    }

    fn clause_in_line(&mut self, handler: &'core Handler, perform: &Perform, node: Atom, arguments: Vec<Atom>) -> Atom {
        // This function may have the same variables from another run of the handler.
        let (captures, clause) = (self.clause_captures(handler), &handler.clauses[perform.operation]);
        let shadowed: Vec<(Var, Atom)> = captures.iter().filter_map(|var| self.vars.remove_entry(var)).collect();
        self.unpack_clauses(handler, node);
        clause.parameters.iter().zip(arguments).for_each(|(parameter, argument)| self.bind(parameter, argument));
        let inner = self.placed(&perform.position);
        let outer = std::mem::replace(&mut self.around, inner);
        let result = self.value(&clause.body);
        self.around = outer;
        self.vars.extend(shadowed);
        result
    }

    /// The node of the handler with this name, from the innermost one of its effect outwards. It is in line because most
    /// searches end at once. `escaped` must end the path on which there is none.
    fn search_instance(&mut self, innermost: Atom, effect: usize, name: Atom, escaped: impl FnOnce(&mut Self)) -> Atom {
        let (found, search) = (self.reg(Rep::Value), self.new_block());
        self.assign(found, innermost);
        self.fall_into(search);
        let payload = self.load(found, PAYLOAD);
        let (is_another, is_there) = (self.branch(Operator::WordEqual, &[payload, name]), self.current);
        self.current = is_another;
        let parent = self.load(found, PARENT);
        let (has_more, is_gone) = (self.branch(Operator::WordEqual, &[parent, found.into()]), self.current);
        self.current = has_more;
        let next = self.evidence(parent, effect);
        self.assign(found, next);
        self.jump_to(search);
        self.current = is_gone;
        escaped(self);
        self.current = is_there;
        found.into()
    }

    pub fn perform(&mut self, perform: &'core Perform, destination: Destination) {
        let instance = perform.instance.as_ref().map(|(name, escaped)| (self.value(name), escaped));
        let arguments = self.values(&perform.arguments);
        let (effect, operation) = (self.analysis.effects[&perform.effect.name].index, perform.operation);
        let mut node = self.evidence(self.stack, effect);
        if let Some((name, escaped)) = instance {
            node = self.search_instance(node, effect, name, |this| this.deliver(escaped, destination));
        }
        let mode = self.mode_for(|| self.analysis.operation_may_capture(perform));
        let sole_handler = self.analysis.sole_handlers.get(&perform.effect.name);
        if let Some(handler) = sole_handler.filter(|handler| self.is_trivial(&handler.clauses[operation])) {
            let result = self.clause_in_line(handler, perform, node, arguments);
            return self.give(result, destination);
        }
        self.translator.demand(Demand::Operation { effect, operation, mode });
        let callee = match sole_handler {
            Some(handler) => Atom::Code(self.translator.id(Job::Clause(ByAddress(handler), operation, mode)).0),
            None => {
                let payload = self.load(node, PAYLOAD);
                self.load_word(payload, code_field(operation, mode))
            }
        };
        let mut call = Prepared::new(callee, None, self.uniform([node].into_iter().chain(arguments)), mode.into())
            .at(&perform.position);
        call.keeps_caller = self.is_users_throw(perform);
        if mode == Mode::Direct && self.analysis.never_returns(perform) {
            return self.call_without_return(call);
        }
        self.call_to(call, destination);
    }
}
