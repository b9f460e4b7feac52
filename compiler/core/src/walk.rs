//! Traversals of terms.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::types::{Type, TypeVar};
use crate::{ClauseKind, Expr, Primitive, SourcePosition, Var};

macro_rules! children {
    ($expr:ident, $visit:ident, $iter:ident $(, $mutable:tt)?) => {
        match $expr {
            Expr::Var(_) | Expr::Global(_) | Expr::Literal(_) | Expr::Read(_) => {}
            Expr::Lambda(lambda) => $visit(&$($mutable)? lambda.body),
            Expr::Apply(function, arguments, _) => {
                $visit(function);
                arguments.$iter().for_each($visit);
            }
            Expr::TypeLambda(_, inner)
            | Expr::TypeApply(inner, _)
            | Expr::Open(inner, _)
            | Expr::Write(_, inner)
            | Expr::Exit(inner, _) => $visit(inner),
            Expr::Let(_, value, body) | Expr::Mutable(_, value, body) => {
                $visit(value);
                $visit(body);
            }
            Expr::LetRec(functions, body) => {
                functions.$iter().for_each(|(_, function)| $visit(function));
                $visit(body);
            }
            Expr::Construct(construct) => construct.fields.$iter().for_each($visit),
            Expr::Case(case) => {
                $visit(&$($mutable)? case.scrutinee);
                case.alternatives.$iter().for_each(|alternative| $visit(&$($mutable)? alternative.body));
                case.default.$iter().for_each($visit);
            }
            Expr::Join(join) => {
                $visit(&$($mutable)? join.scope);
                $visit(&$($mutable)? join.body);
            }
            Expr::Jump(_, arguments, _) | Expr::Primitive(_, arguments, ..) => arguments.$iter().for_each($visit),
            Expr::Handle(handler) => {
                $visit(&$($mutable)? handler.action);
                handler.on_return.$iter().for_each(|(_, body)| $visit(body));
                handler.clauses.$iter().for_each(|clause| $visit(&$($mutable)? clause.body));
            }
            Expr::Perform(perform) => {
                perform.instance.$iter().for_each(|(name, _)| $visit(name));
                perform.arguments.$iter().for_each(&mut $visit);
                perform.instance.$iter().for_each(|(_, escaped)| $visit(escaped));
            }
            Expr::Mask(mask) => $visit(&$($mutable)? mask.body),
        }
    };
}

impl Expr {
    pub fn for_each_child<'expr>(&'expr self, mut visit: impl FnMut(&'expr Expr)) {
        children!(self, visit, iter);
    }

    pub fn for_each_child_mut(&mut self, mut visit: impl FnMut(&mut Expr)) {
        children!(self, visit, iter_mut, mut);
    }

    /// Visits this term and all within it, outermost first.
    pub fn for_each<'expr>(&'expr self, visit: &mut impl FnMut(&'expr Expr)) {
        visit(self);
        self.for_each_child(|child| child.for_each(visit));
    }

    /// The variables that this node binds.
    pub fn for_each_binder(&self, mut visit: impl FnMut(&Var)) {
        match self {
            Expr::Lambda(lambda) => lambda.parameters.iter().for_each(visit),
            Expr::Let(var, ..) | Expr::Mutable(var, ..) => visit(var),
            Expr::LetRec(functions, _) => functions.iter().for_each(|(var, _)| visit(var)),
            Expr::Case(case) => case.alternatives.iter().flat_map(|alternative| &alternative.fields).for_each(visit),
            Expr::Join(join) => std::iter::once(&join.label).chain(&join.parameters).for_each(visit),
            Expr::Handle(handler) => {
                handler.instance.iter().chain(handler.on_return.iter().map(|(var, _)| var)).for_each(&mut visit);
                for clause in &handler.clauses {
                    clause.parameters.iter().for_each(&mut visit);
                    if let ClauseKind::Capturing { resume, .. } = &clause.kind {
                        visit(resume);
                    }
                }
            }
            _ => {}
        }
    }

    /// The variable or join point that this node itself uses.
    pub fn used_var(&self) -> Option<&Var> {
        match self {
            Expr::Var(var) | Expr::Read(var) | Expr::Write(var, _) | Expr::Jump(var, ..) => Some(var),
            _ => None,
        }
    }

    pub fn count_uses(&self, var: &Var) -> usize {
        let mut count = 0;
        self.for_each(&mut |expr| count += usize::from(expr.used_var() == Some(var)));
        count
    }

    /// Visits the terms whose value is this term's value, without looking into functions or handlers.
    pub fn for_each_tail<'expr>(&'expr self, visit: &mut impl FnMut(&'expr Expr)) {
        match self {
            Expr::Let(_, _, body) | Expr::LetRec(_, body) | Expr::Mutable(_, _, body) => body.for_each_tail(visit),
            Expr::Case(case) => case.branches().for_each(|branch| branch.for_each_tail(visit)),
            Expr::Join(join) => {
                join.scope.for_each_tail(visit);
                join.body.for_each_tail(visit);
            }
            _ => visit(self),
        }
    }

    /// Whether each use of `function` is a call that is under no inner function, handler or mask.
    pub fn only_calls(&self, function: &Var) -> bool {
        match self {
            Expr::Var(var) => var != function,
            Expr::Lambda(_) | Expr::Handle(_) | Expr::Mask(_) => self.count_uses(function) == 0,
            Expr::Apply(callee, arguments, _) if callee.as_var().is_some() => {
                arguments.iter().all(|each| each.only_calls(function))
            }
            _ => {
                let mut holds = true;
                self.for_each_child(|child| holds &= child.only_calls(function));
                holds
            }
        }
    }

    /// The number of nodes that are not atoms.
    pub fn size(&self) -> usize {
        let mut size = 0;
        self.for_each(&mut |expr| size += usize::from(!expr.is_atom() && !matches!(expr, Expr::Let(..))));
        size
    }

    /// Gives a term a new type, after `change` has given that type to each tail that is not a jump or an exit.
    pub fn retype(&mut self, new: &Type, change: &mut impl FnMut(&mut Expr)) {
        match self {
            Expr::Let(_, _, body) | Expr::LetRec(_, body) | Expr::Mutable(_, _, body) => body.retype(new, change),
            Expr::Case(case) => {
                case.ty = new.clone();
                case.branches_mut().for_each(|branch| branch.retype(new, change));
            }
            Expr::Join(join) => {
                join.label = join.label.with_type(new.clone());
                join.scope.retype(new, change);
                join.body.retype(new, change);
            }
            Expr::Jump(_, _, ty) | Expr::Exit(_, ty) => *ty = new.clone(),
            _ => change(self),
        }
    }

    /// Whether this term or any within it passes `test`.
    pub fn any(&self, test: &mut impl FnMut(&Expr) -> bool) -> bool {
        let mut found = test(self);
        self.for_each_child(|child| found = found || child.any(test));
        found
    }

    /// The variables and join points that the terms use and do not bind, in the order of their first use.
    pub fn free_vars<'expr>(
        terms: impl IntoIterator<Item = &'expr Expr>,
        bound: impl IntoIterator<Item = &'expr Var>,
    ) -> Vec<Var> {
        let mut seen: FxHashSet<u32> = bound.into_iter().map(|var| var.id).collect();
        let mut free = Vec::new();
        for term in terms {
            term.for_each(&mut |expr| {
                expr.for_each_binder(|var| _ = seen.insert(var.id));
                free.extend(expr.used_var().filter(|var| seen.insert(var.id)).cloned());
            });
        }
        free
    }

    /// The position of this node, if it can call or fail. An operator has one only for a profile.
    pub fn position_mut(&mut self) -> Option<&mut SourcePosition> {
        match self {
            Expr::Primitive(Primitive::Cast, ..)
            | Expr::Primitive(Primitive::Operator(_), .., SourcePosition::Unknown | SourcePosition::Offset(_)) => None,
            Expr::Apply(.., position) | Expr::Primitive(.., position) => Some(position),
            Expr::Perform(perform) => Some(&mut perform.position),
            Expr::Handle(handler) => Some(&mut handler.position),
            _ => None,
        }
    }

    /// For a call that nobody wrote as one, and that a backtrace is to leave out.
    pub fn without_position(mut self) -> Expr {
        self.position_mut().map(std::mem::take);
        self
    }

    /// Records that this body takes the place of `call`. The functions, handlers and exits in it keep their own chains.
    pub fn inline_at(&mut self, call: &SourcePosition) {
        if let Some(position) = self.position_mut() {
            *position = std::mem::take(position).inlined_at(call);
        }
        if !matches!(self, Expr::Lambda(_) | Expr::Handle(_) | Expr::Exit(..)) {
            self.for_each_child_mut(|child| child.inline_at(call));
        }
    }

    /// A copy whose binders are all new.
    pub fn duplicate(&self) -> Expr {
        let mut copy = self.clone();
        Substitution::default().expr(&mut copy);
        copy
    }
}

/// Changes the types and variables of a term in place. Binders are met before their uses.
pub trait Rewrite: Sized {
    fn ty(&mut self, ty: &mut Type);
    fn type_binder(&mut self, variable: &mut TypeVar);
    fn binder(&mut self, var: &mut Var);
    fn used(&mut self, var: &mut Var);

    fn expr(&mut self, expr: &mut Expr) {
        self.node(expr);
        expr.for_each_child_mut(|child| self.expr(child));
    }

    /// Everything in a node other than its children.
    fn node(&mut self, expr: &mut Expr) {
        match expr {
            Expr::Var(var) | Expr::Read(var) | Expr::Write(var, _) => self.used(var),
            Expr::Global(_) | Expr::Literal(_) | Expr::Apply(..) => {}
            Expr::Lambda(lambda) => {
                lambda.parameters.iter_mut().for_each(|var| self.binder(var));
                self.ty(&mut lambda.effect);
                self.ty(&mut lambda.result);
            }
            Expr::TypeLambda(variables, _) => variables.iter_mut().for_each(|variable| self.type_binder(variable)),
            Expr::TypeApply(_, types) => types.iter_mut().for_each(|ty| self.ty(ty)),
            Expr::Open(_, ty) | Expr::Primitive(_, _, ty, _) | Expr::Exit(_, ty) => self.ty(ty),
            Expr::Let(var, ..) | Expr::Mutable(var, ..) => self.binder(var),
            Expr::LetRec(functions, _) => functions.iter_mut().for_each(|(var, _)| self.binder(var)),
            Expr::Construct(construct) => {
                construct.existentials.iter_mut().chain([&mut construct.ty]).for_each(|ty| self.ty(ty));
            }
            Expr::Case(case) => {
                self.ty(&mut case.ty);
                for alternative in &mut case.alternatives {
                    alternative.existentials.iter_mut().for_each(|variable| self.type_binder(variable));
                    alternative.fields.iter_mut().for_each(|var| self.binder(var));
                }
            }
            Expr::Join(join) => join.parameters.iter_mut().chain([&mut join.label]).for_each(|var| self.binder(var)),
            Expr::Jump(label, _, ty) => {
                self.used(label);
                self.ty(ty);
            }
            Expr::Handle(handler) => {
                [&mut handler.label, &mut handler.row, &mut handler.result].into_iter().for_each(|ty| self.ty(ty));
                let returned = handler.on_return.iter_mut().map(|(var, _)| var);
                handler.instance.iter_mut().chain(returned).for_each(|var| self.binder(var));
                for clause in &mut handler.clauses {
                    clause.type_parameters.iter_mut().for_each(|variable| self.type_binder(variable));
                    clause.parameters.iter_mut().for_each(|var| self.binder(var));
                    if let ClauseKind::Capturing { resume, .. } = &mut clause.kind {
                        self.binder(resume);
                    }
                }
            }
            Expr::Perform(perform) => {
                perform
                    .type_arguments
                    .iter_mut()
                    .chain([&mut perform.label, &mut perform.ty])
                    .for_each(|ty| self.ty(ty));
            }
            Expr::Mask(mask) => [&mut mask.label, &mut mask.row].into_iter().for_each(|ty| self.ty(ty)),
        }
    }
}

/// Renames every binder, and replaces the given free variables.
#[derive(Default)]
pub struct Substitution {
    pub types: FxHashMap<TypeVar, Type>,
    pub vars: FxHashMap<Var, Var>,
}

impl Substitution {
    pub fn of_types(variables: &[TypeVar], types: &[Type]) -> Substitution {
        Substitution {
            types: variables.iter().copied().zip(types.iter().cloned()).collect(),
            vars: FxHashMap::default(),
        }
    }
}

impl Rewrite for Substitution {
    fn ty(&mut self, ty: &mut Type) {
        if !self.types.is_empty() && ty.has_variables() {
            *ty = ty.substitute_with(&|variable| self.types.get(&variable).cloned());
        }
    }

    fn type_binder(&mut self, variable: &mut TypeVar) {
        let fresh = TypeVar::fresh(variable.sort);
        self.types.insert(std::mem::replace(variable, fresh), fresh.into());
    }

    fn binder(&mut self, var: &mut Var) {
        let mut ty = var.ty.clone();
        self.ty(&mut ty);
        let fresh = Var::new(var.name, ty);
        self.vars.insert(std::mem::replace(var, fresh.clone()), fresh);
    }

    fn used(&mut self, var: &mut Var) {
        if let Some(replacement) = self.vars.get(var) {
            *var = replacement.clone();
        }
    }
}
