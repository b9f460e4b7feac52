//! Readies a program for a profile, before it is optimized.
//!
//! Each clause counts its runs, and each way of leaving it that the number of runs does not tell:
//!
//! ```text
//! ctl flip() resume(True) + resume(False)   =>   ctl flip() count 0; (count 1; resume(True)) + (count 1; resume(False))
//! ```
//!
//! The counts go wherever the clause is inlined, so they are right even if the handler is compiled away. Each operator also gets
//! a position, to which inlining adds, so that the time in a loop without calls is known to be its function's.

use std::sync::Arc;

use tancho_core::types::builtin;
use tancho_core::{Clause, ClauseKind, Expr, Location, Origin, Primitive, Program, SourcePosition, Var};

/// A handler, as it is written.
pub struct Counted {
    pub place: SourcePosition,
    pub clauses: Vec<Counters>,
}

/// Those of one clause.
#[derive(Clone, Copy)]
pub enum Counters {
    /// A run that does not exit resumes. If all exit, the two counters are one.
    InPlace { runs: usize, exits: usize },
    /// The resumptions of a raw clause are not counted, since it has no function to wrap.
    Capturing { runs: usize, resumptions: Option<usize> },
}

#[derive(Default)]
pub struct Instruments {
    pub handlers: Vec<Counted>,
    pub counters: usize,
}

/// The clauses have been classified.
pub fn instrument(program: &mut Program) -> Instruments {
    let mut instruments = Instruments::default();
    for definition in &mut program.definitions {
        let name = definition.global.name;
        let is_library = program.library.contains(&name.module);
        let origin =
            Origin { module: name.module.as_str(), definition: name.name.to_string(), is_library, ..Origin::default() };
        instruments.visit(&mut definition.body, &Location::new(Arc::new(origin), 1, 1).into());
    }
    program.is_profiled = true;
    instruments
}

fn count_before(expr: &mut Expr, counter: usize) {
    let count = Expr::primitive(Primitive::Count(counter), Vec::new(), builtin::unit());
    *expr = Expr::bind(Var::temporary(builtin::unit()), count, std::mem::take(expr));
}

/// A resumption that is passed on is wrapped in a function that counts.
fn count_calls(expr: &mut Expr, resume: &Var, counter: usize) {
    match expr {
        Expr::Apply(callee, arguments, _) if callee.as_var() == Some(resume) => {
            arguments.iter_mut().for_each(|argument| count_calls(argument, resume, counter));
            count_before(expr, counter);
        }
        Expr::Var(var)
            if var == resume
                && let Some(function) = resume.ty.as_function() =>
        {
            let parameters: Vec<Var> = function.parameters.iter().map(|each| Var::temporary(each.ty.clone())).collect();
            let mut call = Expr::from(resume).apply(parameters.iter().map(Expr::from).collect());
            count_before(&mut call, counter);
            *expr = Expr::lambda(parameters, function.effect.clone(), function.result.clone(), call);
        }
        _ => expr.for_each_child_mut(|child| count_calls(child, resume, counter)),
    }
}

/// The exits in the clauses of an inner handler are that one's.
fn count_exits(expr: &mut Expr, counter: usize) {
    match expr {
        Expr::Exit(..) => count_before(expr, counter),
        Expr::Handle(_) | Expr::Lambda(_) => {}
        _ => expr.for_each_child_mut(|child| count_exits(child, counter)),
    }
}

impl Instruments {
    fn visit(&mut self, expr: &mut Expr, own: &SourcePosition) {
        expr.for_each_child_mut(|child| self.visit(child, own));
        match expr {
            Expr::Primitive(Primitive::Operator(_), .., position) => *position = own.clone(),
            Expr::Handle(handler) => {
                let clauses = handler.clauses.iter_mut().map(|clause| self.clause(clause)).collect();
                self.handlers.push(Counted { place: handler.place.clone(), clauses });
            }
            _ => {}
        }
    }

    fn clause(&mut self, clause: &mut Clause) -> Counters {
        let (runs, second) = (self.counters, self.counters + 1);
        self.counters += 2;
        let counters = match &clause.kind {
            ClauseKind::InPlace if clause.always_exits() => Counters::InPlace { runs, exits: runs },
            ClauseKind::InPlace => {
                count_exits(&mut clause.body, second);
                Counters::InPlace { runs, exits: second }
            }
            ClauseKind::Capturing { is_raw: true, .. } => Counters::Capturing { runs, resumptions: None },
            ClauseKind::Capturing { resume, .. } => {
                count_calls(&mut clause.body, resume, second);
                Counters::Capturing { runs, resumptions: Some(second) }
            }
        };
        count_before(&mut clause.body, runs);
        counters
    }
}
