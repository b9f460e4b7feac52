//! Statements that are typed at a prompt. They may have any effect that `main` may. The value of the last is printed,
//! and the names that they bind are kept for later entries.

use tancho_core::types::{Shape, Sort, Type, TypeVar, Unknown, builtin};
use tancho_core::{Definition, Expr, GlobalName, Var};
use tancho_syntax::ast::{DefinitionBody, ExprKind, Statement};
use tancho_syntax::prompt::STATEMENTS;
use tancho_syntax::{Diagnostic, Name, Span};

use super::attempts::attempts;
use super::block::{Binder, wrap};
use super::derive::Mode;
use super::finish::for_each_unknown;
use super::{Checker, Typed};
use crate::module::{Module, definition_excerpt};
use crate::scope::{Item, ItemSource, Items};
use crate::{Failure, Outcome, fail, primitives};

pub(crate) struct Statements {
    pub start: Definition,
    pub bound: Vec<(Name, Type)>,
}

#[salsa::tracked(no_eq)]
pub(crate) fn checked_statements(db: &dyn salsa::Database, module: Module) -> Outcome<Statements> {
    let name = Name::plain(STATEMENTS);
    let syntax = definition_excerpt(db, module, name).syntax();
    let Some(DefinitionBody::Function(function)) = syntax.definition(name).map(|each| &each.body) else {
        return Err(Failure::Inherited);
    };
    let (ExprKind::Block(statements), span) = (&function.body.kind, function.body.span) else {
        return Err(Failure::Inherited);
    };
    let checked = attempts(db, module, name, &syntax, |checker| {
        let mut bound = Vec::new();
        checker.is_annotated = true;
        let start = checker.start(name, span, |this| this.at_prompt(statements, &mut bound))?;
        Ok(Statements { start, bound })
    });
    checked.1
}

/// The names that the statements bind, as later entries see them.
#[salsa::tracked(no_eq)]
pub(crate) fn kept_items(db: &dyn salsa::Database, module: Module) -> Items {
    let mut items = Items::default();
    for (name, ty) in checked_statements(db, module).iter().flat_map(|checked| &checked.bound) {
        let item = Item { module, name: *name, is_public: true, is_added: false, source: ItemSource::Kept(ty.clone()) };
        items.entry(name.stem).or_default().push(item);
    }
    items
}

fn unknowns(ty: &Type) -> Vec<Unknown> {
    let mut found = Vec::new();
    for_each_unknown(ty, &mut |unknown| found.extend((!found.contains(&unknown)).then_some(unknown)));
    found
}

fn has_free_variable(ty: &Type) -> bool {
    let mut bound: Vec<TypeVar> = Vec::new();
    ty.any(&mut |part| {
        bound.extend(part.as_forall().0);
        matches!(**part, Shape::Var(variable) if !bound.contains(&variable))
    })
}

impl Checker<'_> {
    fn at_prompt(&mut self, statements: &[Statement], bound: &mut Vec<(Name, Type)>) -> Outcome<Expr> {
        let (leading, last) = match statements {
            [leading @ .., Statement::Expr(last)] => (leading, Some(last)),
            [.., Statement::Var { name, span, .. }] => {
                let error = Diagnostic::new(*span, format!("a `var` ends with its entry, so nothing can use `{name}`"));
                return Err(error.with_note(format!("a reference lasts: write `val {name} = ref(..)`")).into());
            }
            _ => (statements, None),
        };
        let binders = leading.iter().map(|statement| self.statement(statement, &builtin::unit()));
        let binders = binders.collect::<Outcome<Vec<Binder>>>()?;
        let shown = last.map(|last| self.infer(last).map(|value| self.shown(value, last.span))).transpose()?;
        self.settle(Default::default())?;
        let mut kept = Vec::new();
        for (name, span, var) in self.bindings(leading) {
            bound.push((name, self.lasting_type(name, &var.ty, span)?));
            kept.push(primitives::keep(GlobalName { module: self.module.name(self.db), name }, Expr::Var(var)));
        }
        Ok(wrap(binders, primitives::sequence(kept.into_iter(), shown.unwrap_or_default())))
    }

    /// What the statements leave in scope, up to the first `var`.
    fn bindings(&self, statements: &[Statement]) -> Vec<(Name, Span, Var)> {
        let mut names: Vec<(Name, Span)> = Vec::new();
        let mut lasts = true;
        for statement in statements {
            lasts &= !matches!(statement, Statement::Var { .. });
            let mut add = |name: Name, span: Span| {
                names.retain(|(earlier, _)| *earlier != name);
                names.extend((lasts && !name.is_implicit).then_some((name, span)));
            };
            match statement {
                Statement::Val(pattern, _) => pattern.for_each_name(&mut add),
                Statement::Fun { name, span, .. } | Statement::Var { name, span, .. } => add(*name, *span),
                Statement::Expr(_) => {}
            }
        }
        let var_of = |name: Name| self.locals.matching(name).find(|local| local.name == name).map(|local| &local.var);
        names.into_iter().filter_map(|(name, span)| Some((name, span, var_of(name)?.clone()))).collect()
    }

    /// Later entries cannot tell inference any more, so a heap becomes the global one and an effect is closed.
    fn lasting_type(&mut self, name: Name, ty: &Type, span: Span) -> Outcome<Type> {
        // Only an expression that never returns can have any type at all, so `()` will do for it.
        self.solver.attempt(ty, &builtin::unit()).ok();
        for unknown in unknowns(&self.solver.zonk(ty)) {
            match unknown.sort {
                Sort::Heap => self.solver.solve(unknown, builtin::opaque("global", Vec::new())),
                Sort::Row => self.solver.solve(unknown, builtin::total()),
                _ => {}
            }
        }
        let ty = self.solver.zonk(ty);
        let [shown] = self.show([&ty]);
        if ty.has_unknowns() {
            let error = Diagnostic::new(span, format!("the type of `{name}` is not fully known: it is `{shown}`"));
            return Err(error.with_note("a value that comes of an effect is not polymorphic, so annotate it").into());
        }
        if has_free_variable(&ty) {
            return fail(span, format!("`{name}` cannot be kept: its type `{shown}` has a part that is hidden"));
        }
        Ok(ty)
    }

    /// Prints a value, or else its type.
    fn shown(&mut self, value: Typed, span: Span) -> Expr {
        let value = self.instantiate(value);
        if self.solver.attempt(&value.ty, &builtin::unit()).is_ok() {
            return value.expr;
        }
        let (var, ty) = (Var::named("result", value.ty.clone()), self.solver.zonk(&value.ty));
        let [type_text] = self.show([&ty]);
        // Nothing of an unknown type is there to show, as in `[]`.
        for unknown in unknowns(&ty).into_iter().filter(|unknown| unknown.sort == Sort::Value) {
            self.solver.solve(unknown, builtin::unit());
        }
        let printed = self.printed(&var, span).or_else(|_| {
            self.read_as_koka32();
            self.printed(&var, span)
        });
        let printed = printed.or_else(|_| {
            self.deriving.mode = if self.has_structure(&ty.without_aliases()) { Mode::Lenient } else { Mode::On };
            self.printed(&var, span)
        });
        let unshown = || primitives::print_line(Expr::string(&format!("_: {type_text}")));
        Expr::bind(var, value.expr, printed.unwrap_or_else(|_| unshown()))
    }
}
