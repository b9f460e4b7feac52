//! The types of patterns and of `match`.

use rustc_hash::FxHashSet;
use tancho_core::types::{Type, TypeVar, builtin};
use tancho_core::{Constructor, Expr, Literal, Var, literal_type};
use tancho_syntax::ast::{self, Matching, PatternKind};
use tancho_syntax::lazy::hidden_constructor;
use tancho_syntax::{Name, Span};

use super::Checker;
use super::lazy::Laziness;
use super::termination::Size;
use crate::generated::Form;
use crate::module::Origin;
use crate::notes::Finding;
use crate::releases::{failure_of, former_field};
use crate::scope::{self, Item};
use crate::trace::Supplier;
use crate::{Failure, Outcome, counted, fail};

#[derive(Default)]
pub(super) struct Pattern {
    pub binds: Vec<Var>,
    pub test: Option<PatternTest>,
}

pub(super) enum PatternTest {
    Constructor {
        constructor: Constructor,
        existentials: Vec<TypeVar>,
        fields: Vec<(Type, Pattern)>,
        laziness: Option<Laziness>,
    },
    Literal(Literal),
}

impl Checker<'_> {
    pub(super) fn match_expression(
        &mut self,
        scrutinee: &ast::Expr,
        arms: &[ast::Arm],
        matching: Matching,
        expected: &Type,
        span: Span,
    ) -> Outcome<Expr> {
        let head = Span { end: scrutinee.span.end.max(span.start), ..span };
        let (matched, scrutinee) = (scrutinee.span, self.infer(scrutinee)?);
        let scrutinee = self.instantiate(scrutinee);
        let size = self.size_of(&scrutinee.expr);
        let arms = arms.iter().flat_map(|arm| arm.guards.iter().map(|guarded| (&arm.pattern, guarded)));
        let places = arms
            .clone()
            .map(|(pattern, (guard, _))| guard.as_ref().map_or(pattern.span, |guard| pattern.span.to(guard.span)));
        let mut has_bad_pattern = false;
        let arms = self.each(arms, |this, (written, (guard, body))| {
            this.scoped(|this| {
                let pattern = this.pattern(written, &scrutinee.ty, size.clone(), matching).map_err(|failure| {
                    // If the matched value is at fault, every pattern is wrong in the same way.
                    let is_repeat = std::mem::replace(&mut has_bad_pattern, true);
                    Failure::Errors(
                        failure.faults().into_iter().filter(|fault| !is_repeat || fault.is_unconditional).collect(),
                    )
                })?;
                this.note_matched(written, matched);
                let guard = guard.as_ref().map(|guard| this.check(guard, &builtin::bool())).transpose();
                let guard = guard.map_err(|failure| this.salvage(failure, [body]))?.filter(
                    |guard| !matches!(guard, Expr::Construct(truth) if truth.constructor == Constructor::bool(true)),
                );
                Ok(((pattern, guard.is_some()), (guard, this.check(body, expected)?)))
            })
        })?;
        let (patterns, bodies): (Vec<_>, Vec<_>) = arms.into_iter().unzip();
        let decision = self.decide(scrutinee, &patterns, expected, head)?;
        let unreached = places.zip(&decision.is_reached).filter(|(_, is_reached)| !**is_reached);
        self.notes.findings.extend(unreached.map(|(place, _)| Finding::Unreachable(place)));
        Ok(decision.into_core(bodies))
    }

    /// Brings the names of a pattern into scope. `size` is that of the matched value.
    pub(super) fn pattern(
        &mut self,
        pattern: &ast::Pattern,
        ty: &Type,
        size: Option<Size>,
        matching: Matching,
    ) -> Outcome<Pattern> {
        let (mut names, mut repeated) = (FxHashSet::default(), None);
        pattern.for_each_name(&mut |name, span| repeated = repeated.or((!names.insert(name)).then_some((name, span))));
        match repeated {
            Some((name, span)) => fail(span, format!("`{name}` is bound twice in this pattern")),
            None => self.subpattern(pattern, ty, size, matching),
        }
    }

    /// Tells the trace that the names of a pattern, now in scope, are parts of `value`.
    pub(super) fn note_matched(&mut self, pattern: &ast::Pattern, value: Span) {
        let supplier = Supplier::Matched(self.trace.current, value);
        pattern.for_each_name(&mut |name, _| {
            self.trace.suppliers.extend(self.locals.plain(name).map(|var| (var.id, supplier)))
        });
    }

    fn subpattern(
        &mut self,
        pattern: &ast::Pattern,
        ty: &Type,
        size: Option<Size>,
        matching: Matching,
    ) -> Outcome<Pattern> {
        let test = match &pattern.kind {
            PatternKind::Wildcard => return Ok(Pattern::default()),
            PatternKind::Bind(name, inner) => {
                let mut checked = inner
                    .as_ref()
                    .map_or(Ok(Pattern::default()), |inner| self.subpattern(inner, ty, size.clone(), matching))?;
                let var = self.bind_new(*name, ty.clone(), pattern.span);
                self.termination.sizes.extend(size.map(|size| (var.clone(), size)));
                checked.binds.push(var);
                return Ok(checked);
            }
            PatternKind::Annotated(inner, written) => {
                let annotated = self.annotation(written)?;
                self.unify(&annotated, ty, pattern.span)?;
                return self.subpattern(inner, ty, size, matching);
            }
            PatternKind::Literal(literal) => {
                self.unify(&literal_type(literal), ty, pattern.span)?;
                PatternTest::Literal(literal.clone())
            }
            PatternKind::Constructor(name, fields) => {
                self.constructor_pattern(*name, fields, ty, size, matching, pattern.span)?
            }
        };
        Ok(Pattern { binds: Vec::new(), test: Some(test) })
    }

    fn pattern_constructor(&mut self, name: Name, ty: &Type, matching: Matching, span: Span) -> Outcome<Constructor> {
        self.values.require_intact(name)?;
        let matched = self.solver.resolve(ty).name();
        let items = self.items(name);
        let constructors = items.iter().filter_map(|&item| {
            // A lazy constructor is written as a function.
            let is_lazy = item.generated().is_none() && matching == Matching::Looks;
            let holder = if is_lazy { scope::item(self.db, item.module, hidden_constructor(name.stem))? } else { item };
            if let Form::Constructor(constructor) = &holder.generated()?.form {
                Some((constructor, item))
            } else {
                None
            }
        });
        let is_library = |item: &Item| item.module.origin(self.db) == Origin::Library;
        match constructors.min_by_key(|(constructor, item)| (constructor.result.name() != matched, is_library(item))) {
            Some((constructor, item)) => {
                self.note_item(item.module, item.name, span);
                Ok(constructor.clone())
            }
            None if items.is_empty() => Err(self.undefined(name, span)),
            None => fail(span, format!("`{name}` is lazy, so only a `lazy match` can see it")),
        }
    }

    fn constructor_pattern(
        &mut self,
        name: Name,
        written: &[(Option<Name>, ast::Pattern)],
        ty: &Type,
        size: Option<Size>,
        matching: Matching,
        span: Span,
    ) -> Outcome<PatternTest> {
        let constructor = self.pattern_constructor(name, ty, matching, span)?;
        self.note_fields(&constructor, written.iter().filter(|(name, _)| name.is_some()).map(|(_, field)| field.span));
        let types = self.solver.instantiate(&constructor.type_parameters);
        let whole = constructor.result.substitute(&constructor.type_parameters, &types);
        self.unify(&whole, ty, span)?;
        let failure = failure_of(&whole);
        if let Some(failure) = failure.filter(|_| self.is_narrowed) {
            self.solver.attempt(failure, &builtin::exception()).ok();
        }
        self.solver.level += u32::from(!constructor.existentials.is_empty());
        let existentials: Vec<TypeVar> =
            constructor.existentials.iter().map(|variable| self.solver.skolem(variable.sort)).collect();
        let hidden = Type::variables(&existentials);
        let mut places: Vec<Option<&ast::Pattern>> = vec![None; constructor.fields.len()];
        let (named, positional): (Vec<_>, Vec<_>) = written.iter().partition(|(name, _)| name.is_some());
        for (field, pattern) in named.into_iter().chain(positional) {
            let place = match field {
                Some(_) => constructor.fields.iter().position(|each| {
                    each.name == *field || (failure.is_some() && each.name.map(former_field) == *field)
                }),
                None => places.iter().position(Option::is_none),
            };
            match (place, field) {
                (Some(place), _) if places[place].is_none() => places[place] = Some(pattern),
                (Some(_), _) => return fail(pattern.span, "this field is matched twice"),
                (None, Some(field)) => return fail(pattern.span, format!("`{}` has no field `{field}`", name.stem)),
                (None, None) => {
                    return fail(
                        span,
                        format!(
                            "`{}` has {}, but this pattern has {}",
                            name.stem,
                            counted(places.len(), "field"),
                            written.len()
                        ),
                    );
                }
            }
        }
        let size = size.filter(|_| constructor.is_inductive).map(Size::of_part);
        let fields = constructor.written_field_types(&whole, &hidden).into_iter().zip(places).map(|(ty, pattern)| {
            let checked = pattern
                .map_or(Ok(Pattern::default()), |pattern| self.subpattern(pattern, &ty, size.clone(), matching))?;
            Ok((ty, checked))
        });
        let fields = fields.collect::<Outcome<_>>()?;
        let laziness = self.laziness(&constructor, ty, matching, span)?;
        Ok(PatternTest::Constructor { constructor, existentials, fields, laziness })
    }
}
