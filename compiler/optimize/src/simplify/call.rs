//! Functions as operands, and inlining.

use tancho_core::types::Type;
use tancho_core::{Expr, Inlining, Rewrite, SourcePosition, Substitution, Var};

use super::{Known, Simplifier};
use crate::library::Template;

/// The largest function that is inlined anywhere.
const SMALL: usize = 12;
const SMALL_LOCAL: usize = 8;
const USED_ONCE: usize = 60;
/// The largest function that is inlined for the sake of a function literal among its arguments, or of a named one.
const WITH_LITERAL: usize = 300;
const WITH_NAMED: usize = 100;

pub(super) enum Operand {
    /// A function literal, not yet simplified.
    Function(Expr),
    Simplified(Expr),
}

pub(super) fn is_small_local(function: &Expr) -> bool {
    fn fits(expr: &Expr, room: &mut usize) -> bool {
        *room = room.saturating_sub(usize::from(!expr.is_atom() && !matches!(expr, Expr::Let(..))));
        let mut holds = *room > 0;
        expr.for_each_child(|child| holds = holds && fits(child, room));
        holds
    }
    fits(function, &mut (SMALL_LOCAL + 1))
}

impl Simplifier<'_> {
    pub(super) fn operand(&mut self, expr: Expr) -> Operand {
        let expr = match self.past_bindings(expr) {
            Ok(rest) => rest,
            Err(left) => return Operand::Simplified(left),
        };
        Operand::Simplified(match expr {
            Expr::Lambda(_) => return Operand::Function(expr),
            Expr::TypeLambda(_, ref inner) if matches!(**inner, Expr::Lambda(_)) => return Operand::Function(expr),
            Expr::Var(ref var) => match self.known.get_mut(var) {
                Some(Known::Postponed(function)) => return Operand::Function(std::mem::take(function)),
                Some(Known::Atom(atom)) => atom.clone(),
                _ => expr,
            },
            Expr::TypeApply(inner, types) => match self.operand(*inner) {
                Operand::Function(function) => return Operand::Function(self.instance(function, &types)),
                Operand::Simplified(function @ Expr::TypeLambda(..)) if function.is_atom() => {
                    self.instance(function, &types)
                }
                Operand::Simplified(function) => self.named(function).type_apply(types),
            },
            Expr::Open(inner, effect) => match self.operand(*inner) {
                Operand::Function(Expr::Lambda(mut lambda)) => {
                    lambda.effect = effect;
                    return Operand::Function(Expr::Lambda(lambda));
                }
                Operand::Simplified(Expr::Open(function, _)) => Expr::Open(function, effect),
                Operand::Function(function) | Operand::Simplified(function) => {
                    Expr::Open(Box::new(self.named(function)), effect)
                }
            },
            other => self.other(other),
        })
    }

    /// A polymorphic term at these types, with new binders.
    fn instance(&mut self, term: Expr, types: &[Type]) -> Expr {
        let (variables, mut body) = match term {
            Expr::TypeLambda(variables, body) if !types.is_empty() => (variables, *body),
            other => (Vec::new(), other),
        };
        Substitution::of_types(&variables, types).expr(&mut body);
        self.occurrences.analyze(&mut body);
        body
    }

    pub(super) fn bind(&mut self, var: Var, operand: Operand) {
        let occurrence = self.occurrences.of(&var);
        match operand {
            Operand::Function(_) if occurrence.count == 0 => {}
            Operand::Function(function)
                if occurrence.count == 1 && (occurrence.calls == 1 || !occurrence.is_repeated) =>
            {
                self.known.insert(var, Known::Postponed(function));
            }
            Operand::Function(function) => {
                let function = self.function(function);
                self.name(var, function);
            }
            Operand::Simplified(value) => self.name(var, value),
        }
    }

    /// Evaluates arguments in order. A function literal has no effect, so it can wait.
    pub(super) fn arguments(&mut self, arguments: Vec<Expr>) -> Vec<Operand> {
        let operands = arguments.into_iter().map(|argument| match self.operand(argument) {
            Operand::Simplified(value) => Operand::Simplified(self.named(value)),
            function => function,
        });
        operands.collect()
    }

    pub(super) fn enter(&mut self, parameters: Vec<Var>, arguments: Vec<Operand>, body: Expr) -> Expr {
        self.has_changed = true;
        parameters.into_iter().zip(arguments).for_each(|(parameter, argument)| self.bind(parameter, argument));
        self.term(body)
    }

    pub(super) fn application(&mut self, callee: Expr, arguments: Vec<Expr>, position: SourcePosition) -> Expr {
        let mut callee = match self.operand(callee) {
            Operand::Simplified(Expr::Open(function, _)) => *function,
            Operand::Simplified(function) => self.named(function),
            Operand::Function(literal) => literal,
        };
        let arguments = self.arguments(arguments);
        let (head, types) = callee.instance();
        if let Some(body) = self.body_to_inline(head, &arguments) {
            callee = self.instance(body, types);
        }
        if let Expr::Lambda(mut lambda) = callee {
            lambda.body.inline_at(&position);
            return self.enter(lambda.parameters, arguments, lambda.body);
        }
        let arguments = arguments.into_iter().map(|argument| match argument {
            Operand::Function(function) => {
                let function = self.function(function);
                self.named(function)
            }
            Operand::Simplified(atom) => atom,
        });
        callee.apply_at(arguments.collect(), position)
    }

    fn body_to_inline(&mut self, callee: &Expr, arguments: &[Operand]) -> Option<Expr> {
        let (body, size) = match callee {
            Expr::Var(var) if let Some(Known::Function(Some(body))) = self.known.get(var) => (body, SMALL_LOCAL),
            Expr::Global(global) => self
                .library
                .get(global.name)
                .filter(|template| self.is_worth_it(template, arguments))
                .map(|template| (&template.body, template.size))?,
            _ => return None,
        };
        let is_plain = matches!(body, Expr::Lambda(_))
            || matches!(body, Expr::TypeLambda(_, inner) if matches!(**inner, Expr::Lambda(_)));
        // A body of one step is no larger than its call.
        *self.budget = self
            .budget
            .checked_sub(if size <= 2 && matches!(callee, Expr::Global(_)) { 0 } else { size })
            .filter(|_| is_plain)?;
        Some(body.clone())
    }

    fn is_worth_it(&self, template: &Template, arguments: &[Operand]) -> bool {
        let limits = arguments.iter().map(|argument| match argument {
            Operand::Function(_) => WITH_LITERAL,
            Operand::Simplified(atom) => match atom.erased() {
                Expr::Var(var) if matches!(self.known.get(var), Some(Known::Function(_))) => WITH_LITERAL,
                Expr::Global(global) if global.ty.as_forall().1.as_function().is_some() => WITH_NAMED,
                _ => 0,
            },
        });
        let own_limit = if template.is_used_once {
            USED_ONCE
        } else if template.is_heavy {
            0
        } else {
            SMALL
        };
        match template.inlining {
            _ if template.is_recursive => false,
            Inlining::Never => false,
            Inlining::Always => true,
            Inlining::Automatic => template.size <= limits.max().unwrap_or(0).max(own_limit),
        }
    }
}
