//! Choosing the meaning of a name that is called.
//!
//! Arguments are inferred from left to right until one candidate is left, so that the rest have an expected type.
//! Function literals wait. Then the expected result decides, and last the implicit parameters.

use tancho_core::Expr;
use tancho_core::types::{FunctionType, Parameter, Shape, Sort, Type, builtin};
use tancho_syntax::ast::{self, ExprKind};
use tancho_syntax::{Diagnostic, Name, Span};

use super::call::{Argument, Operand, assign};
use super::implicit::{Miss, Search};
use super::names::Candidate;
use super::rank::best;
use super::{Checker, Strategy, Typed};
use crate::Outcome;

impl<'db> Checker<'db> {
    /// Absent if the choice is to be deferred.
    pub(super) fn overloaded(
        &mut self,
        name: Name,
        name_span: Span,
        arguments: &mut [Argument],
        expected: &Type,
    ) -> Outcome<Option<Candidate<'db>>> {
        let all = self.candidates(name, name_span)?;
        if name.stem == "resume"
            && arguments.len() < 2
            && all.iter().all(|each| each.item.is_some_and(|item| self.is_core(item)))
        {
            return Err(self.undefined(name, name_span));
        }
        if let [only] = all.as_slice() {
            return Ok(Some(only.clone()));
        }
        let mut left = all.clone();
        left.retain(|candidate| self.has_arity(candidate, arguments));
        if self.strategy == Strategy::ResultFirst {
            self.prefer_result(&mut left, arguments, expected);
        }
        for is_late in [false, true] {
            for index in 0..arguments.len() {
                if left.len() <= 1 {
                    break;
                }
                if is_late == self.waits(&arguments[index])? {
                    if let Operand::Syntax(syntax) = arguments[index].operand {
                        let hint = if is_late { self.agreed_hint(&left, arguments, index) } else { self.fresh() };
                        self.check_early(&mut arguments[index], syntax, &hint)?;
                    }
                    left.retain(|candidate| self.trial(|this| this.accepts(candidate, arguments).is_some()));
                }
            }
            if !is_late && left.len() > 1 {
                left.retain(|candidate| self.trial(|this| this.accepts(candidate, arguments).is_some()));
                self.prefer_result(&mut left, arguments, expected);
                if self.should_defer_call(name, &left, arguments, expected) {
                    return Ok(None);
                }
                let has_unchecked = arguments.iter().any(|argument| matches!(argument.operand, Operand::Syntax(_)));
                if has_unchecked && self.strategy != Strategy::ResultFirst {
                    // A function literal is best checked against a known type, so decide now if one is nearest.
                    self.prefer_nearest(&mut left, arguments);
                }
            }
        }
        if left.len() > 1 {
            self.prefer_result(&mut left, arguments, expected);
        }
        if let Some(candidate) = self.last_resort_for_call(name, &left, arguments) {
            return Ok(Some(candidate));
        }
        match left.len() {
            1 => Ok(left.pop()),
            0 => {
                let types = arguments.iter_mut().map(|argument| {
                    let is_known = match argument.operand {
                        Operand::Syntax(syntax) => {
                            let hint = self.fresh();
                            self.check_early(argument, syntax, &hint).is_ok()
                        }
                        Operand::Checked(_) => true,
                    };
                    match &argument.operand {
                        Operand::Checked(typed) if is_known => self.show([&typed.ty]).concat(),
                        _ => "_".to_owned(),
                    }
                });
                let types = types.collect::<Vec<String>>().join(", ");
                let message = match name.stem.as_str() {
                    "@index" => format!("there is no indexing for arguments of type `({types})`"),
                    _ => format!("no definition of `{name}` takes arguments of type `({types})`"),
                };
                let mut error = Diagnostic::new(name_span, message);
                error.notes.extend(self.missing_import(name, &types));
                Err(self.with_candidates(error, &all))
            }
            _ => self.by_implicits(name, name_span, left, arguments, expected).map(Some),
        }
    }

    /// An argument is never checked twice, even if it has an error.
    fn check_early(&mut self, argument: &mut Argument, syntax: &ast::Expr, hint: &Type) -> Outcome<()> {
        argument.operand = Operand::Checked(Typed::new(Expr::unit(), hint.clone()));
        argument.operand = Operand::Checked(self.synthesize(syntax.without_parentheses(), hint)?);
        Ok(())
    }

    /// For a function literal, the types of its parameters as far as all candidates agree on them.
    fn agreed_hint(&mut self, left: &[Candidate<'db>], arguments: &[Argument], index: usize) -> Type {
        let Operand::Syntax(syntax) = arguments[index].operand else { return self.fresh() };
        let ExprKind::Lambda(literal) = &syntax.without_parentheses().kind else { return self.fresh() };
        let unknowns = self.solver.unknown_count();
        let wanted = left.iter().map(|candidate| {
            self.trial(|this| {
                let function = this.accepts(candidate, arguments)?.0;
                let place = assign(&function.parameters, arguments).ok()?.iter().position(|at| *at == Some(index))?;
                Some(this.solver.zonk(&function.parameters[place].ty).without_aliases())
            })
        });
        let wanted: Vec<Option<Type>> = wanted.collect();
        let parameters = (0..literal.parameters.len()).map(|place| {
            let mut types = wanted.iter().map(|ty| Some(&ty.as_ref()?.as_function()?.parameters.get(place)?.ty));
            let agreed = types.next().flatten().filter(|first| types.all(|other| other == Some(first)));
            // The unknowns that a trial made are gone.
            let is_gone = &mut |part: &Type| matches!(**part, Shape::Unknown(unknown) if unknown.id >= unknowns);
            agreed.filter(|ty| !ty.any(is_gone)).cloned().unwrap_or_else(|| self.fresh())
        });
        Type::arrow(parameters.collect::<Vec<Type>>(), self.solver.fresh(Sort::Row), self.fresh())
    }

    /// Whether an argument needs an expected type.
    fn waits(&mut self, argument: &Argument) -> Outcome<bool> {
        let Operand::Syntax(syntax) = argument.operand else { return Ok(false) };
        Ok(match syntax.without_parentheses().kind {
            ExprKind::Lambda(_) | ExprKind::Handler(_) => true,
            ExprKind::Name(name) => self.meanings(name, false)?.len() > 1,
            _ => false,
        })
    }

    pub(super) fn has_arity(&mut self, candidate: &Candidate, arguments: &[Argument]) -> bool {
        let ty = self.solver.resolve(candidate.ty.as_forall().1);
        match &*ty {
            Shape::Function(function) => assign(&function.parameters, arguments).is_ok(),
            Shape::Unknown(_) => true,
            _ => !arguments.is_empty() && arguments.iter().all(|argument| argument.name.is_some()),
        }
    }

    /// A quick test that rules out most candidates without instantiating them.
    pub(super) fn may_take(&mut self, function: &Type, first: &Type) -> bool {
        let parameter = function.as_forall().1.as_function().and_then(|function| function.parameters.first());
        match (
            parameter.filter(|each| each.is_required()).and_then(|each| each.ty.name()),
            self.solver.resolve(first).name(),
        ) {
            (Some(wanted), Some(given)) => wanted == given,
            _ => true,
        }
    }

    /// Unifies what is known of the arguments with a candidate's parameters. Gives its type and what it then lacks.
    pub(super) fn accepts(
        &mut self,
        candidate: &Candidate,
        arguments: &[Argument],
    ) -> Option<(FunctionType, Vec<Parameter>)> {
        if let Some(Argument { name: None, operand: Operand::Checked(first), .. }) = arguments.first()
            && arguments.iter().all(|argument| argument.name.is_none())
            && !self.may_take(&candidate.ty, &first.ty)
        {
            return None;
        }
        let ty = candidate.ty.instantiate(&self.solver.instantiate(candidate.ty.as_forall().0));
        let ty = self.solver.resolve(&ty);
        let Some(function @ FunctionType { parameters, .. }) = ty.as_function() else {
            return Some((
                FunctionType { parameters: Vec::new(), effect: builtin::total(), result: self.fresh() },
                Vec::new(),
            ));
        };
        let mut lacking = Vec::new();
        for (parameter, place) in parameters.iter().zip(assign(parameters, arguments).ok()?) {
            match place {
                Some(index) => self
                    .may_be(&arguments[index].operand, parameter.optional().unwrap_or(&parameter.ty))
                    .then_some(())?,
                None => lacking.extend(parameter.is_implicit().then(|| parameter.clone())),
            }
        }
        Some((function.clone(), lacking))
    }

    fn may_be(&mut self, operand: &Operand, wanted: &Type) -> bool {
        let syntax = match operand {
            Operand::Checked(typed) => return self.fit(&typed.ty, typed.is_rigid, wanted).is_ok(),
            Operand::Syntax(syntax) => syntax.without_parentheses(),
        };
        match &syntax.kind {
            ExprKind::Lambda(literal) => match &*self.solver.resolve(wanted.as_forall().1) {
                Shape::Function(function) => function.parameters.len() == literal.parameters.len(),
                other => matches!(other, Shape::Unknown(_) | Shape::Forall(..)),
            },
            ExprKind::Name(name) => {
                let meanings = self.meanings(*name, false).unwrap_or_default();
                meanings.len() < 2
                    || meanings.iter().any(|each| self.trial(|this| this.fit(&each.ty, false, wanted).is_ok()))
                    || self.last_resort(*name, wanted, &Search::default()).is_some()
            }
            _ => true,
        }
    }

    fn prefer_result(&mut self, left: &mut Vec<Candidate<'db>>, arguments: &[Argument], expected: &Type) {
        if matches!(*self.solver.resolve(expected), Shape::Unknown(_)) {
            return;
        }
        let mut fitting = left.clone();
        fitting.retain(|candidate| {
            self.trial(|this| {
                this.accepts(candidate, arguments)
                    .is_some_and(|(own, _)| this.fit(&own.result, false, expected).is_ok())
            })
        });
        if !fitting.is_empty() {
            *left = fitting;
        }
    }

    fn prefer_nearest(&mut self, left: &mut Vec<Candidate<'db>>, arguments: &[Argument]) {
        let is_annotated = |argument: &Argument| match argument.operand {
            Operand::Syntax(syntax) => {
                matches!(&syntax.kind, ExprKind::Lambda(literal) if !literal.parameters.is_empty() && literal.parameters.iter().all(|each| each.ty.is_some()))
            }
            Operand::Checked(_) => true,
        };
        let plans = left.iter().filter_map(|candidate| self.plan(candidate.clone(), &[], &mut Search::default()).ok());
        if let Ok(plan) = best(plans.collect())
            && !arguments.iter().all(is_annotated)
        {
            *left = vec![plan.candidate];
        }
    }

    fn by_implicits(
        &mut self,
        name: Name,
        span: Span,
        left: Vec<Candidate<'db>>,
        arguments: &[Argument],
        expected: &Type,
    ) -> Outcome<Candidate<'db>> {
        let (mut plans, mut misses) = (Vec::new(), Vec::new());
        for candidate in &left {
            let plan = self.trial(|this| {
                let (function, lacking) = this.accepts(candidate, arguments)?;
                this.fit(&function.result, false, expected).ok();
                Some(this.plan(candidate.clone(), &lacking, &mut Search::for_call_of(name)))
            });
            match plan {
                Some(Ok(plan)) => plans.push(plan),
                Some(Err(Miss::Failed(failure))) => return Err(failure),
                Some(Err(miss)) => misses.push(miss),
                None => {}
            }
        }
        // That `==` is missing for the elements says more than that `cmp` is missing for the list.
        misses.sort_by_key(|miss| !matches!(miss, Miss::Undecided { name: missing, .. } if missing.stem == name.stem));
        match (best(plans), misses.into_iter().next()) {
            (Ok(plan), _) => Ok(plan.candidate),
            (Err(tied), Some(miss)) if tied.is_empty() => Err(self.missed(miss, true, span)),
            (Err(tied), _) => Err(self.ambiguous(format!("`{name}` is ambiguous here"), &tied, span)),
        }
    }
}
