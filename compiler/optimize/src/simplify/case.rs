//! Matches and join points.

use tancho_core::types::{Type, builtin, same_type};
use tancho_core::{Alternative, Case, Construct, Expr, Join, Literal, Rewrite, Substitution, Test, Var};

use super::call::Operand;
use super::{Known, Pending, Simplifier};

/// The most jumps that pushing a match into another may add for results that are not known.
const MOST_NEW_JUMPS: usize = 12;
const MOST_MATCHES_SEARCHED: usize = 8;

/// The test that a simplified value passes, and its fields.
fn shape(value: &Expr) -> Option<(Test, &[Expr])> {
    match value {
        Expr::Construct(construct) if construct.existentials.is_empty() => {
            Some((Test::Constructor(construct.constructor.clone()), &construct.fields))
        }
        Expr::Literal(Literal::Char(character)) => Some((Test::Scalar(*character as i64), &[])),
        Expr::Literal(Literal::Int(number)) => Some((Test::Scalar(i64::try_from(number).ok()?), &[])),
        _ => None,
    }
}

impl Simplifier<'_> {
    pub(super) fn case(&mut self, mut case: Box<Case>) -> Expr {
        let mut scrutinee = self.term(std::mem::take(&mut case.scrutinee));
        let known = match scrutinee.as_var().and_then(|var| self.known.get(var)) {
            Some(Known::Object(constructor, fields)) if matches!(scrutinee, Expr::Var(_)) => {
                Some((Test::Constructor(constructor.clone()), fields.as_slice()))
            }
            _ => shape(&scrutinee),
        };
        if let Some((test, fields)) = known {
            let fields = fields.iter().cloned().map(Operand::Simplified).collect();
            match (case.alternatives.iter().position(|alternative| alternative.test == test), case.default.take()) {
                (Some(index), _) => {
                    let Alternative { fields: vars, body, .. } = case.alternatives.swap_remove(index);
                    return self.enter(vars, fields, body);
                }
                (None, Some(default)) => return self.enter(Vec::new(), Vec::new(), default),
                (None, None) => {}
            }
        }
        match &scrutinee {
            Expr::Jump(..) | Expr::Exit(..) => {
                scrutinee.retype(&case.ty, &mut |_| {});
                return scrutinee;
            }
            Expr::Case(_) | Expr::Join(_) if gains_from_fusing(&scrutinee, &case) => {
                return self.case_of_case(scrutinee, *case);
            }
            // The translation branches on these without making a value.
            Expr::Primitive(primitive, ..) if primitive.is_test() => {}
            Expr::Case(inner) if builtin::is(&inner.ty, "bool") => {}
            _ => scrutinee = self.named(scrutinee),
        }
        case.scrutinee = scrutinee;
        let going_on = case.branches().enumerate().filter(|(_, branch)| self.may_go_on(branch)).map(|(index, _)| index);
        let onward = Some(going_on.take(2).collect::<Vec<usize>>())
            .filter(|indices| indices.len() == 1)
            .map(|indices| indices[0]);
        for index in (0..case.branches().count()).filter(|index| Some(*index) != onward) {
            let body = self.enclosed(|this| {
                let body = this.open_branch(&mut case, index);
                this.term(body)
            });
            *branch(&mut case, index) = body;
        }
        let Some(onward) = onward else { return Expr::Case(case) };
        let body = self.open_branch(&mut case, onward);
        self.pending.push(Pending::Case(case, onward));
        self.term(body)
    }

    /// Takes out a branch, and learns what it shows of the scrutinee.
    fn open_branch(&mut self, case: &mut Case, index: usize) -> Expr {
        if let (Expr::Var(var), Some(Alternative { test: Test::Constructor(constructor), existentials, fields, .. })) =
            (&case.scrutinee, case.alternatives.get(index))
            && existentials.is_empty()
            && !self.known.contains_key(var)
        {
            self.known.insert(var.clone(), Known::Object(constructor.clone(), fields.iter().map(Expr::from).collect()));
            self.learned.push(var.clone());
        }
        std::mem::take(branch(case, index))
    }

    /// The variable that a match has shown to be this very cell, as `xs` is under `match xs { Cons(x, rest) -> .. }` for
    /// `Cons(x, rest)`. Other constructors than those of recursive types often need no cell at all, and are left alone.
    pub(super) fn matched_copy(&self, construct: &Construct) -> Option<Expr> {
        let is_same = |var: &&Var| match self.known.get(*var) {
            Some(Known::Object(constructor, fields)) if *constructor == construct.constructor => {
                fields.iter().map(Expr::as_var).eq(construct.fields.iter().map(Expr::as_var))
                    && fields.iter().any(|field| same_type(&field.ty(), &construct.ty))
                    && same_type(&var.ty, &construct.ty)
            }
            _ => false,
        };
        self.learned.iter().rev().take(MOST_MATCHES_SEARCHED).find(is_same).map(Expr::from)
    }

    /// Whether a term that is not yet simplified may give a value to what follows it. A long search gives up.
    fn may_go_on(&self, mut expr: &Expr) -> bool {
        const LONGEST_SEARCH: usize = 50;
        for _ in 0..LONGEST_SEARCH {
            match expr {
                Expr::Let(_, _, body) => expr = body,
                Expr::Jump(label, ..) => return self.known.contains_key(label),
                _ => return !matches!(expr, Expr::Exit(..)),
            }
        }
        true
    }

    /// Makes each branch of the outer match a join point, to which the inner term jumps with what it would have made.
    fn case_of_case(&mut self, mut inner: Expr, outer: Case) -> Expr {
        let Case { alternatives, default, ty, .. } = outer;
        let branches = alternatives
            .into_iter()
            .map(|each| (Some(each.test), each.fields, each.body))
            .chain(default.map(|body| (None, Vec::new(), body)));
        let branches: Vec<_> = branches
            .map(|(test, fields, body)| (test, Var::named("branch", ty.clone()), fields, self.block(body)))
            .collect();
        inner.retype(&ty, &mut |tail| {
            let jump = |label: &Var, fields: Vec<Expr>| Expr::Jump(label.clone(), fields, ty.clone());
            if let Some((test, fields)) = shape(tail)
                && let Some((own, label, ..)) =
                    branches.iter().find(|(own, ..)| own.as_ref().is_none_or(|own| *own == test))
            {
                return *tail = jump(label, if own.is_some() { fields.to_vec() } else { Vec::new() });
            }
            let alternatives = branches.iter().filter_map(|(test, label, fields, _)| {
                let fields: Vec<Var> = fields.iter().map(|field| Var::new(field.name, field.ty.clone())).collect();
                Some(Alternative {
                    test: test.clone()?,
                    existentials: Vec::new(),
                    body: jump(label, fields.iter().map(Expr::from).collect()),
                    fields,
                })
            });
            let default =
                branches.last().filter(|(test, ..)| test.is_none()).map(|(_, label, ..)| jump(label, Vec::new()));
            *tail = Expr::case(std::mem::take(tail), alternatives.collect(), default, ty.clone());
        });
        self.has_changed = true;
        branches.into_iter().rfold(inner, |scope, (_, label, fields, body)| Expr::join(label, fields, body, scope))
    }

    pub(super) fn join(&mut self, Join { label, parameters, mut body, scope }: Join) -> Expr {
        let occurrence = self.occurrences.of(&label);
        let is_shared = occurrence.count > 1;
        if is_shared || occurrence.is_awaited_or_loop {
            self.in_place(&mut body);
            let only_jumps = matches!(&body, Expr::Jump(_, arguments, _) if arguments.iter().all(Expr::is_atom));
            if occurrence.is_awaited_or_loop || !(body.is_atom() || only_jumps) {
                let mut join = Box::new(Join { label, parameters, body, scope });
                if join.forwards() {
                    self.forwarding.insert(join.label.clone());
                }
                self.in_place(&mut join.scope);
                return Expr::Join(join);
            }
        }
        self.known.insert(label, Known::Join { parameters, body, is_shared });
        self.term(scope)
    }

    pub(super) fn jump(&mut self, label: Var, mut arguments: Vec<Expr>, ty: Type) -> Expr {
        let (parameters, body) = match self.known.get_mut(&label) {
            Some(Known::Join { parameters, body, is_shared: false }) => {
                (std::mem::take(parameters), std::mem::take(body))
            }
            Some(Known::Join { parameters, body, .. }) => {
                let (mut parameters, mut body, mut renaming) =
                    (parameters.clone(), body.clone(), Substitution::default());
                parameters.iter_mut().for_each(|parameter| renaming.binder(parameter));
                renaming.expr(&mut body);
                (parameters, body)
            }
            // A call there may be the function's last step, as in `return f(x)`.
            _ if self.forwarding.contains(&label) => {
                return Expr::Jump(label, vec![self.term(arguments.remove(0))], ty);
            }
            _ => {
                self.atoms(&mut arguments);
                return Expr::Jump(label, arguments, ty);
            }
        };
        let arguments = self.arguments(arguments);
        self.enter(parameters, arguments, body)
    }
}

fn branch(case: &mut Case, index: usize) -> &mut Expr {
    match case.alternatives.get_mut(index) {
        Some(alternative) => &mut alternative.body,
        None => case.default.get_or_insert_default(),
    }
}

fn gains_from_fusing(inner: &Expr, outer: &Case) -> bool {
    let (mut known, mut unknown) = (0, 0);
    inner.for_each_tail(&mut |tail| match tail {
        Expr::Jump(..) | Expr::Exit(..) => {}
        _ if shape(tail).is_some() => known += 1,
        _ => unknown += 1,
    });
    known > 0
        && unknown * outer.branches().count() <= MOST_NEW_JUMPS
        && outer.alternatives.iter().all(|each| each.existentials.is_empty())
}
