//! Calls (rule APP), with named, optional and implicit arguments.

use tancho_core::types::{FunctionType, Parameter, Shape, Sort, Type, builtin};
use tancho_core::{Construct, Expr, SourcePosition, Var};
use tancho_syntax::ast::{self, ExprKind, TYPES_MODULE};
use tancho_syntax::{Diagnostic, Name, Span};

use super::names::Candidate;
use super::{Checker, Strategy, Typed};
use crate::declarations::{TypeForm, type_info};
use crate::generated::unpack;
use crate::trace::{Cause, Site};
use crate::{Outcome, counted, fail};

pub(super) enum Operand<'ast> {
    Syntax(&'ast ast::Expr),
    Checked(Typed),
}

pub(super) struct Argument<'ast> {
    pub name: Option<Name>,
    pub operand: Operand<'ast>,
    pub span: Span,
}

impl<'ast> Argument<'ast> {
    pub fn syntax(value: &'ast ast::Expr) -> Self {
        Argument { name: None, operand: Operand::Syntax(value), span: value.span }
    }

    pub fn checked(typed: Typed, span: Span) -> Self {
        Argument { name: None, operand: Operand::Checked(typed), span }
    }

    pub fn all(written: &'ast [ast::Argument]) -> Vec<Self> {
        written.iter().map(|argument| Argument { name: argument.name, ..Argument::syntax(&argument.value) }).collect()
    }

    fn is_function_literal(&self) -> bool {
        matches!(self.operand, Operand::Syntax(syntax) if matches!(syntax.without_parentheses().kind, ExprKind::Lambda(_) | ExprKind::Handler(_)))
    }
}

/// How arguments can fail to fit the parameters.
pub(super) enum Arity {
    TooMany,
    /// The place of a parameter.
    Missing(usize),
    NoSuchName(usize),
    Twice(usize),
}

/// For each parameter, the place of its argument.
pub(super) fn assign(parameters: &[Parameter], arguments: &[Argument]) -> Result<Vec<Option<usize>>, Arity> {
    let mut places = vec![None; parameters.len()];
    for (index, name) in arguments.iter().enumerate().filter_map(|(index, argument)| Some((index, argument.name?))) {
        let exact = parameters.iter().position(|parameter| parameter.name == Some(name));
        let loose = || {
            parameters.iter().position(|each| {
                each.name.is_some_and(|own| {
                    own.stem == name.stem && name.qualifier.is_none_or(|_| own.qualifier == name.qualifier)
                })
            })
        };
        if places[exact.or_else(loose).ok_or(Arity::NoSuchName(index))?].replace(index).is_some() {
            return Err(Arity::Twice(index));
        }
    }
    let mut free = places.iter_mut().filter(|place| place.is_none());
    for index in (0..arguments.len()).filter(|index| arguments[*index].name.is_none()) {
        *free.next().ok_or(Arity::TooMany)? = Some(index);
    }
    let missing =
        parameters.iter().zip(&places).position(|(parameter, place)| place.is_none() && parameter.is_required());
    missing.map_or(Ok(places), |index| Err(Arity::Missing(index)))
}

/// The row of a parameter whose effects become those of its function, which has the row `effect`.
fn passed_row(parameter: &Parameter, effect: &Type) -> Option<Type> {
    let (ty, effect) = (parameter.optional().unwrap_or(&parameter.ty).without_aliases(), effect.without_aliases());
    match (ty.as_forall().1.as_function(), effect.as_row().1) {
        (Some(function), tail) if function.effect.as_row().1 == tail => Some(function.effect.clone()),
        (_, Some(tail)) if ty.has_unknowns() && ty.any(&mut |part| part == tail) => Some(builtin::total()),
        _ => None,
    }
}

/// A line that is indented by mistake shows up as an argument too many.
fn miscall<T>(span: Span, message: String, arguments: &[Argument]) -> Outcome<T> {
    let mut error = Diagnostic::new(span, message);
    if let Some(Argument { operand: Operand::Syntax(last), .. }) = arguments.last()
        && matches!(&last.kind, ExprKind::Lambda(literal) if literal.parameters.is_empty() && literal.body.span == last.span)
    {
        error = error.with_note("a block, indented or in braces, is an argument of what comes before it");
    }
    Err(error.into())
}

impl<'db> Checker<'db> {
    pub(super) fn application(
        &mut self,
        callee: &ast::Expr,
        arguments: Vec<Argument>,
        expected: &Type,
        span: Span,
    ) -> Outcome<Typed> {
        let function = match &callee.without_parentheses().kind {
            ExprKind::Name(name) => return self.call_by_name(*name, callee.span, arguments, expected, span),
            ExprKind::Handler(handler) => self.handler(handler, Some(expected), callee.span),
            _ => self.infer(callee),
        };
        let typed = match function {
            Ok(function) => self.apply(function, Cause::Application, arguments, expected, span)?,
            Err(failure) => return Err(self.salvage_arguments(failure, arguments)),
        };
        // A backtrace shows the handler itself.
        let is_handler = matches!(callee.without_parentheses().kind, ExprKind::Handler(_));
        Ok(if is_handler { Typed { expr: typed.expr.without_position(), ..typed } } else { typed })
    }

    /// `left.(right)` calls `left` if that can take one argument, and else `right`.
    pub(super) fn applier(
        &mut self,
        left: &ast::Expr,
        right: &ast::Expr,
        expected: &Type,
        span: Span,
    ) -> Outcome<Typed> {
        let (typed, arguments) = (self.infer(left)?, vec![Argument::syntax(right)]);
        let ty = self.solver.resolve(&typed.ty);
        let calls_left = match &*self.solver.resolve(ty.as_forall().1) {
            Shape::Function(function) => assign(&function.parameters, &arguments).is_ok(),
            other => matches!(other, Shape::Unknown(_)) && !arguments[0].is_function_literal(),
        };
        match calls_left {
            true => self.apply(typed, Cause::Application, arguments, expected, span),
            false => self.application(right, vec![Argument::checked(typed, left.span)], expected, span),
        }
    }

    pub(super) fn call_by_name(
        &mut self,
        name: Name,
        name_span: Span,
        mut arguments: Vec<Argument>,
        expected: &Type,
        span: Span,
    ) -> Outcome<Typed> {
        self.note_receiver(&arguments, name_span);
        let candidate = match self.overloaded(name, name_span, &mut arguments, expected) {
            Ok(Some(candidate)) => candidate,
            Ok(None) => return self.deferred_call(name, name_span, arguments, expected, span),
            Err(failure) => return Err(self.salvage_arguments(failure, arguments)),
        };
        if let Some(operation) = candidate.derived() {
            return self.derived_call(operation, arguments, expected, name_span, span);
        }
        self.note_use(&candidate, name_span);
        self.note_if_equality(&candidate, span);
        let spans: Vec<Span> = arguments.iter().map(|argument| argument.span).collect();
        let mut typed = self.call(&candidate, arguments, expected, span).map_err(|failure| {
            match candidate.item.is_some_and(|item| self.is_core(item)) {
                true => self.with_missing_import(failure, name, &spans),
                false => failure,
            }
        })?;
        if let Some(site) = self.trace.body().calls.last_mut().filter(|site| site.span == span) {
            site.head = name_span;
        }
        // The calls of `x.f.g` all start at `x`, so only their names tell them apart.
        if let Expr::Apply(.., position) = &mut typed.expr {
            *position = SourcePosition::Offset(name_span.start);
        }
        Ok(typed)
    }

    pub(super) fn call(
        &mut self,
        candidate: &Candidate<'db>,
        mut arguments: Vec<Argument>,
        expected: &Type,
        span: Span,
    ) -> Outcome<Typed> {
        self.adapt_to_finalize(candidate, &mut arguments);
        let function = self.value_of(candidate, span)?;
        let mut typed =
            self.apply(function, Cause::Call(candidate.name, candidate.target()), arguments, expected, span)?;
        let Expr::Apply(callee, arguments, _) = &mut typed.expr else { return Ok(typed) };
        self.note_recursion(candidate, arguments, span);
        let type_arguments = match &**callee {
            Expr::TypeApply(_, types) => types.as_slice(),
            _ => &[],
        };
        if let Some(constructor) = candidate.constructor().filter(|constructor| !constructor.fields.is_empty()) {
            let existentials = type_arguments[constructor.type_parameters.len()..].to_vec();
            let construct = Construct {
                constructor: constructor.clone(),
                existentials,
                fields: std::mem::take(arguments),
                ty: typed.ty.clone(),
            };
            typed.expr = Expr::Construct(Box::new(construct));
        } else if let Some(decides) =
            ["&&", "||"].iter().position(|stem| self.is_library(candidate, TYPES_MODULE, stem))
        {
            let (first, second) = (std::mem::take(&mut arguments[0]), std::mem::take(&mut arguments[1]));
            typed.expr = match decides {
                0 => Expr::conditional(first, second, Expr::bool(false), builtin::bool()),
                _ => Expr::conditional(first, Expr::bool(true), second, builtin::bool()),
            };
        } else if self.is_library(candidate, TYPES_MODULE, "!")
            && let Some(FunctionType { parameters, .. }) = candidate.ty.instantiate(type_arguments).as_function()
            && let [reference] = parameters.as_slice()
        {
            let row = self.frame().row.clone();
            self.note_heap_read(reference.ty.clone(), row, span);
        }
        Ok(typed)
    }

    pub(super) fn apply(
        &mut self,
        function: Typed,
        cause: Cause,
        arguments: Vec<Argument>,
        expected: &Type,
        span: Span,
    ) -> Outcome<Typed> {
        let Typed { expr: mut callee, ty, .. } = self.instantiate(function);
        let mut ty = self.solver.resolve(&ty);
        if let Shape::Unknown(_) = *ty {
            let parameters = arguments
                .iter()
                .map(|argument| Parameter { name: argument.name.filter(|name| !name.is_implicit), ty: self.fresh() })
                .collect();
            let guess = Type::function(parameters, self.solver.fresh(Sort::Row), self.fresh());
            self.unify(&guess, &ty, span)?;
            ty = guess;
        }
        let Some(FunctionType { parameters, effect, result }) = ty.as_function() else {
            return self.copy(Typed::new(callee, ty), cause, arguments, span);
        };
        let places = assign(parameters, &arguments)
            .or_else(|arity| self.wrong_arity(arity, parameters, &arguments, cause, span))?;
        self.note_labels(cause, &arguments);
        self.expect_result(result, expected);
        let mut site = Site::new(span, cause, effect.clone());
        if *effect != builtin::total() {
            let given = parameters.iter().zip(&places).filter_map(|(parameter, place)| Some((parameter, (*place)?)));
            site.arguments = given.map(|(each, place)| (arguments[place].span, passed_row(each, effect))).collect();
        }
        let values = self.arguments(parameters, &places, arguments, span)?;
        if self.perform(site)? {
            callee = Expr::Open(Box::new(callee), self.frame().row.clone());
        }
        Ok(Typed::new(callee.apply_at(values, SourcePosition::Offset(span.start)), result.clone()))
    }

    /// Lets the expected type of a call tell of its arguments. The effect of a function that it gives may yet be opened.
    fn expect_result(&mut self, result: &Type, expected: &Type) {
        let own = self.solver.resolve(result);
        match (&*own, &*self.solver.resolve(expected)) {
            (Shape::Function(function), Shape::Function(wanted)) => {
                if function.parameters.iter().all(Parameter::is_required) {
                    self.solver.attempt(&own.with_effect(wanted.effect.clone()), expected).ok();
                }
            }
            (Shape::Function(_) | Shape::Forall(..), _) | (_, Shape::Unknown(_)) => {}
            _ => _ = self.solver.attempt(result, expected),
        }
    }

    /// Checks first the arguments that tell the most about the types of the others.
    fn arguments(
        &mut self,
        parameters: &[Parameter],
        places: &[Option<usize>],
        arguments: Vec<Argument>,
        span: Span,
    ) -> Outcome<Vec<Expr>> {
        let mut order: Vec<usize> = (0..parameters.len()).collect();
        order.sort_by_cached_key(|index| match places[*index].map(|place| &arguments[place]) {
            Some(Argument { operand: Operand::Checked(_), .. }) => 0,
            Some(argument) if argument.is_function_literal() => 3,
            Some(Argument { operand: Operand::Syntax(syntax), .. }) if self.needs_expected_type(syntax) => {
                if self.strategy == Strategy::ResultFirst { 4 } else { 2 }
            }
            Some(_) => 1,
            None => 5,
        });
        let mut arguments: Vec<Option<Argument>> = arguments.into_iter().map(Some).collect();
        let mut values = vec![Expr::unit(); parameters.len()];
        for index in order {
            let parameter = &parameters[index];
            let value = match (places[index].and_then(|place| arguments[place].take()), parameter.optional()) {
                (None, _) => self.omitted_argument(parameter, span),
                (Some(argument), None) => self.argument(argument, &parameter.ty),
                (Some(argument), Some(content)) => {
                    self.argument(argument, content).map(|given| self.optional_argument(Some(given), parameter))
                }
            };
            match value {
                Ok(value) => values[index] = value,
                Err(failure) => return Err(self.salvage_arguments(failure, arguments.into_iter().flatten())),
            }
        }
        Ok(values)
    }

    /// Whether this is a name that is overloaded or is a polymorphic function.
    fn needs_expected_type(&mut self, syntax: &ast::Expr) -> bool {
        let ExprKind::Name(name) = syntax.kind else { return false };
        match self.meanings(name, false).unwrap_or_default().as_slice() {
            [only] => matches!(&*only.ty, Shape::Forall(_, body) if body.as_function().is_some()),
            _ => true,
        }
    }

    pub(super) fn argument(&mut self, argument: Argument, expected: &Type) -> Outcome<Expr> {
        match argument.operand {
            Operand::Syntax(syntax) => self.check(syntax, expected),
            Operand::Checked(typed) => self.coerce(typed, expected, argument.span),
        }
    }

    fn wrong_arity<T>(
        &mut self,
        arity: Arity,
        parameters: &[Parameter],
        arguments: &[Argument],
        cause: Cause,
        span: Span,
    ) -> Outcome<T> {
        let callee = if let Cause::Call(name, _) = cause { format!("`{name}`") } else { "this function".to_owned() };
        let name = |index: usize| arguments[index].name.map(|name| name.to_string()).unwrap_or_default();
        match arity {
            Arity::NoSuchName(index) => {
                fail(arguments[index].span, format!("{callee} has no parameter `{}`", name(index)))
            }
            Arity::Twice(index) => {
                fail(arguments[index].span, format!("the argument `{}` is given twice", name(index)))
            }
            Arity::Missing(index) if let Some(missing) = parameters[index].name.filter(|name| !name.is_hidden()) => {
                let [ty] = self.show([&parameters[index].ty]);
                fail(span, format!("{callee} is given no argument for `{missing} : {ty}`"))
            }
            Arity::Missing(_) | Arity::TooMany => {
                let least = parameters.iter().filter(|parameter| parameter.is_required()).count();
                let most = parameters.iter().filter(|parameter| !parameter.is_implicit()).count();
                let takes =
                    if least == most { counted(most, "argument") } else { format!("{least} to {most} arguments") };
                miscall(span, format!("{callee} takes {takes}, but is given {}", arguments.len()), arguments)
            }
        }
    }

    /// `value(field = x)` copies a value whose type has one constructor.
    fn copy(&mut self, value: Typed, cause: Cause, arguments: Vec<Argument>, span: Span) -> Outcome<Typed> {
        let info = value.ty.name().and_then(|name| type_info(self.db, self.module, name));
        let constructor = info.and_then(|info| match &info.form {
            TypeForm::Data { is_open: false, is_abstract, constructors }
                if !is_abstract || self.sees_inside(info.name) =>
            {
                constructors
                    .first()
                    .filter(|only| constructors.len() == 1 && only.existentials.is_empty() && !only.fields.is_empty())
            }
            _ => None,
        });
        let Some(constructor) = constructor else {
            let [shown] = self.show([&value.ty]);
            return miscall(span, format!("this calls a value of type `{shown}`, which is not a function"), &arguments);
        };
        let types = constructor.field_types(&value.ty, &[]);
        let optional = constructor
            .fields
            .iter()
            .zip(&types)
            .map(|(field, ty)| Parameter { name: field.name, ty: builtin::optional(ty.clone()) });
        let optional: Vec<Parameter> = optional.collect();
        let places = assign(&optional, &arguments)
            .or_else(|arity| self.wrong_arity(arity, &optional, &arguments, cause, span))?;
        self.note_fields(constructor, arguments.iter().filter(|each| each.name.is_some()).map(|each| each.span));
        let (whole, mut changed) = (Var::temporary(value.ty.clone()), vec![None; types.len()]);
        let mut bindings = vec![(whole.clone(), value.expr)];
        for (index, argument) in arguments.into_iter().enumerate() {
            let Some(field) = places.iter().position(|place| *place == Some(index)) else { continue };
            let var = changed[field].insert(Var::temporary(types[field].clone()));
            bindings.push((var.clone(), self.argument(argument, &types[field])?));
        }
        let rebuild = unpack(constructor, &value.ty, |old| {
            let fields = changed.iter().zip(old).map(|(new, old)| Expr::from(new.as_ref().unwrap_or(old)));
            Expr::construct(constructor.clone(), fields.collect(), value.ty.clone())
        });
        Ok(Typed::new(
            Expr::bind_all(bindings, Expr::case(Expr::Var(whole), vec![rebuild], None, value.ty.clone())),
            value.ty,
        ))
    }
}
