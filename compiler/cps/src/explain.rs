//! What the analysis decides for each definition and why, for people.

use rustc_hash::{FxHashMap, FxHashSet};
use tancho_core::types::{Sort, Type, TypeVar};
use tancho_core::{Clause, ClauseKind, Effect, Expr, Global, GlobalName, Program, Var};
use tancho_syntax::{Name, Symbol};

use crate::analysis::Analysis;

/// What calls the definitions and handles their effects.
#[derive(Clone, Copy)]
pub enum Users<'a> {
    /// Only the program itself.
    Known,
    /// Any code, with any handlers for these effects.
    Unknown(&'a [Effect]),
}

impl Users<'_> {
    pub(crate) fn analysis(self, program: &Program) -> Analysis<'_> {
        match self {
            Users::Known => Analysis::of(program),
            Users::Unknown(effects) => Analysis::of_module(program, effects),
        }
    }
}

/// Why a function has the translations that it has.
pub enum Reason {
    Total,
    /// Its labels mean nothing at run time.
    NoOperations,
    /// No clause for these labels captures.
    InPlace(Vec<Type>),
    /// Its row has a variable, but the program has no capturing clause.
    NothingCaptures,
    /// Its row allows a capture, but its body reaches none.
    HarmlessBody,
    /// A clause for these labels may capture.
    Captures(Vec<Type>),
    /// A named handler captures, and shows in no row.
    NamedHandler,
    Polymorphic,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Resumption {
    /// It resumes as its last step, on some paths at least, and nowhere else.
    Last,
    Never,
    /// It only calls its resumption, which so ends with the clause.
    Scoped,
    General,
}

pub struct ClauseUse {
    pub effect: Symbol,
    pub operation: Name,
    pub resumption: Resumption,
}

/// Whether a function needs a CPS translation.
#[derive(Clone, Copy)]
pub struct Need {
    pub by_type: bool,
    pub by_body: bool,
}

pub struct Function {
    pub reason: Reason,
    pub with_close: Need,
    pub without_close: Need,
}

pub struct Explanation {
    /// Absent for another value.
    pub function: Option<Function>,
    pub clauses: Vec<ClauseUse>,
}

/// For the definitions with these names. The clauses of the program must be classified.
pub fn explain(program: &Program, names: &[GlobalName], users: Users) -> Vec<Explanation> {
    let mut reopened = program.clone();
    reopened.definitions.iter_mut().for_each(|each| reopen(&mut each.body, &mut FxHashSet::default()));
    let (closed, open) = (users.analysis(program), users.analysis(&reopened));
    let bodies: FxHashMap<GlobalName, &Expr> =
        program.definitions.iter().map(|definition| (definition.global.name, &definition.body)).collect();
    let explained = names.iter().map(|name| Explanation {
        function: closed.global(*name).zip(open.global(*name)).map(|(index, reopened)| Function {
            reason: reason(&closed, index),
            with_close: need(&closed, index),
            without_close: need(&open, reopened),
        }),
        clauses: clauses(bodies[name]),
    });
    explained.collect()
}

fn need(analysis: &Analysis, index: usize) -> Need {
    let function = &analysis.functions[index];
    Need { by_type: analysis.row_may_capture(&function.lambda.effect), by_body: function.may_capture }
}

fn reason(analysis: &Analysis, index: usize) -> Reason {
    let (labels, tail) = analysis.functions[index].lambda.effect.as_row();
    let mut handled: Vec<Type> = labels.iter().filter(|label| label.is_handled_label()).cloned().collect();
    handled.dedup();
    let captures = |label: &&Type| {
        label.name().and_then(|name| analysis.effects.get(&name)).is_some_and(|each| each.captures.contains(&true))
    };
    let capturing: Vec<Type> = handled.iter().filter(captures).cloned().collect();
    let is_polymorphic = tail.is_some() || labels.iter().any(|label| label.name().is_none());
    match need(analysis, index) {
        Need { by_body: true, .. } if !capturing.is_empty() => Reason::Captures(capturing),
        Need { by_body: true, .. } if is_polymorphic => Reason::Polymorphic,
        Need { by_body: true, .. } => Reason::NamedHandler,
        Need { by_type: true, .. } => Reason::HarmlessBody,
        _ if is_polymorphic => Reason::NothingCaptures,
        _ if labels.is_empty() => Reason::Total,
        _ if handled.is_empty() => Reason::NoOperations,
        _ => Reason::InPlace(handled),
    }
}

fn clauses(body: &Expr) -> Vec<ClauseUse> {
    let mut found = Vec::new();
    body.for_each(&mut |expr| {
        let Expr::Handle(handler) = expr else { return };
        found.extend(handler.clauses.iter().zip(&handler.effect.operations).map(|(clause, operation)| ClauseUse {
            effect: handler.effect.name.name,
            operation: operation.name,
            resumption: resumption(clause),
        }));
    });
    found
}

fn resumption(clause: &Clause) -> Resumption {
    match &clause.kind {
        ClauseKind::InPlace if clause.always_exits() => Resumption::Never,
        ClauseKind::InPlace => Resumption::Last,
        ClauseKind::Capturing { resume, is_raw: false } if clause.body.only_calls(resume) => Resumption::Scoped,
        ClauseKind::Capturing { .. } => Resumption::General,
    }
}

/// Undoes rule CLOSE: each function that is defined gets a row variable. One that is passed keeps its type.
fn reopen(expr: &mut Expr, local_functions: &mut FxHashSet<Var>) {
    let open_row = |row: &Type| match row.as_row() {
        (labels, None) => Type::row(labels.to_vec(), Some(TypeVar::fresh(Sort::Row).into())),
        _ => row.clone(),
    };
    let open_scheme = |scheme: &Type| match scheme.as_forall() {
        (variables, ty) if let Some(function) = ty.as_function() => {
            Type::forall(variables.to_vec(), ty.with_effect(open_row(&function.effect)))
        }
        _ => scheme.clone(),
    };
    // CLOSE also closes the rows at which a function is instantiated, so a use is taken with its instantiation.
    match expr.erased() {
        Expr::Global(global) => *expr = Expr::Global(Global { name: global.name, ty: open_scheme(&expr.ty()) }),
        Expr::Var(var) if local_functions.contains(var) => *expr = Expr::Var(var.with_type(open_scheme(&expr.ty()))),
        _ => {}
    }
    match expr {
        Expr::Lambda(lambda) => lambda.effect = open_row(&lambda.effect),
        Expr::Handle(handler) => handler.row = open_row(&handler.row),
        Expr::Let(var, value, _) if value.as_lambda().is_some() => _ = local_functions.insert(var.clone()),
        Expr::LetRec(functions, _) => local_functions.extend(functions.iter().map(|(var, _)| var.clone())),
        _ => {}
    }
    expr.for_each_child_mut(|child| reopen(child, local_functions));
}
