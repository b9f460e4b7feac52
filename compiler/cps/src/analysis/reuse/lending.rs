//! Which parameters are only *borrowed*: the function looks into the spine, but stores and returns no part of it. A unique
//! value is still unique after such a call, as a list is after `length`.

use rustc_hash::{FxHashMap, FxHashSet};
use tancho_core::{Expr, Test, Var};

use super::{Reuse, is_in_spine};
use crate::analysis::Analysis;

struct Escapes<'a, 'core> {
    analysis: &'a Analysis<'core>,
    reuse: &'a Reuse<'core>,
    /// For each variable, those that escape if it does: what it was matched from, or what is passed for it.
    sources: FxHashMap<&'core Var, Vec<&'core Var>>,
    joins: FxHashMap<&'core Var, &'core [Var]>,
    escaping: Vec<&'core Var>,
}

pub(super) fn borrowed_parameters<'core>(analysis: &Analysis<'core>, reuse: &Reuse<'core>) -> FxHashSet<&'core Var> {
    let (sources, joins, escaping) = Default::default();
    let mut search = Escapes { analysis, reuse, sources, joins, escaping };
    let lambdas = || analysis.functions.iter().map(|function| function.lambda);
    lambdas().for_each(|lambda| search.walk(&lambda.body));
    let mut escaped = FxHashSet::default();
    while let Some(var) = search.escaping.pop() {
        if escaped.insert(var) {
            search.escaping.extend(search.sources.get(var).into_iter().flatten());
        }
    }
    lambdas().flat_map(|lambda| &lambda.parameters).filter(|parameter| !escaped.contains(parameter)).collect()
}

impl<'core> Escapes<'_, 'core> {
    fn walk(&mut self, expr: &'core Expr) {
        match expr {
            Expr::Var(var) => self.escaping.push(var),
            Expr::Lambda(_) | Expr::Handle(_) | Expr::Mask(_) => {
                expr.for_each(&mut |part| self.escaping.extend(part.used_var()))
            }
            Expr::Case(case) if let Expr::Var(whole) = &case.scrutinee => {
                for alternative in &case.alternatives {
                    let Test::Constructor(constructor) = &alternative.test else { continue };
                    let is_recursive = self.reuse.is_recursive(&constructor.result);
                    for (index, field) in alternative.fields.iter().enumerate() {
                        let may_be_recursive = field.ty.name().is_none() || self.reuse.is_recursive(&field.ty);
                        if if is_recursive { is_in_spine(constructor, index) } else { may_be_recursive } {
                            self.sources.entry(field).or_default().push(whole);
                        }
                    }
                }
                case.branches().for_each(|branch| self.walk(branch));
            }
            Expr::Join(join) => {
                self.joins.insert(&join.label, &join.parameters);
                expr.for_each_child(|child| self.walk(child));
            }
            Expr::Jump(label, arguments, _) => self.pass(self.joins[label], arguments),
            Expr::Apply(callee, arguments, _) if let Some(index) = self.analysis.known(callee) => {
                self.pass(&self.analysis.functions[index].lambda.parameters, arguments)
            }
            _ => expr.for_each_child(|child| self.walk(child)),
        }
    }

    fn pass(&mut self, parameters: &'core [Var], arguments: &'core [Expr]) {
        for (parameter, argument) in parameters.iter().zip(arguments) {
            match argument {
                Expr::Var(var) => self.sources.entry(parameter).or_default().push(var),
                other => self.walk(other),
            }
        }
    }
}
