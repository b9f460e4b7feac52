//! Handlers (rule HANDLE) and masks. Each is a function that takes the action.

use tancho_core::types::{Role, Sort, Type, TypeName, TypeVar, builtin};
use tancho_core::{
    Clause, ClauseKind, Control, Effect, Expr, Handler, Mask, OperationSort, Primitive, SourcePosition, Var,
};
use tancho_syntax::{Span, Symbol, ast};

use super::block::{Binder, wrap};
use super::call::{Argument, Operand};
use super::effect::is_state;
use super::names::Candidate;
use super::parameterized::{self, Stateful};
use super::{Checker, Typed};
use crate::convert::Unbound;
use crate::declarations::{TypeForm, type_info, type_module};
use crate::generated::Form;
use crate::{Outcome, counted, fail};

const HANDLER_MODULE: &str = "std/core/hnd";

/// The types that all parts of a handler share.
struct Shared<'ast> {
    written: &'ast ast::Handler,
    row: Type,
    result: Type,
    action_row: Type,
    action_result: Type,
    state: Option<Type>,
}

impl Checker<'_> {
    fn label(&mut self, written: &ast::Type) -> Outcome<Type> {
        self.scoped(|this| this.converter(Unbound::Flexible).label(written))
    }

    pub(super) fn mask(&mut self, written: &ast::Type, behind: bool) -> Outcome<Typed> {
        let (label, result) = (self.label(written)?, self.fresh());
        self.masked_heaps.extend(label.arguments().first().filter(|_| is_state(&label)).cloned());
        // Every call is already masked from `local`.
        let labels = if crate::unify::is_local(&label) { Vec::new() } else { vec![label.clone()] };
        let row = Type::row(if behind { labels.clone() } else { Vec::new() }, Some(self.solver.fresh(Sort::Row)));
        let action = Var::named("action", Type::arrow([], row.clone(), result.clone()));
        let mut body = Expr::from(&action).apply(Vec::new());
        let effect = match row.as_row() {
            (_, tail) if behind && label.is_handled_label() => {
                let hidden = label.map_parts(|_| self.fresh());
                body = Expr::Mask(Box::new(Mask { label: hidden.clone(), behind, row: row.clone(), body }));
                Type::row(vec![label, hidden], tail.cloned())
            }
            _ => {
                if label.is_handled_label() {
                    body = Expr::Mask(Box::new(Mask { label, behind, row: row.clone(), body }));
                }
                Type::row(labels, Some(row))
            }
        };
        let ty = Type::arrow([action.ty.clone()], effect.clone(), result.clone());
        Ok(Typed::new(Expr::lambda(vec![action], effect, result, body), ty))
    }

    fn effect_of(&self, label: &Type) -> Option<Effect> {
        match &type_info(self.db, self.module, label.name()?)?.form {
            TypeForm::Effect(effect) => Some(effect.clone()),
            _ => None,
        }
    }

    /// The effect that a handler is for, with its label. A handler of only `return` or `finally` has none.
    fn handled_effect(&mut self, written: &ast::Handler) -> Outcome<Option<(Effect, Type)>> {
        if let Some(syntax) = &written.label {
            let label = self.label(syntax)?;
            return self.effect_of(&label).map_or_else(
                || fail(syntax.span, "this effect has no operations to handle"),
                |effect| Ok(Some((effect, label))),
            );
        }
        let Some(first) = written.clauses.first() else { return Ok(None) };
        written.clauses.iter().try_for_each(|clause| self.values.require_intact(clause.name))?;
        let effects = self.values.lookup(first.name).into_iter().filter_map(|item| match &item.generated()?.form {
            Form::Operation(effect, _) => Some(effect),
            _ => None,
        });
        let fits = |effect: &Effect| {
            written.clauses.iter().all(|clause| effect.operations.iter().any(|each| each.name.stem == clause.name.stem))
        };
        let Some(effect) = effects.min_by_key(|effect| {
            (!fits(effect), effect.operations.len() != written.clauses.len(), effect.is_named != written.is_named)
        }) else {
            return fail(first.span, format!("`{}` is not an operation of any effect in scope", first.name));
        };
        Ok(Some((effect.clone(), Type::named(effect.name, self.solver.instantiate(&effect.type_parameters)))))
    }

    pub(super) fn handler(&mut self, written: &ast::Handler, result_hint: Option<&Type>, span: Span) -> Outcome<Typed> {
        let mut handled = self.handled_effect(written)?;
        let (mut row, result) = (self.solver.fresh(Sort::Row), self.fresh());
        if let Some(hint) = result_hint {
            self.unify(&result, hint, span)?;
        }
        let action_result = if written.on_return.is_some() { self.fresh() } else { result.clone() };
        let state = match written.parameter.as_ref().map(|parameter| &parameter.ty) {
            Some(_) if written.is_shallow => return fail(span, "a shallow handler cannot have a parameter"),
            Some(Some(ty)) => Some(self.annotation(ty)?),
            Some(None) => Some(self.fresh()),
            None => None,
        };
        self.deeper(|this| {
            let mut scope = Vec::new();
            if let Some((effect, label)) = handled.as_mut().filter(|(effect, _)| effect.is_scoped) {
                scope.push(this.solver.skolem(effect.type_parameters[0].sort));
                *label = Type::named(effect.name, [&[scope[0].into()], &label.arguments()[1..]].concat());
            }
            let labels = handled.iter().filter(|(effect, _)| effect.is_in_rows()).map(|(_, label)| label.clone());
            let action_row = Type::row(labels.collect(), Some(row.clone()));
            let mut overridden = None;
            if let Some((_, label)) = handled.as_ref().filter(|(effect, _)| written.is_override && !effect.is_named) {
                let hidden = overridden.insert(label.map_parts(|_| this.fresh()));
                row = Type::row(vec![hidden.clone()], Some(row.clone()));
            }
            let shared = Shared { written, row: row.clone(), result: result.clone(), action_row, action_result, state };
            let instance = handled
                .as_ref()
                .filter(|(effect, _)| effect.is_named)
                .map(|(_, label)| Var::named("instance", builtin::opaque("ev", vec![label.clone()])));
            let action_type = Type::arrow(
                instance.iter().map(|var| var.ty.clone()),
                shared.action_row.clone(),
                shared.action_result.clone(),
            );
            let action = Var::named("action", Type::forall(scope.clone(), action_type));
            let mut call = super::finish::own_instance(Expr::from(&action), &action.ty)
                .apply(instance.iter().map(Expr::from).collect());
            if let Some(label) = overridden {
                call = Expr::Mask(Box::new(Mask { label, behind: true, row: shared.action_row.clone(), body: call }));
            }
            let initial = shared.state.clone().map(|ty| Var::named("initial", ty));
            let (body, frame) = this.in_body(None, span, |this| {
                this.in_frame(row.clone(), result.clone(), |this| {
                    let body = this.handling(&shared, handled, instance, call, initial.as_ref(), span)?;
                    this.with_hooks(&shared, body, span)
                })
            })?;
            let effect = Type::row(frame.outer_locals, Some(row));
            let parameters: Vec<Var> = initial.into_iter().chain([action]).collect();
            let ty = Type::arrow(parameters.iter().map(|var| var.ty.clone()), effect.clone(), result.clone());
            Ok(Typed::new(Expr::lambda(parameters, effect, result, body), ty))
        })
    }

    fn handling(
        &mut self,
        shared: &Shared,
        handled: Option<(Effect, Type)>,
        instance: Option<Var>,
        action: Expr,
        initial: Option<&Var>,
        span: Span,
    ) -> Outcome<Expr> {
        let on_return = shared.written.on_return.as_ref().map(|function| {
            let (mut parameters, state, body) = self.clause_body(
                shared,
                function,
                std::slice::from_ref(&shared.action_result),
                None,
                &shared.result,
                span,
            )?;
            Ok::<_, crate::Failure>((parameters.remove(0), Stateful { state, body }))
        });
        let on_return = on_return.transpose()?;
        let Some((effect, label)) = handled else {
            let Some((var, Stateful { state, body })) = on_return else { return Ok(action) };
            return Ok(Expr::bind_all(
                state.zip(initial.map(Expr::from)).into_iter().chain([(var, action)]).collect(),
                body,
            ));
        };
        let (mut values, mut clauses) = (Vec::new(), vec![None; effect.operations.len()]);
        self.each(&shared.written.clauses, |this, written| {
            let Some(index) = effect.operations.iter().position(|operation| operation.name.stem == written.name.stem)
            else {
                return fail(written.span, format!("`{}` is not an operation of `{}`", written.name, effect.name.name));
            };
            if let Some(module) = type_module(this.db, this.module, effect.name) {
                this.note_item(module, effect.operations[index].name, written.span);
            }
            match clauses[index].replace(this.clause(shared, written, &effect, index, &label, &mut values)?) {
                Some(_) => fail(written.span, format!("this handler already has a clause for `{}`", written.name)),
                None => Ok(()),
            }
        })?;
        let missing = effect.operations.iter().zip(&clauses).filter(|(_, clause)| clause.is_none());
        let missing: Vec<String> = missing.map(|(operation, _)| format!("`{}`", operation.name)).collect();
        if !missing.is_empty() {
            return fail(
                span,
                format!("this handler of `{}` has no clause for {}", effect.name.name, missing.join(", ")),
            );
        }
        if effect.is_linear {
            self.require_linear(&shared.row, &effect, span)?;
        }
        let (states, clauses): (Vec<Option<Var>>, Vec<Clause>) = clauses.into_iter().flatten().unzip();
        let (row, result, is_shallow) = (shared.row.clone(), shared.result.clone(), shared.written.is_shallow);
        let mut handler = Handler {
            effect,
            label,
            row,
            result,
            is_shallow,
            is_vacant: false,
            instance,
            action,
            on_return: None,
            clauses,
            place: SourcePosition::Offset(span.start),
            position: SourcePosition::Unknown,
        };
        let body = match initial {
            Some(initial) => parameterized::translate(
                handler,
                &shared.action_result,
                on_return,
                states.into_iter().flatten().collect(),
                initial,
            ),
            None => {
                handler.on_return = on_return.map(|(var, stateful)| (var, stateful.body));
                Expr::Handle(Box::new(handler))
            }
        };
        Ok(wrap(values, body))
    }

    fn require_linear(&mut self, row: &Type, linear: &Effect, span: Span) -> Outcome<()> {
        let may_capture = |effect: &Effect| {
            effect.name.role == Role::Handled
                && effect.operations.iter().any(|each| matches!(each.sort, OperationSort::Control | OperationSort::Raw))
        };
        match self.solver.flatten(row).0.iter().filter_map(|label| self.effect_of(label)).find(may_capture) {
            Some(other) => fail(
                span,
                format!(
                    "a handler of the linear effect `{}` cannot use `{}`, which is not linear",
                    linear.name.name, other.name.name
                ),
            ),
            None => Ok(()),
        }
    }

    /// Gives the clause and the variable in which it sees the handler's parameter. A `val` clause adds to `values`.
    fn clause(
        &mut self,
        shared: &Shared,
        written: &ast::Clause,
        effect: &Effect,
        index: usize,
        label: &Type,
        values: &mut Vec<Binder>,
    ) -> Outcome<(Option<Var>, Clause)> {
        let (operation, span) = (&effect.operations[index], written.span);
        let sort = written.sort.unwrap_or(OperationSort::Control);
        let is_in_place = matches!(sort, OperationSort::Value | OperationSort::Function);
        if effect.is_linear && !is_in_place {
            return fail(
                span,
                format!("`{}` is a linear effect, so its clauses must be `fun` or `val`", effect.name.name),
            );
        }
        if shared.written.is_shallow && is_in_place {
            return fail(span, "a shallow handler is gone when the action resumes, so its clauses must be `ctl`");
        }
        self.deeper(|this| {
            let type_parameters: Vec<TypeVar> =
                operation.type_parameters.iter().map(|variable| this.solver.skolem(variable.sort)).collect();
            let type_arguments = Type::variables(&type_parameters);
            let (types, answer) = effect.operation_type(index, label, &type_arguments);
            let resume = match sort {
                _ if is_in_place || sort == OperationSort::Final => None,
                OperationSort::Raw if shared.state.is_some() => {
                    return fail(span, "a handler with a parameter cannot have a `raw ctl` clause");
                }
                OperationSort::Raw => Some(this.resume_context(shared, &answer)),
                _ if shared.written.is_shallow => Some(Var::named(
                    "resume",
                    Type::arrow([answer.clone()], shared.action_row.clone(), shared.action_result.clone()),
                )),
                _ => Some(Var::named(
                    "resume",
                    Type::arrow(
                        shared.state.iter().cloned().chain([answer.clone()]),
                        shared.row.clone(),
                        shared.result.clone(),
                    ),
                )),
            };
            let expected = if is_in_place { &answer } else { &shared.result };
            let (parameters, state, mut body) =
                this.clause_body(shared, &written.function, &types, resume.as_ref(), expected, span)?;
            if sort == OperationSort::Final {
                body = exiting(body, answer);
            } else if sort == OperationSort::Value && state.is_none() && type_parameters.is_empty() {
                let value = Var::new(written.name.stem, answer);
                values.push(Binder::Let(value.clone(), std::mem::replace(&mut body, Expr::Var(value))));
            }
            let kind = resume.map_or(ClauseKind::InPlace, |resume| ClauseKind::Capturing {
                resume,
                is_raw: sort == OperationSort::Raw,
            });
            Ok((state, Clause { type_parameters, parameters, kind, body }))
        })
    }

    /// The `rcontext` of a raw clause. In a shallow handler, resuming has the effect and the result of the action.
    fn resume_context(&mut self, shared: &Shared, answer: &Type) -> Var {
        let name =
            TypeName { module: Symbol::new(HANDLER_MODULE), name: Symbol::new("resume-context"), role: Role::Other };
        let context = |row: &Type, result: &Type| {
            Type::named(name, vec![answer.clone(), row.clone(), shared.action_row.clone(), result.clone()])
        };
        let under_handler = context(&shared.row, &shared.result);
        if !shared.written.is_shallow {
            return Var::named("rcontext", under_handler);
        }
        let var = Var::named("rcontext", context(&shared.action_row, &shared.action_result));
        self.finalized_contexts.insert(var.clone(), under_handler);
        var
    }

    /// `finalize` puts even a shallow handler back, so it takes that handler's `rcontext` at the type of a deep one's.
    pub(super) fn adapt_to_finalize(&mut self, candidate: &Candidate, arguments: &mut [Argument]) {
        let Some(first) = arguments.first_mut().filter(|_| self.is_library(candidate, HANDLER_MODULE, "finalize"))
        else {
            return;
        };
        let var = match &first.operand {
            Operand::Syntax(ast::Expr { kind: ast::ExprKind::Name(name), .. }) => self.locals.plain(*name),
            Operand::Syntax(_) => None,
            Operand::Checked(typed) => typed.expr.as_var(),
        };
        if let Some((var, ty)) = var.and_then(|var| self.finalized_contexts.get_key_value(var)) {
            let cast = Expr::primitive(Primitive::Cast, vec![var.into()], ty.clone());
            first.operand = Operand::Checked(Typed::new(cast, ty.clone()));
        }
    }

    /// Gives the parameters, the variable for the handler's own parameter, and the body.
    fn clause_body(
        &mut self,
        shared: &Shared,
        function: &ast::Function,
        types: &[Type],
        resume: Option<&Var>,
        expected: &Type,
        span: Span,
    ) -> Outcome<(Vec<Var>, Option<Var>, Expr)> {
        if function.parameters.len() != types.len() {
            return fail(
                span,
                format!(
                    "this clause must have {}, but has {}",
                    counted(types.len(), "parameter"),
                    function.parameters.len()
                ),
            );
        }
        let (mut parameters, mut state) = (Vec::new(), None);
        let (body, frame) = self.in_frame(shared.row.clone(), expected.clone(), |this| {
            let header = this.header(function, Unbound::Flexible)?;
            for ((written, annotated), ty) in function.parameters.iter().zip(&header.ty.parameters).zip(types) {
                this.unify(&annotated.ty, ty, written.pattern.span)?;
            }
            this.unify(&header.ty.result, expected, span)?;
            let (mut state_vars, mut binders) =
                this.parameters(shared.written.parameter.as_slice(), shared.state.iter().cloned(), expected)?;
            state = state_vars.pop();
            resume.iter().for_each(|resume| this.locals.bind(resume.name.into(), (*resume).clone()));
            let own;
            (parameters, own) = this.parameters(&function.parameters, types.iter().cloned(), expected)?;
            binders.extend(own);
            Ok(wrap(binders, this.check(&function.body, expected)?))
        })?;
        frame.outer_locals.into_iter().for_each(|label| _ = self.use_local(label));
        Ok((parameters, state, body))
    }

    /// Puts the `finally` and `initially` clauses around the handler.
    fn with_hooks(&mut self, shared: &Shared, mut body: Expr, span: Span) -> Outcome<Expr> {
        for (name, hook) in [("finally", &shared.written.finally), ("initially", &shared.written.initially)] {
            let Some(hook) = hook else { continue };
            let hint = Type::arrow([builtin::int()], self.solver.fresh(Sort::Row), builtin::unit());
            let mut hook = self.lambda(hook, &hint, span)?;
            if let (Expr::Lambda(lambda), "initially") = (&mut hook.expr, name)
                && lambda.parameters.is_empty()
            {
                lambda.parameters.push(Var::temporary(builtin::int()));
                hook.ty = lambda.ty();
            }
            let action = Expr::lambda(Vec::new(), shared.row.clone(), shared.result.clone(), body);
            let action = Typed::new(action, Type::arrow([], shared.row.clone(), shared.result.clone()));
            let wrapper = self.library(HANDLER_MODULE, name);
            body = self
                .call(
                    &wrapper,
                    vec![Argument::checked(hook, span), Argument::checked(action, span)],
                    &shared.result,
                    span,
                )?
                .expr;
        }
        Ok(body)
    }
}

/// The body of a `final ctl` clause. If that starts by naming `@callers`, it does so while the callers are still there.
fn exiting(body: Expr, answer: Type) -> Expr {
    match body {
        Expr::Let(var, value, rest) if matches!(*value, Expr::Primitive(Primitive::Control(Control::Callers), ..)) => {
            Expr::bind(var, *value, Expr::Exit(rest, answer))
        }
        body => Expr::Exit(Box::new(body), answer),
    }
}
