//! Which known functions give their results unboxed. Tail calls must stay tail calls, so a function does only if all
//! that it calls last give theirs the same way.

use tancho_core::{Expr, Primitive};

use super::{Analysis, Returns, rep_of};
use tancho_flow::Rep;

/// The most fields that are returned in registers.
const MOST_FIELDS: usize = 4;

/// The terms whose value is the function's. An argument of a jump may be one, after `return`.
fn tails<'core>(body: &'core Expr, found: &mut Vec<&'core Expr>) {
    body.for_each_tail(&mut |tail| match tail.erased() {
        Expr::Mask(mask) => tails(&mask.body, found),
        Expr::Handle(handler) if handler.is_vacant => {
            tails(handler.on_return.as_ref().map_or(&handler.action, |(_, body)| body), found)
        }
        other => found.push(other),
    });
}

impl Analysis<'_> {
    pub(super) fn choose_results(&mut self) {
        let mut all_tails = Vec::new();
        for function in &mut self.functions {
            let mut found = Vec::new();
            tails(&function.lambda.body, &mut found);
            function.lambda.body.for_each(&mut |expr| {
                if let Expr::Join(join) = expr
                    && join.forwards()
                {
                    join.scope.for_each(&mut |jump| match jump {
                        Expr::Jump(label, arguments, _) if *label == join.label => tails(&arguments[0], &mut found),
                        _ => {}
                    });
                }
            });
            let result = &function.lambda.result;
            let constructor = found.iter().find_map(|tail| match tail {
                Expr::Construct(construct) if construct.ty.name() == result.name() => Some(&construct.constructor),
                _ => None,
            });
            function.returns =
                match constructor.filter(|each| each.family_size() == Some(1) && each.existentials.is_empty()) {
                    Some(constructor) if (1..=MOST_FIELDS).contains(&constructor.fields.len()) => Returns::Fields(
                        constructor.clone(),
                        constructor.field_types(result, &[]).iter().map(rep_of).collect(),
                    ),
                    _ => Returns::One(rep_of(result)),
                };
            all_tails.push(found);
        }
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (index, tails) in all_tails.iter().enumerate() {
                let own = &self.functions[index].returns;
                let agrees = |tail: &&Expr| match tail {
                    Expr::Apply(callee, ..) => {
                        self.known(callee).is_some_and(|other| self.functions[other].returns == *own)
                    }
                    Expr::Perform(_) | Expr::Handle(_) | Expr::Primitive(Primitive::Control(_), ..) => false,
                    _ => true,
                };
                if !own.is_uniform() && !tails.iter().all(agrees) {
                    self.functions[index].returns = Returns::One(Rep::Value);
                    has_changed = true;
                }
            }
        }
    }
}

impl Returns {
    pub fn is_uniform(&self) -> bool {
        matches!(self, Returns::One(rep) if rep.is_uniform())
    }

    pub fn reps(&self) -> Vec<Rep> {
        match self {
            Returns::One(rep) => vec![*rep],
            Returns::Fields(_, reps) => reps.clone(),
        }
    }
}
