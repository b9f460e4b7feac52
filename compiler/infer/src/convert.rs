//! Types as they are written, to checked types.

use tancho_core::types::{Parameter, Shape, Sort, Type, TypeVar, builtin};
use tancho_syntax::ast::{self, TypeBinder, TypeKind};
use tancho_syntax::{Diagnostic, Name, Span, Symbol};

use crate::declarations::{TypeForm, TypeInfo};
use crate::kinds::{Kind, KindSolver};
use crate::scope::{TypeScope, Types};
use crate::suggest::type_suggestion;
use crate::unify::Solver;
use crate::{Fault, Outcome, counted, fail};

/// The most variables that the `some`s of an alias leave open. Aliases of aliases could double them with each line.
const MOST_INFERRED: usize = 1000;

/// What to make of a type variable that nothing binds.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Unbound {
    Refuse,
    Rigid,
    Flexible,
}

/// What to make of the variables of a `some`, also of one in an alias that is used.
pub(crate) enum Somes {
    /// Inference fills them in.
    Unknown,
    /// They are as under `forall`, since nothing can fill them in for all uses of a data type.
    Polymorphic,
    /// They stay free in the alias that is being declared, for each of its uses to settle.
    Collected(Vec<TypeVar>),
}

#[derive(Clone)]
pub(crate) struct Variable {
    pub name: Symbol,
    kind: Kind,
    is_flexible: bool,
    /// Made at the first use, which shows its sort.
    ty: Option<Type>,
}

impl Variable {
    pub fn rigid(&self) -> Option<TypeVar> {
        match self.ty.as_deref() {
            Some(Shape::Var(variable)) => Some(*variable),
            _ => None,
        }
    }

    /// One of the same name that stands for whatever type fits.
    pub fn flexible_namesake(&self) -> Variable {
        Variable { is_flexible: true, ty: None, ..self.clone() }
    }
}

pub(crate) struct Converter<'a> {
    pub scope: &'a TypeScope<'a>,
    pub own: &'a Types,
    pub kinds: &'a mut KindSolver,
    /// Innermost last. Those that nothing binds are put in front.
    pub variables: &'a mut Vec<Variable>,
    pub unbound: Unbound,
    /// Absent in a type declaration.
    pub solver: Option<&'a mut Solver>,
    /// How many of `variables`, at the end, belong to a `forall` or `some` that is being converted.
    pub nested: usize,
    pub somes: Somes,
}

fn is_variable_name(name: Name) -> bool {
    name.qualifier.is_none()
        && name.stem.chars().skip(1).all(|character| character.is_ascii_digit() || character == '\'')
}

impl Converter<'_> {
    /// Brings explicit binders into scope. `kinds` has their kinds, where those are known.
    pub fn bind(&mut self, binders: &[TypeBinder], kinds: &[Kind], is_flexible: bool) -> Outcome<()> {
        for (index, binder) in binders.iter().enumerate() {
            if binders[..index].iter().any(|earlier| earlier.name == binder.name) {
                return fail(binder.span, format!("the type variable `{}` is bound twice", binder.name));
            }
            let kind = match (kinds.get(index), &binder.kind) {
                (Some(kind), _) => kind.clone(),
                (None, Some(kind)) => Kind::from_syntax(kind)?,
                (None, None) => self.kinds.fresh(),
            };
            self.variables.push(Variable { name: binder.name, kind, is_flexible, ty: None });
        }
        Ok(())
    }

    /// The variables from `start` on, used or not.
    pub fn bound_since(&mut self, start: usize) -> Vec<TypeVar> {
        (start..self.variables.len()).for_each(|index| drop(self.variable(index)));
        self.variables[start..].iter().filter_map(Variable::rigid).collect()
    }

    pub fn value(&mut self, ty: &ast::Type) -> Outcome<Type> {
        self.convert(ty, &Kind::VALUE)
    }

    pub fn effect(&mut self, ty: Option<&ast::Type>) -> Outcome<Type> {
        ty.map_or(Ok(builtin::total()), |ty| self.convert(ty, &Kind::ROW))
    }

    /// The declared type of this name and sort, if there is one, at any arguments.
    pub fn with_unknown_arguments(&mut self, name: Name, sort: Sort, span: Span) -> Outcome<Option<Type>> {
        let info = self.scope.lookup(self.own, name, span)?;
        let info = info.filter(|info| info.kind.split().1 == sort && !matches!(info.form, TypeForm::Alias { .. }));
        let found = info.zip(self.solver.as_mut());
        Ok(found.map(|(info, solver)| {
            Type::named(info.name, info.kind.split().0.iter().map(|kind| solver.fresh(kind.split().1)).collect())
        }))
    }

    /// The effect of a `mask` or a `handler`, whose arguments may be left out.
    pub fn label(&mut self, ty: &ast::Type) -> Outcome<Type> {
        if let TypeKind::Named(name, arguments) = &ty.kind
            && arguments.is_empty()
            && let Some(label) = self.with_unknown_arguments(*name, Sort::Label, ty.span)?
        {
            return Ok(label);
        }
        match self.convert(ty, &Kind::ROW)?.without_aliases().as_row() {
            ([label], None) => Ok(label.clone()),
            _ => fail(ty.span, "a single effect must stand here"),
        }
    }

    /// An effect that stands where a row should is made a row.
    pub fn convert(&mut self, ty: &ast::Type, expected: &Kind) -> Outcome<Type> {
        let (converted, kind) = self.infer(ty, expected)?;
        self.kinds.require_small(ty.span)?;
        if self.kinds.resolve(&kind) == Kind::LABEL && self.kinds.resolve(expected) == Kind::ROW {
            return Ok(Type::row(vec![converted], None));
        }
        if !self.kinds.unify(&kind, expected) {
            let (kind, expected) = (self.kinds.resolve(&kind), self.kinds.resolve(expected));
            return fail(ty.span, format!("this is {kind}, but {expected} must stand here"));
        }
        self.kinds.require_small(ty.span).map(|()| converted)
    }

    fn infer(&mut self, ty: &ast::Type, expected: &Kind) -> Outcome<(Type, Kind)> {
        match &ty.kind {
            TypeKind::Named(name, arguments) => self.named(*name, arguments, expected, ty.span),
            TypeKind::Wildcard(_) if self.solver.is_none() => {
                fail(ty.span, "a type declaration cannot have a wildcard")
            }
            TypeKind::Wildcard(name) => {
                let known = self.variables.iter().rposition(|variable| variable.name == *name && *name != "_");
                let index = known.unwrap_or_else(|| self.introduce(*name, true));
                self.applied_variable(index, &[], expected)
            }
            TypeKind::Function(parameters, result) => {
                let parameters = parameters.iter().map(|(name, ty)| Ok(Parameter { name: *name, ty: self.value(ty)? }));
                let parameters = parameters.collect::<Outcome<Vec<Parameter>>>()?;
                Ok((
                    Type::function(parameters, self.effect(result.effect.as_ref())?, self.value(&result.value)?),
                    Kind::VALUE,
                ))
            }
            TypeKind::Row(labels, tail) => Ok((self.row(labels, tail.as_deref())?, Kind::ROW)),
            TypeKind::Forall(binders, body) => {
                let (variables, body) = self.under(binders, false, |this| this.value(body))?;
                Ok((quantified(variables, body), Kind::VALUE))
            }
            TypeKind::Some(binders, body) => {
                let (variables, (body, kind)) =
                    self.under(binders, self.solver.is_some(), |this| this.infer(body, expected))?;
                Ok((self.settled(&variables, body, &kind, ty.span)?, kind))
            }
            TypeKind::Kinded(inner, kind) => {
                let kind = Kind::from_syntax(kind)?;
                Ok((self.convert(inner, &kind)?, kind))
            }
        }
    }

    /// Converts with these binders in scope, and gives those of them that became rigid variables.
    fn under<T>(
        &mut self,
        binders: &[TypeBinder],
        is_flexible: bool,
        convert: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<(Vec<TypeVar>, T)> {
        self.bind(binders, &[], is_flexible)?;
        self.nested += binders.len();
        let converted = convert(self)?;
        self.nested -= binders.len();
        let bound = self.variables.split_off(self.variables.len() - binders.len());
        Ok((bound.iter().filter_map(Variable::rigid).collect(), converted))
    }

    /// `body` with the variables of a `some` treated as [`Somes`] says.
    fn settled(&mut self, variables: &[TypeVar], body: Type, kind: &Kind, span: Span) -> Outcome<Type> {
        match (&mut self.somes, &mut self.solver) {
            _ if variables.is_empty() => Ok(body),
            (Somes::Unknown, Some(solver)) => Ok(body.substitute(variables, &solver.instantiate(variables))),
            (Somes::Collected(collected), _) if collected.len() < MOST_INFERRED => {
                let own: Vec<TypeVar> = variables.iter().map(|variable| TypeVar::fresh(variable.sort)).collect();
                collected.extend(&own);
                Ok(body.substitute(variables, &Type::variables(&own)))
            }
            _ if self.kinds.unify(kind, &Kind::VALUE) => Ok(quantified(variables.to_vec(), body)),
            _ => fail(span, "only a value type can have a `some` here"),
        }
    }

    fn row(&mut self, written: &[ast::Type], tail: Option<&ast::Type>) -> Outcome<Type> {
        let mut labels = Vec::new();
        let mut tail = tail.map(|tail| self.convert(tail, &Kind::ROW)).transpose()?;
        for label in written {
            let (converted, kind) = self.infer(label, &Kind::LABEL)?;
            if self.kinds.unify(&kind, &Kind::LABEL) {
                labels.push(converted.without_aliases());
                continue;
            }
            let spliced = converted.without_aliases();
            let (more, end) = spliced.as_row();
            if self.kinds.resolve(&kind) != Kind::ROW || (end.is_some() && (tail.is_some() || more.is_empty())) {
                return fail(
                    label.span,
                    format!("this is {}, but an effect must stand here", self.kinds.resolve(&kind)),
                );
            }
            labels.extend_from_slice(more);
            tail = tail.or(end.cloned());
        }
        Ok(Type::row(labels, tail.map(|tail| tail.without_aliases())))
    }

    fn introduce(&mut self, name: Symbol, is_flexible: bool) -> usize {
        let index = self.variables.len() - self.nested;
        self.variables.insert(index, Variable { name, kind: self.kinds.fresh(), is_flexible, ty: None });
        index
    }

    fn variable(&mut self, index: usize) -> Type {
        let variable = &mut self.variables[index];
        let sort = self.kinds.resolve(&variable.kind).split().1;
        let make = || match &mut self.solver {
            Some(solver) if variable.is_flexible => solver.fresh(sort),
            Some(solver) => solver.skolem(sort).into(),
            None => TypeVar::fresh(sort).into(),
        };
        variable.ty.get_or_insert_with(make).clone()
    }

    fn applied_variable(&mut self, index: usize, arguments: &[ast::Type], expected: &Kind) -> Outcome<(Type, Kind)> {
        let kind = self.variables[index].kind.clone();
        if matches!(self.kinds.resolve(&kind), Kind::Unknown(_)) {
            let parameters = arguments.iter().map(|_| self.kinds.fresh()).collect();
            self.kinds.unify(&kind, &Kind::arrow(parameters, expected.clone()));
        }
        let head = self.variable(index);
        let (arguments, kind) = self.arguments(self.variables[index].name, kind, arguments)?;
        Ok((Type::apply(head, arguments), kind))
    }

    fn arguments(&mut self, head: Symbol, mut kind: Kind, written: &[ast::Type]) -> Outcome<(Vec<Type>, Kind)> {
        let mut arguments = Vec::new();
        for argument in written {
            let (parameter, result) = (self.kinds.fresh(), self.kinds.fresh());
            if !self.kinds.unify(&kind, &Kind::arrow(vec![parameter.clone()], result.clone())) {
                let takes = counted(arguments.len(), "type argument");
                return fail(argument.span, format!("`{head}` takes {takes}, but has {}", written.len()));
            }
            arguments.push(self.convert(argument, &parameter)?);
            kind = result;
        }
        Ok((arguments, kind))
    }

    fn named(&mut self, name: Name, arguments: &[ast::Type], expected: &Kind, span: Span) -> Outcome<(Type, Kind)> {
        if let Some(index) = self.variables.iter().rposition(|variable| name == variable.name.into()) {
            return self.applied_variable(index, arguments, expected);
        }
        if let Some(info) = self.scope.lookup(self.own, name, span)? {
            return self.declared(&info, arguments, expected, span);
        }
        if !is_variable_name(name) {
            let mut error = Diagnostic::new(span, format!("the type `{name}` is not defined"));
            error.notes.extend(type_suggestion(name, self.scope.names().chain(self.own.keys().copied())));
            return Err(Fault::unconditional(error).into());
        }
        if self.unbound == Unbound::Refuse {
            return fail(span, format!("the type variable `{name}` is not a parameter of this declaration"));
        }
        let index = self.introduce(name.stem, self.unbound == Unbound::Flexible);
        self.applied_variable(index, arguments, expected)
    }

    fn declared(
        &mut self,
        info: &TypeInfo,
        written: &[ast::Type],
        expected: &Kind,
        span: Span,
    ) -> Outcome<(Type, Kind)> {
        let (mut arguments, kind) = self.arguments(info.name.name, info.kind.clone(), written)?;
        let TypeForm::Alias { parameters, inferred, meaning } = &info.form else {
            let is_function = |((argument, kind), _): &((&Type, Kind), _)| {
                matches!(kind, Kind::Arrow(_)) && matches!(*argument.without_aliases(), Shape::Forall(..))
            };
            let kinds = self.kinds.resolve(&info.kind).split().0;
            if let Some((_, partial)) = arguments.iter().zip(kinds).zip(written).find(is_function) {
                return fail(partial.span, "only another alias can take an alias that lacks some of its arguments");
            }
            return Ok((Type::named(info.name, arguments), kind));
        };
        if arguments.len() < parameters.len() && !matches!(self.kinds.resolve(expected), Kind::Arrow(_)) {
            let takes = counted(parameters.len(), "type argument");
            return fail(span, format!("the alias `{}` takes {takes}, but has {}", info.name.name, arguments.len()));
        }
        let extra = arguments.split_off(parameters.len().min(arguments.len()));
        let (given, missing) = parameters.split_at(arguments.len());
        let meaning = Type::forall(missing.to_vec(), self.settled(inferred, meaning.clone(), &kind, span)?);
        let meaning = meaning.substitute(given, &arguments);
        if meaning.size() > crate::unify::LARGEST_TYPE {
            return fail(span, crate::unify::too_large());
        }
        // The printer finds the library's names for rows and results by itself.
        let is_printed = matches!(*meaning, Shape::Row(..)) || builtin::is(&meaning, "@result");
        let is_kept = !is_printed || !crate::module::is_core(info.name.module);
        let ty = if is_kept { Shape::Alias(info.name.name, arguments, meaning).into() } else { meaning };
        Ok((Type::apply(ty, extra), kind))
    }
}

/// One `forall` over these variables and any that `body` starts with, in the order of their first occurrence, so that
/// equal types bind them alike.
pub(crate) fn quantified(mut variables: Vec<TypeVar>, body: Type) -> Type {
    if variables.is_empty() {
        return body;
    }
    let (inner, body) = body.as_forall();
    variables.extend(inner);
    let mut ordered = Vec::new();
    body.without_aliases().any(&mut |part| {
        if let Shape::Var(variable) = **part
            && variables.contains(&variable)
            && !ordered.contains(&variable)
        {
            ordered.push(variable);
        }
        false
    });
    Type::forall(ordered, body.clone())
}
