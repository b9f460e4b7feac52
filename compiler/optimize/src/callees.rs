//! The functions whose bodies are known, for the passes that copy them beneath a handler.

use rustc_hash::{FxHashMap, FxHashSet};
use tancho_core::types::{Type, TypeName, same_type};
use tancho_core::{Clause, ClauseKind, Expr, GlobalName, Lambda, Perform, Rewrite, Substitution, Var};
use tancho_syntax::Symbol;

use crate::library::Library;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Callee {
    Global(GlobalName),
    Local(Var),
}

impl Callee {
    pub fn name(&self) -> Symbol {
        match self {
            Callee::Global(global) => global.name.stem,
            Callee::Local(var) => var.name,
        }
    }
}

/// A named function at certain types.
pub(crate) struct Instance {
    pub callee: Callee,
    types: Vec<Type>,
}

impl Instance {
    pub fn of(function: &Expr) -> Option<Instance> {
        let (head, types) = function.instance();
        let callee = match head {
            Expr::Global(global) => Callee::Global(global.name),
            Expr::Var(var) => Callee::Local(var.clone()),
            _ => return None,
        };
        Some(Instance { callee, types: types.to_vec() })
    }

    pub fn has_types_of(&self, other: &Instance) -> bool {
        self.types.iter().zip(&other.types).all(|(own, other)| same_type(own, other))
    }
}

pub(crate) struct Callees<'a> {
    library: &'a Library,
    locals: FxHashMap<Var, Expr>,
    /// Whether a function may perform an operation of an effect, as far as that was asked.
    performs: FxHashMap<(Callee, TypeName), bool>,
    /// How much may still be copied.
    pub budget: usize,
}

impl<'a> Callees<'a> {
    pub fn new(library: &'a Library, budget: usize) -> Self {
        Callees { library, locals: FxHashMap::default(), performs: FxHashMap::default(), budget }
    }

    /// Remembers the functions that this node of the definition binds.
    pub fn note(&mut self, expr: &Expr) {
        for_each_function(expr, |var, function| match function.size() <= self.budget {
            true => _ = self.locals.insert(var.clone(), function.clone()),
            false => _ = self.locals.remove(var),
        });
    }

    pub fn spend(&mut self, size: usize) -> Option<()> {
        self.budget = self.budget.checked_sub(size + 1)?;
        Some(())
    }

    fn definition(&self, callee: &Callee) -> Option<&Expr> {
        match callee {
            Callee::Global(name) => self.library.get(*name).map(|template| &template.body),
            Callee::Local(var) => self.locals.get(var),
        }
    }

    /// A copy with new binders. `None` if the function is unknown, or the budget is spent.
    pub fn copy(&mut self, instance: &Instance) -> Option<Box<Lambda>> {
        self.spend(self.definition(&instance.callee)?.size())?;
        let (variables, mut function) = match self.definition(&instance.callee)? {
            Expr::TypeLambda(variables, inner) => (variables.as_slice(), (**inner).clone()),
            other => (&[][..], other.clone()),
        };
        Substitution::of_types(variables, &instance.types).expr(&mut function);
        if let Expr::Lambda(lambda) = function { Some(lambda) } else { None }
    }

    /// A copy of a clause's body, with its parameters bound to the operation's arguments, and its new name for `resume`.
    pub fn inline(&mut self, clause: &Clause, perform: &Perform) -> Option<(Expr, Option<Var>)> {
        self.spend(clause.body.size())?;
        let Clause { mut parameters, kind, mut body, .. } = clause.clone();
        let mut resume = if let ClauseKind::Capturing { resume, .. } = kind { Some(resume) } else { None };
        let mut substitution = Substitution::of_types(&clause.type_parameters, &perform.type_arguments);
        parameters.iter_mut().chain(&mut resume).for_each(|var| substitution.binder(var));
        substitution.expr(&mut body);
        // A clause that captures goes on in the place of its handler.
        if resume.is_none() {
            body.inline_at(&perform.position);
        }
        Some((Expr::bind_all(parameters.into_iter().zip(perform.arguments.iter().cloned()).collect(), body), resume))
    }

    /// Whether evaluating a term may need the handler of an effect. This reads the bodies of known functions, because
    /// inference gives a callback such as `fn(x) x + 1` the whole effect of the place where it is written.
    pub fn may_reach(&mut self, expr: &Expr, effect: TypeName) -> bool {
        let mut visited = FxHashSet::default();
        let reaches = self.search(expr, effect, &mut visited);
        // Only a search that found nothing has seen all of each function that it entered.
        if !reaches {
            self.performs.extend(visited.into_iter().map(|callee| ((callee, effect), false)));
        }
        reaches
    }

    fn search(&mut self, expr: &Expr, effect: TypeName, visited: &mut FxHashSet<Callee>) -> bool {
        // In the body of a polymorphic function, a variable may stand for the label.
        let allows = |row: &Type| has_label(row, effect) || is_polymorphic(row);
        // The library may have an older form of the present definition, with the same names.
        for_each_function(expr, |var, function| _ = self.locals.entry(var.clone()).or_insert_with(|| function.clone()));
        let mut is_found = match expr {
            Expr::Lambda(_) => return false,
            Expr::Handle(handler) if !allows(&handler.row) => return false,
            Expr::Perform(perform) => perform.effect.name == effect,
            Expr::Mask(mask) => mask.label.name().is_none_or(|name| name == effect),
            Expr::Primitive(primitive, ..) => primitive.sees_handlers(),
            Expr::Apply(function, ..) if function.own_effect().is_none_or(|row| allows(&row)) => {
                Instance::of(function).is_none_or(|instance| self.search_callee(instance.callee, effect, visited))
            }
            _ => false,
        };
        expr.for_each_child(|child| is_found = is_found || self.search(child, effect, visited));
        is_found
    }

    fn search_callee(&mut self, callee: Callee, effect: TypeName, visited: &mut FxHashSet<Callee>) -> bool {
        if let Some(known) = self.performs.get(&(callee.clone(), effect)) {
            return *known;
        }
        if !visited.insert(callee.clone()) {
            return false;
        }
        let body = self.definition(&callee).and_then(Expr::as_lambda).map(|lambda| lambda.body.clone());
        let is_found = body.is_none_or(|body| self.search(&body, effect, visited));
        if is_found {
            self.performs.insert((callee, effect), true);
        }
        is_found
    }
}

fn for_each_function(expr: &Expr, mut visit: impl FnMut(&Var, &Expr)) {
    match expr {
        Expr::Let(var, value, _) if value.as_lambda().is_some() => visit(var, value),
        Expr::LetRec(functions, _) => functions.iter().for_each(|(var, function)| visit(var, function)),
        _ => {}
    }
}

pub(crate) fn has_label(row: &Type, effect: TypeName) -> bool {
    row.as_row().0.iter().any(|label| label.name() == Some(effect))
}

fn is_polymorphic(row: &Type) -> bool {
    let (labels, tail) = row.as_row();
    tail.is_some() || labels.iter().any(|label| label.name().is_none())
}

/// The row that a node needs for itself, if it is a call, a handler or a mask.
pub(crate) fn own_row(expr: &Expr) -> Option<Type> {
    match expr {
        Expr::Apply(function, ..) => function.own_effect(),
        Expr::Handle(handler) => Some(handler.row.clone()),
        Expr::Mask(mask) => Some(Type::row(vec![mask.label.clone()], Some(mask.row.clone()))),
        _ => None,
    }
}
