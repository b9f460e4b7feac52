//! Top-level definitions, as queries. One with a full annotation is checked alone, and its type needs no body.

use std::sync::Arc;

use tancho_core::types::{Shape, Sort, Type, builtin, same_up_to_renaming};
use tancho_core::{Definition, Expr, Global, GlobalName, Primitive, Var, strongly_connected};
use tancho_syntax::ast::{self, DefinitionBody, ExprKind};
use tancho_syntax::{Diagnostic, Name, Span};

use super::attempts::attempts;
use super::function::Header;
use super::inspection::{Inspection, Inspector};
use super::termination::Callee;
use super::widening::may_widen;
use super::{Checker, Typed};
use crate::convert::{Unbound, Variable, quantified};
use crate::groups::group_of;
use crate::module::{Excerpt, Module, Syntax, definition_excerpt};
use crate::notes::Notes;
use crate::scope::{self, ItemSource};
use crate::trace::Trace;
use crate::{Db, Failure, Outcome};

pub struct Checked {
    pub(crate) outcome: Outcome<Definition>,
    /// With its aliases, as people see it.
    pub(super) scheme: Option<Type>,
    /// The definitions of the same module that it uses.
    pub uses: Vec<Name>,
    pub(crate) trace: Trace,
    pub notes: Notes,
    /// The head and the type of each that has no result annotation.
    pub local_functions: Vec<(Span, Type)>,
    pub excerpt: Excerpt,
}

impl Checked {
    pub fn has_errors(&self) -> bool {
        self.outcome.is_err()
    }
}

pub(crate) fn is_annotated(db: &Db, module: Module, name: Name) -> bool {
    scope::item(db, module, name).is_some_and(|item| matches!(item.source, ItemSource::Written { is_annotated: true }))
}

pub fn definition(db: &Db, module: Module, name: Name) -> &Checked {
    if is_annotated(db, module, name) {
        return annotated(db, module, name);
    }
    let names = group_of(db, module, name);
    &inferred(db, module, names[0])[names.iter().position(|each| *each == name).unwrap_or_default()]
}

/// Absent if the definition has an error.
pub fn signature(db: &Db, module: Module, name: Name) -> Option<&Type> {
    scheme(db, module, name).as_ref().map(|Scheme(ty)| ty)
}

/// Each check makes new type variables, so a type that has not changed is the same only up to their names.
struct Scheme(Type);

impl PartialEq for Scheme {
    fn eq(&self, other: &Scheme) -> bool {
        same_up_to_renaming(&self.0, &other.0)
    }
}

#[salsa::tracked]
fn scheme(db: &dyn salsa::Database, module: Module, name: Name) -> Option<Scheme> {
    match is_annotated(db, module, name) {
        true => declared_type(db, module, name).map(Scheme),
        false => definition(db, module, name).scheme.clone().map(Scheme),
    }
}

fn declared_type(db: &Db, module: Module, name: Name) -> Option<Type> {
    let syntax = &definition_excerpt(db, module, name).syntax();
    let mut checker = Checker::new(db, module, name, syntax.clone());
    match &syntax.definition(name)?.body {
        DefinitionBody::Function(function) => {
            checker.header(function, Unbound::Rigid).ok().map(|header| header.scheme())
        }
        DefinitionBody::Value(ty, _) => checker.declared_scheme(ty.as_ref()?).ok(),
        DefinitionBody::Extern { ty, .. } => checker.declared_scheme(ty).ok(),
    }
}

#[salsa::tracked(no_eq)]
fn annotated(db: &dyn salsa::Database, module: Module, name: Name) -> Checked {
    let excerpt = definition_excerpt(db, module, name).clone();
    let syntax = excerpt.syntax();
    let (mut checker, outcome) = attempts(db, module, name, &syntax, |checker| {
        checker.is_annotated = true;
        let written = syntax.definition(name).ok_or(Failure::Inherited)?;
        let typed = checker.annotated_body(written)?;
        checker.settle(Default::default())?;
        checker.finished(written, typed)
    });
    let local_functions = checker.local_functions_of(name);
    let Checker { uses, trace, notes, .. } = checker;
    Checked { outcome, scheme: None, uses, trace, notes, local_functions, excerpt }
}

/// Checks a definition of `syntax` again, and watches one position. That may be a later text of the module.
pub fn inspect(db: &Db, module: Module, syntax: &Arc<Syntax>, written: &ast::Definition, position: u32) -> Inspection {
    let name = written.name;
    let others = group_of(db, module, name).iter().filter(|other| **other != name);
    // It goes first, so that no error in another member keeps it from being checked.
    let members: Vec<&ast::Definition> =
        [written].into_iter().chain(others.filter_map(|other| syntax.definition(*other))).collect();
    let excerpt = definition_excerpt(db, module, name).with_syntax(syntax);
    let (mut checker, _) = attempts(db, module, name, syntax, |checker| {
        (checker.inspector, checker.is_annotated) = (Some(Inspector::new(position)), is_annotated(db, module, name));
        match checker.is_annotated {
            true => checker.annotated_body(written).map(drop),
            false => checker.group(&members, &vec![&excerpt; members.len()]).map(drop),
        }
    });
    checker.finish_inspection()
}

#[salsa::tracked(no_eq)]
fn inferred(db: &dyn salsa::Database, module: Module, first: Name) -> Vec<Checked> {
    let names = group_of(db, module, first);
    let excerpts: Vec<&Excerpt> = names.iter().map(|name| definition_excerpt(db, module, *name)).collect();
    let syntax = excerpts[0].syntax();
    let written: Vec<&ast::Definition> = names.iter().filter_map(|name| syntax.definition(*name)).collect();
    let (mut checker, outcome) = attempts(db, module, first, &syntax, |checker| checker.group(&written, &excerpts));
    let outcome = outcome.map(|members| {
        let is_narrow =
            checker.is_narrowed && members.iter().zip(&written).any(|(each, written)| may_widen(written, each));
        is_narrow
            .then(|| checker.widened(&members, |other| other.group(&written, &excerpts)))
            .flatten()
            .unwrap_or(members)
    });
    let mut failed = |(name, excerpt): (&Name, &&Excerpt), failure: &Failure| {
        let (failure, trace, notes) = match *name == checker.name {
            true => (failure.clone(), std::mem::take(&mut checker.trace), std::mem::take(&mut checker.notes)),
            false => (Failure::Inherited, Trace::default(), Notes::default()),
        };
        let local_functions = checker.local_functions_of(*name);
        Checked {
            outcome: Err(failure),
            scheme: None,
            uses: Vec::new(),
            trace,
            notes,
            local_functions,
            excerpt: (*excerpt).clone(),
        }
    };
    outcome.unwrap_or_else(|failure| names.iter().zip(&excerpts).map(|member| failed(member, &failure)).collect())
}

/// `val f = fn(x) ..` is a function too.
fn as_function(written: &ast::Definition) -> Option<&ast::Function> {
    match &written.body {
        DefinitionBody::Function(function) => Some(function),
        DefinitionBody::Value(None, ast::Expr { kind: ExprKind::Lambda(function), .. }) => Some(function),
        _ => None,
    }
}

impl Checker<'_> {
    fn local_functions_of(&mut self, name: Name) -> Vec<(Span, Type)> {
        let noted = self.local_functions.remove(&name).into_iter().flatten();
        noted.map(|(head, ty)| (head, self.solver.zonk(&ty))).collect()
    }

    fn declared_scheme(&mut self, ty: &ast::Type) -> Outcome<Type> {
        // Only that of an `extern` can have unknowns, and it has no body to fill them in.
        self.solver.level += 1;
        let ty = self.converter(Unbound::Rigid).value(ty);
        self.solver.level -= 1;
        let (ty, written) = (ty?, std::mem::take(&mut self.type_variables));
        let mut variables: Vec<_> = written.iter().filter_map(Variable::rigid).collect();
        variables.extend(self.generalize(std::slice::from_ref(&ty)));
        Ok(quantified(variables, self.solver.zonk(&ty)))
    }

    fn annotated_body(&mut self, written: &ast::Definition) -> Outcome<Typed> {
        match &written.body {
            DefinitionBody::Function(function) => {
                let header = self.header(function, Unbound::Rigid)?;
                let lambda = self.function(function, &header, Some((written.name, Callee::Global)), written.span)?;
                Ok(self.quantify(&header.rigid, lambda, &header.monotype()))
            }
            DefinitionBody::Value(ty, value) => {
                let ty = self.declared_scheme(ty.as_ref().ok_or(Failure::Inherited)?)?;
                Ok(Typed::new(
                    self.with_effect(&builtin::total(), &ty, written.span, |this| this.check(value, &ty))?,
                    ty,
                ))
            }
            DefinitionBody::Extern { ty, primitive, .. } => {
                let scheme = self.declared_scheme(ty)?;
                let (variables, ty) = scheme.as_forall();
                // The linker makes the body of foreign code, so this one is never used.
                let primitive = primitive.map_or(Primitive::Cast, Primitive::named);
                let body = match ty.as_function() {
                    Some(function) => {
                        let parameters: Vec<Var> =
                            function.parameters.iter().map(|each| Var::temporary(each.ty.clone())).collect();
                        let call = Expr::primitive(
                            primitive,
                            parameters.iter().map(Expr::from).collect(),
                            function.result.clone(),
                        );
                        Expr::lambda(parameters, function.effect.clone(), function.result.clone(), call)
                    }
                    None => Expr::primitive(primitive, Vec::new(), ty.clone()),
                };
                Ok(Typed::new(Expr::type_lambda(variables.to_vec(), body), scheme.clone()))
            }
        }
    }

    fn global(&self, name: Name, scheme: &Type) -> Global {
        Global { name: GlobalName { module: self.module.name(self.db), name }, ty: scheme.without_aliases() }
    }

    fn finished(&mut self, written: &ast::Definition, typed: Typed) -> Outcome<Definition> {
        let body = self.finish(typed.expr, written.span)?;
        Ok(Definition { global: self.global(written.name, &typed.ty), inlining: written.inlining, body })
    }

    /// Rule LET for definitions that may use each other, monomorphically. They share their type variables by name.
    fn group(&mut self, written: &[&ast::Definition], excerpts: &[&Excerpt]) -> Outcome<Vec<Checked>> {
        self.solver.level += 1;
        let mut headers: Vec<Option<Header>> = Vec::new();
        for each in written {
            self.name = each.name;
            let header = as_function(each).map(|function| self.header(function, Unbound::Rigid)).transpose()?;
            let ty = match (&header, &each.body) {
                (Some(header), _) => self.recursive_type(header),
                (None, DefinitionBody::Value(Some(ty), _)) => {
                    let ty = self.converter(Unbound::Rigid).value(ty)?;
                    self.instantiate(Typed::new(Expr::unit(), ty)).ty
                }
                _ => self.fresh(),
            };
            self.members.insert(each.name, Var::new(each.name.stem, ty));
            headers.push(header);
        }
        let types: Vec<Type> = written.iter().map(|each| self.members[&each.name].ty.as_forall().1.clone()).collect();
        let mut variables: Vec<_> = self.type_variables.iter().filter_map(Variable::rigid).collect();
        let (mut bodies, mut uses, mut traces) = (Vec::new(), Vec::new(), Vec::new());
        for (index, each) in written.iter().enumerate() {
            (self.name, self.syntax) = (each.name, excerpts[index].syntax());
            let mark = self.mark();
            bodies.push(self.member_body(each, headers[index].as_ref(), &types[index])?);
            self.settle_names(mark)?;
            uses.push(std::mem::take(&mut self.uses));
            traces.push((std::mem::take(&mut self.trace), std::mem::take(&mut self.notes)));
        }
        self.diverge_in_cycles(written, &types, &uses)?;
        for read in std::mem::take(&mut self.heap_reads) {
            let member = written.iter().position(|each| each.name == read.definition).unwrap_or_default();
            self.name = read.definition;
            traces[member].0.bodies[read.body].calls.extend(self.settle_heap_read(&read)?);
        }
        self.solver.level -= 1;
        variables.extend(self.generalize(&types));
        for (each, ty) in written.iter().zip(&types) {
            let scheme = self.scheme(&variables, ty);
            self.replace_stand_in(
                self.members[&each.name].clone(),
                Expr::Global(self.global(each.name, &scheme)),
                &scheme,
            )?;
        }
        let members =
            bodies.into_iter().zip(uses).zip(traces).enumerate().map(|(index, ((body, uses), (trace, notes)))| {
                self.name = written[index].name;
                let typed = self.quantify(&variables, body, &types[index]);
                let scheme = Some(typed.ty.clone());
                Ok(Checked {
                    outcome: Ok(self.finished(written[index], typed)?),
                    scheme,
                    uses,
                    trace,
                    notes,
                    local_functions: self.local_functions_of(self.name),
                    excerpt: excerpts[index].clone(),
                })
            });
        members.collect()
    }

    fn member_body(&mut self, written: &ast::Definition, header: Option<&Header>, ty: &Type) -> Outcome<Expr> {
        match (as_function(written).zip(header), &written.body) {
            (Some((function, header)), _) => {
                self.function(function, header, Some((written.name, Callee::Global)), written.span)
            }
            // Only a total expression is generalized.
            (None, DefinitionBody::Value(_, value)) => {
                self.with_effect(&builtin::total(), ty, written.span, |this| this.check(value, ty))
            }
            _ => Err(Failure::Inherited),
        }
    }

    fn diverge_in_cycles(&mut self, written: &[&ast::Definition], types: &[Type], uses: &[Vec<Name>]) -> Outcome<()> {
        let indices: rustc_hash::FxHashMap<Name, usize> =
            written.iter().enumerate().map(|(index, each)| (each.name, index)).collect();
        let edges: Vec<Vec<usize>> =
            uses.iter().map(|used| used.iter().filter_map(|name| indices.get(name).copied()).collect()).collect();
        for cycle in strongly_connected(&edges) {
            let watches_itself = cycle.len() == 1 && as_function(written[cycle[0]]).is_some();
            if watches_itself || (cycle.len() == 1 && !edges[cycle[0]].contains(&cycle[0])) {
                continue;
            }
            for index in cycle {
                let Shape::Function(function) = &*self.solver.resolve(&types[index]) else { continue };
                let needed = Type::row(vec![builtin::div()], Some(self.solver.fresh(Sort::Row)));
                if self.solver.attempt(&needed, &function.effect).is_err() {
                    self.name = written[index].name;
                    let message = format!("`{}` has the effect `div`, which its type does not allow", self.name);
                    return Err(Diagnostic::new(written[index].span, message)
                        .with_note("functions that call each other may never end")
                        .into());
                }
            }
        }
        Ok(())
    }
}
