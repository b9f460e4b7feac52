//! The order of inference. Definitions without a full annotation that mention each other are inferred together.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use tancho_core::strongly_connected;
use tancho_syntax::ast::{self, DefinitionBody, ExprKind, Statement};
use tancho_syntax::{Name, Symbol};

use crate::module::{Module, Origin, definition_excerpt, is_wrong, outline, syntax, visible};
use crate::scope::qualifies;

pub(crate) const LIBRARY_IMPLICITS: [&str; 5] = ["show", "==", "cmp", "order2", "hash"];

#[derive(Debug, PartialEq)]
pub(crate) struct Groups {
    /// Each after those that it needs, and otherwise in the order of the file.
    groups: Vec<Arc<[Name]>>,
    ranks: FxHashMap<Name, usize>,
}

impl Groups {
    pub fn in_order(&self) -> impl Iterator<Item = Name> {
        self.groups.iter().flat_map(|group| group.iter().copied())
    }
}

#[salsa::tracked]
pub(crate) fn groups(db: &dyn salsa::Database, module: Module) -> Groups {
    // An implicit parameter uses a definition without naming it, so those that it could mean come first.
    let mut entries = outline(db, module).clone();
    let implicit = implicit_names(db, module);
    entries.sort_by_key(|entry| !implicit.contains(&entry.name.stem));
    let mut inferred: FxHashMap<Symbol, Vec<usize>> = FxHashMap::default();
    for (index, entry) in entries.iter().enumerate().filter(|(_, entry)| !entry.is_annotated) {
        inferred.entry(entry.name.stem).or_default().push(index);
    }
    let edges = entries.iter().map(|entry| {
        let mentioned = if inferred.is_empty() { &[][..] } else { free_names(db, module, entry.name) };
        let used = mentioned.iter().flat_map(|name| {
            let overloads = inferred.get(&name.stem).into_iter().flatten().copied();
            let meant = |index: &usize| qualifies(name.qualifier, &[module.name(db)], entries[*index].name.qualifier);
            let (wrong, others): (Vec<usize>, Vec<usize>) =
                overloads.filter(meant).partition(|index| is_wrong(entries[*index].name));
            // One that is meant to fail must not take its overloads with it.
            if others.is_empty() && !(is_wrong(entry.name) && name.stem == entry.name.stem) { wrong } else { others }
        });
        used.collect()
    });
    let groups = strongly_connected(&edges.collect::<Vec<Vec<usize>>>()).into_iter();
    let groups: Vec<Arc<[Name]>> =
        groups.map(|group| group.iter().map(|index| entries[*index].name).collect()).collect();
    let ranks =
        groups.iter().enumerate().flat_map(|(rank, group)| group.iter().map(move |name| (*name, rank))).collect();
    Groups { groups, ranks }
}

/// The names of the implicit parameters that a module can meet.
#[salsa::tracked]
pub(crate) fn implicit_names(db: &dyn salsa::Database, module: Module) -> FxHashSet<Symbol> {
    let users = visible(db, module).iter().filter(|(each, _)| each.origin(db) == Origin::User);
    let parameters =
        users.flat_map(|(each, _)| syntax(db, *each).definitions()).flat_map(|definition| match &definition.body {
            DefinitionBody::Function(function) => function.parameters.as_slice(),
            _ => &[],
        });
    let declared = parameters.filter_map(ast::Parameter::name).filter(|name| name.is_implicit).map(|name| name.stem);
    declared.chain(LIBRARY_IMPLICITS.map(Symbol::new)).collect()
}

#[salsa::tracked]
pub(crate) fn group_of(db: &dyn salsa::Database, module: Module, name: Name) -> Arc<[Name]> {
    let groups = groups(db, module);
    groups.ranks.get(&name).map_or_else(Arc::default, |rank| groups.groups[*rank].clone())
}

/// Whether the type of `first` is inferred before that of `second`, so that `second` may ask for it.
#[salsa::tracked(returns(copy))]
pub(crate) fn precedes(db: &dyn salsa::Database, module: Module, first: Name, second: Name) -> bool {
    let ranks = &groups(db, module).ranks;
    ranks.get(&first) < ranks.get(&second)
}

#[salsa::tracked]
fn free_names(db: &dyn salsa::Database, module: Module, name: Name) -> Vec<Name> {
    let mut finder = FreeNames::default();
    let bound = im::HashSet::default();
    match definition_excerpt(db, module, name).syntax().definition(name).map(|definition| &definition.body) {
        Some(DefinitionBody::Function(function)) => finder.function(function, bound),
        Some(DefinitionBody::Value(_, value)) => finder.expr(value, &bound),
        _ => {}
    }
    finder.found
}

type Bound = im::HashSet<Name>;

#[derive(Default)]
struct FreeNames {
    found: Vec<Name>,
    seen: FxHashSet<Name>,
}

fn bind(pattern: &ast::Pattern, bound: &mut Bound) {
    pattern.for_each_name(&mut |name, _| _ = bound.insert(name));
}

impl FreeNames {
    fn function(&mut self, function: &ast::Function, mut bound: Bound) {
        for parameter in &function.parameters {
            parameter.default.iter().for_each(|default| self.expr(default, &bound));
            bind(&parameter.pattern, &mut bound);
        }
        self.expr(&function.body, &bound);
    }

    fn statements(&mut self, statements: &[Statement], mut bound: Bound) {
        for statement in statements {
            match statement {
                Statement::Expr(expr) => self.expr(expr, &bound),
                Statement::Val(pattern, value) => {
                    self.expr(value, &bound);
                    bind(pattern, &mut bound);
                }
                Statement::Var { name, value, .. } => {
                    self.expr(value, &bound);
                    bound.insert(*name);
                }
                Statement::Fun { name, function, .. } => {
                    bound.insert(*name);
                    self.function(function, bound.clone());
                }
            }
        }
    }

    fn expr(&mut self, expr: &ast::Expr, bound: &Bound) {
        expr.for_each_operand(|operand| self.expr(operand, bound));
        match &expr.kind {
            ExprKind::Name(name) if !(name.is_plain() && bound.contains(name)) && self.seen.insert(*name) => {
                self.found.push(*name)
            }
            ExprKind::Lambda(function) => self.function(function, bound.clone()),
            ExprKind::Block(statements) => self.statements(statements, bound.clone()),
            ExprKind::Match(_, arms, _) => {
                for arm in arms {
                    let mut bound = bound.clone();
                    bind(&arm.pattern, &mut bound);
                    arm.guards
                        .iter()
                        .flat_map(|(guard, body)| guard.iter().chain([body]))
                        .for_each(|part| self.expr(part, &bound));
                }
            }
            ExprKind::Handler(handler) => {
                let mut bound = bound.clone();
                handler.parameter.iter().for_each(|parameter| bind(&parameter.pattern, &mut bound));
                let hooks = [&handler.on_return, &handler.initially, &handler.finally].into_iter().flatten();
                hooks.for_each(|function| self.function(function, bound.clone()));
                bound.insert(Name::plain("resume"));
                handler.clauses.iter().for_each(|clause| self.function(&clause.function, bound.clone()));
            }
            _ => {}
        }
    }
}
