//! `fip`, `fbip` and `tail` marks that do not hold ("FP²: Fully in-Place Functional Programming", Lorenzen, Leijen and
//! Swierstra, 2023).
//!
//! Matching an owned value frees its cell, and a constructor with as many fields can take that cell. This follows each way
//! through a function, and keeps a list of the free cells:
//!
//! ```text
//! match xs
//!   Cons(x, rest) ->                      one free cell of two fields
//!     Cons(x, Cons(x, double(rest)))      the second `Cons` finds none, and the second `x` is a copy
//! ```
//!
//! It reports only what is sure. The library has no marks, so its functions count as free of cost, and as borrowing.

use rustc_hash::{FxHashMap, FxHashSet};
use tancho_core::Constructor;
use tancho_core::types::{Shape, Type};
use tancho_infer::declarations::{TypeForm, type_info, type_module};
use tancho_infer::generated::Form;
use tancho_infer::module::syntax;
use tancho_infer::notes::Referent;
use tancho_infer::{Module, scope};
use tancho_syntax::ast::{
    Argument, Definition, DefinitionBody, Expr, ExprKind, Function, Mark, MarkKind, Pattern, PatternKind, Statement,
};
use tancho_syntax::{Diagnostic, Span};

use crate::Ide;

/// Koka keeps a type that is not recursive and has no more fields than this in registers.
const LARGEST_VALUE: usize = 3;

#[derive(Clone)]
struct Cell {
    fields: usize,
    pattern: Span,
    /// Whether it is surely freed if nothing takes it. It is not if the code may keep the matched value whole.
    is_owned: bool,
}

/// What is known on one way through the function.
#[derive(Clone, Default)]
struct Way {
    free: Vec<Cell>,
    allocated: usize,
    /// The variables that have been given away, by the places that bind them.
    consumed: FxHashSet<Span>,
}

/// Where an expression stands.
#[derive(Clone, Copy, PartialEq)]
enum Position {
    Tail,
    /// It is a field of a constructor in tail position, which a loop can fill in later.
    TailField,
    /// Its value is given away.
    Given,
    /// Its value may only be looked at.
    Looked,
}

/// What the checker noted of a definition, at the present spans.
struct Resolved {
    mentions: FxHashMap<Span, Referent>,
    types: FxHashMap<Span, Type>,
}

struct Check<'a> {
    ide: Ide<'a>,
    module: Module,
    resolved: &'a Resolved,
    own: Referent,
    mark: Mark,
    /// The variables that the function owns and that may be on the heap.
    owned: FxHashSet<Span>,
}

type Verdict = Result<(), (Span, String)>;

impl<'a> Check<'a> {
    fn referent(&self, span: Span) -> Option<Referent> {
        self.resolved.mentions.get(&span).copied()
    }

    fn variable(&self, expr: &Expr) -> Option<Span> {
        let expr = expr.without_parentheses();
        match (&expr.kind, self.referent(expr.span)?) {
            (ExprKind::Name(_), Referent::Local(binder)) => Some(binder),
            _ => None,
        }
    }

    fn constructor(&self, span: Span) -> Option<&'a Constructor> {
        let Referent::Item(home, name) = self.referent(span)? else { return None };
        match &scope::item(self.ide.db, home, name)?.generated()?.form {
            Form::Constructor(constructor) => Some(constructor),
            _ => None,
        }
    }

    fn constructors(&self, ty: &Type) -> Option<&'a [Constructor]> {
        match &type_info(self.ide.db, self.module, ty.name()?)?.form {
            TypeForm::Data { constructors, .. } => Some(constructors),
            _ => None,
        }
    }

    /// Whether the values of a type that have fields are cells on the heap. For a small type of the user's without `value` or
    /// `reference`, that depends on the sizes of its fields, and there is no answer.
    fn has_cells(&self, ty: &Type) -> Option<bool> {
        let (Some(name), Some(constructors)) = (ty.name(), self.constructors(ty)) else { return Some(false) };
        let home = type_module(self.ide.db, self.module, name)?;
        if let Some(is_value) = syntax(self.ide.db, home).type_declaration(name.name).and_then(|each| each.is_value) {
            return Some(!is_value);
        }
        let mut fields = constructors.iter().flat_map(|each| &each.fields);
        let is_recursive = fields.any(|field| field.ty.any(&mut |part| part.name() == Some(name)));
        let is_large =
            constructors.iter().any(|each| each.fields.len() > LARGEST_VALUE) && !name.name.starts_with("tuple");
        if is_recursive || is_large { Some(true) } else { self.ide.workspace.is_library(home).then_some(false) }
    }

    /// A parameter whose type has one constructor can give its cell without being matched.
    fn spare_cell(&self, parameter: &Pattern) -> Option<Cell> {
        let mut binders = Vec::new();
        parameter.for_each_name(&mut |_, span| binders.push(span));
        let ty = self.resolved.types.get(binders.first()?).filter(|ty| self.has_cells(ty) != Some(false))?;
        let [only] = self.constructors(ty)? else { return None };
        Some(Cell { fields: only.fields.len(), pattern: parameter.span, is_owned: false })
    }

    fn own_names(&mut self, pattern: &Pattern) {
        pattern.for_each_name(&mut |_, span| {
            let ty = self.resolved.types.get(&span);
            if ty.is_some_and(|ty| matches!(**ty, Shape::Var(_)) || self.has_cells(ty) == Some(true)) {
                self.owned.insert(span);
            }
        });
    }

    fn free_cells(&self, pattern: &Pattern, is_owned: bool, way: &mut Way) {
        match &pattern.kind {
            PatternKind::Constructor(_, fields) => {
                let constructor = self.constructor(pattern.span).filter(|each| !each.fields.is_empty());
                way.free.extend(constructor.and_then(|constructor| {
                    let has_cells = self.has_cells(&constructor.result);
                    let is_owned = is_owned && has_cells.is_some();
                    (has_cells != Some(false)).then_some(Cell {
                        fields: constructor.fields.len(),
                        pattern: pattern.span,
                        is_owned,
                    })
                }));
                fields.iter().for_each(|(_, field)| self.free_cells(field, is_owned, way));
            }
            PatternKind::Bind(_, Some(inner)) => self.free_cells(inner, false, way),
            PatternKind::Annotated(inner, _) => self.free_cells(inner, is_owned, way),
            _ => {}
        }
    }

    /// `scope` has the code that sees the pattern's names.
    fn take_apart(&mut self, value: &Expr, pattern: &Pattern, scope: &Expr, way: &mut Way) {
        let variable = self.variable(value);
        let mut is_kept = false;
        scope.for_each(&mut |expr| is_kept |= variable.is_some() && self.variable(expr) == variable);
        let is_owned = variable.is_some_and(|binder| self.owned.contains(&binder)) && !is_kept;
        self.free_cells(pattern, is_owned, way);
        if is_owned {
            self.own_names(pattern);
        }
    }

    fn allocate(&self, fields: usize, span: Span, way: &mut Way) -> Verdict {
        let fitting = way.free.iter().enumerate().filter(|(_, cell)| cell.fields == fields);
        match fitting.max_by_key(|(_, cell)| cell.is_owned).map(|(index, _)| index) {
            Some(index) => _ = way.free.remove(index),
            None => way.allocated += 1,
        }
        let fits = way.allocated <= self.mark.allowance;
        if fits { Ok(()) } else { Err((span, "this allocates: no matched cell of its size is free".to_owned())) }
    }

    fn call(&mut self, callee: &Expr, arguments: &[Argument], position: Position, way: &mut Way) -> Verdict {
        let (referent, kind) = (self.referent(callee.span), self.mark.kind);
        if let Some(constructor) = self.constructor(callee.span) {
            let is_last = matches!(position, Position::Tail | Position::TailField);
            let inner = if is_last { Position::TailField } else { Position::Given };
            arguments.iter().try_for_each(|argument| self.expr(&argument.value, inner, way))?;
            let fields = constructor.fields.len();
            return match self.has_cells(&constructor.result) {
                Some(true) => self.allocate(fields, callee.span, way),
                Some(false) => Ok(()),
                None => {
                    way.free.iter_mut().filter(|cell| cell.fields == fields).for_each(|cell| cell.is_owned = false);
                    Ok(())
                }
            };
        }
        let function = match referent {
            Some(Referent::Item(home, name)) if !self.ide.workspace.is_library(home) => {
                syntax(self.ide.db, home).definition(name).and_then(|written| {
                    if let DefinitionBody::Function(function) = &written.body { Some(function) } else { None }
                })
            }
            _ => None,
        };
        let is_lazy = matches!(callee.kind, ExprKind::Name(name) if name.stem == "&&" || name.stem == "||");
        for (index, argument) in arguments.iter().enumerate() {
            let parameter =
                function.and_then(|function| function.parameters.get(index)).filter(|_| argument.name.is_none());
            match parameter {
                _ if is_lazy && index == 1 && position == Position::Tail => {
                    self.expr(&argument.value, Position::TailField, way)?
                }
                Some(parameter) if !parameter.is_borrowed => self.expr(&argument.value, Position::Given, way)?,
                _ => self.expr(&argument.value, Position::Looked, way)?,
            }
        }
        let suffices = |other: &Mark| other.kind == MarkKind::Fip || other.kind == kind;
        match (&callee.kind, function) {
            _ if referent == Some(self.own)
                && kind != MarkKind::Fbip
                && matches!(position, Position::Given | Position::Looked) =>
            {
                Err((callee.span, "this recursive call is not the last step, so it takes stack space".to_owned()))
            }
            (ExprKind::Name(name), Some(function))
                if kind != MarkKind::Tail && !name.is_constructor() && !function.marks.iter().any(suffices) =>
            {
                Err((callee.span, format!("`{name}` does not have that mark")))
            }
            (ExprKind::Name(_), _) => Ok(()),
            _ => self.expr(callee, Position::Looked, way),
        }
    }

    /// Goes on after branches as if the best of each had happened.
    fn join(ways: Vec<Way>, way: &mut Way) {
        let allocated = ways.iter().map(|each| each.allocated).min().unwrap_or(way.allocated);
        let free = ways.into_iter().flat_map(|each| each.free).map(|cell| Cell { is_owned: false, ..cell });
        let mut seen = FxHashSet::default();
        (way.free, way.allocated) = (free.filter(|cell| seen.insert(cell.pattern)).collect(), allocated);
    }

    fn block(&mut self, statements: &[Statement], position: Position, way: &mut Way) -> Verdict {
        for (index, statement) in statements.iter().enumerate() {
            match statement {
                Statement::Expr(last) if index + 1 == statements.len() => self.expr(last, position, way)?,
                Statement::Expr(value) | Statement::Var { value, .. } => self.expr(value, Position::Looked, way)?,
                Statement::Val(pattern, value) => {
                    self.expr(value, Position::Looked, way)?;
                    self.free_cells(pattern, false, way);
                }
                Statement::Fun { .. } => {}
            }
        }
        Ok(())
    }

    fn expr(&mut self, expr: &Expr, position: Position, way: &mut Way) -> Verdict {
        match &expr.kind {
            ExprKind::Parenthesized(inner) | ExprKind::Annotated(inner, _) => return self.expr(inner, position, way),
            ExprKind::Block(statements) => return self.block(statements, position, way),
            ExprKind::Return(value) => return self.expr(value, Position::Tail, &mut way.clone()),
            ExprKind::If(condition, consequent, alternative) => {
                self.expr(condition, Position::Looked, way)?;
                let mut ways = vec![way.clone(), way.clone()];
                [consequent]
                    .into_iter()
                    .chain(alternative)
                    .zip(&mut ways)
                    .try_for_each(|(branch, way)| self.expr(branch, position, way))?;
                Self::join(ways, way);
                return Ok(());
            }
            ExprKind::Match(value, arms, _) => {
                self.expr(value, Position::Looked, way)?;
                let mut ways = Vec::new();
                for (pattern, (guard, body)) in
                    arms.iter().flat_map(|arm| arm.guards.iter().map(|guarded| (&arm.pattern, guarded)))
                {
                    let mut own = way.clone();
                    guard.iter().try_for_each(|guard| self.expr(guard, Position::Looked, &mut own))?;
                    self.take_apart(value, pattern, body, &mut own);
                    self.expr(body, position, &mut own)?;
                    ways.push(own);
                }
                Self::join(ways, way);
                return Ok(());
            }
            ExprKind::Name(name) if position != Position::Looked && self.mark.kind != MarkKind::Tail => {
                if self
                    .variable(expr)
                    .is_some_and(|binder| self.owned.contains(&binder) && !way.consumed.insert(binder))
                {
                    return Err((expr.span, format!("`{name}` is used a second time, so it is shared")));
                }
            }
            ExprKind::Apply(callee, arguments) => self.call(callee, arguments, position, way)?,
            ExprKind::List(elements) => {
                for element in elements {
                    self.expr(element, Position::Given, way).and_then(|()| self.allocate(2, expr.span, way))?;
                }
            }
            _ => {
                let mut operands = Vec::new();
                expr.for_each_operand(|operand| operands.push(operand));
                operands.into_iter().try_for_each(|operand| self.expr(operand, Position::Looked, way))?;
            }
        }
        match way.free.iter().find(|cell| cell.is_owned) {
            Some(cell) if position == Position::Tail && self.mark.kind == MarkKind::Fip => {
                Err((cell.pattern, "this cell is freed and not used again, which only `fbip` allows".to_owned()))
            }
            _ => Ok(()),
        }
    }
}

impl Ide<'_> {
    pub(super) fn broken_marks(&self, module: Module, written: &Definition) -> Vec<Diagnostic> {
        let mut marked: Vec<(Referent, &Function)> = Vec::new();
        if let DefinitionBody::Function(function) = &written.body {
            marked.push((Referent::Item(module, written.name), function));
        }
        written.for_each(&mut |expr| {
            let ExprKind::Block(statements) = &expr.kind else { return };
            marked.extend(statements.iter().filter_map(|statement| {
                if let Statement::Fun { span, function, .. } = statement {
                    Some((Referent::Local(*span), function))
                } else {
                    None
                }
            }));
        });
        marked.retain(|(_, function)| !function.marks.is_empty());
        if marked.is_empty() {
            return Vec::new();
        }
        let resolved = self.resolved_spans(module, written);
        let checks =
            marked.iter().flat_map(|(own, function)| function.marks.iter().map(move |mark| (*own, function, *mark)));
        let warnings = checks.filter_map(|(own, function, mark)| {
            let mut check = Check { ide: *self, module, resolved: &resolved, own, mark, owned: FxHashSet::default() };
            let owned = || function.parameters.iter().filter(|each| !each.is_borrowed).map(|each| &each.pattern);
            owned().for_each(|pattern| check.own_names(pattern));
            // One without a name has no noted type, and may give a cell of any size.
            let unnamed = owned().filter(|pattern| matches!(pattern.kind, PatternKind::Wildcard)).count();
            check.mark.allowance = mark.allowance.saturating_add(unnamed);
            let mut way = Way { free: owned().filter_map(|each| check.spare_cell(each)).collect(), ..Way::default() };
            let (span, reason) = check.expr(&function.body, Position::Tail, &mut way).err()?;
            let word = &self.text(module)[mark.span.range()];
            Some(
                Diagnostic::new(span, format!("the mark `{word}` does not hold"))
                    .with_related(span, reason)
                    .with_related(mark.span, "it is promised here"),
            )
        });
        warnings.collect()
    }

    fn resolved_spans(&self, module: Module, written: &Definition) -> Resolved {
        let (notes, present) = self.notes(module, written.name);
        let moved = |referent: Referent| {
            if let Referent::Local(binder) = referent { Referent::Local(present(binder)) } else { referent }
        };
        Resolved {
            // The written name comes before its implicit arguments.
            mentions: notes.mentions.iter().rev().map(|(span, referent)| (present(*span), moved(*referent))).collect(),
            types: notes.binders.values().map(|binder| (present(binder.span), binder.ty.clone())).collect(),
        }
    }
}
