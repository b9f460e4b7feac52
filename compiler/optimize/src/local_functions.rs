//! Removes local functions whose calls are all known.
//!
//! One that is only called last in its scope becomes a join point. This is known as contification:
//!
//! ```text
//! val k = fn(x) ..; if c then k(1) else k(2)   =>   join k(x) = .. in if c then jump k(1) else jump k(2)
//! ```
//!
//! One that starts with a match on its first parameter is split, if each call picks a branch of its own:
//!
//! ```text
//! val k = fn(b) if b then yes else no; k(True) + k(False)   =>   yes + no
//! ```
//!
//! Both are inlining, so they are safe, and neither copies any code.

use rustc_hash::FxHashMap;
use tancho_core::{Expr, Lambda, SourcePosition, Test, Var};

/// How a local function is used.
#[derive(Default)]
struct Uses {
    /// That of its binding. Terms have the same context if the value of one is that of the other.
    context: usize,
    count: usize,
    last_calls: usize,
    /// The first argument of each call that has a constructor without fields there.
    constants: Vec<Test>,
    /// What the positions of its calls have in common.
    callers: Option<SourcePosition>,
}

#[derive(Default)]
struct Census {
    functions: FxHashMap<Var, Uses>,
    contexts: usize,
}

impl Census {
    fn awaited(&mut self, expr: &Expr) {
        self.contexts += 1;
        self.walk(expr, self.contexts);
    }

    fn walk(&mut self, expr: &Expr, context: usize) {
        match expr {
            Expr::Var(var) => self.functions.get_mut(var).into_iter().for_each(|uses| uses.count += 1),
            Expr::Let(var, value, body) | Expr::Mutable(var, value, body) => {
                if let (Expr::Let(..), Expr::Lambda(_)) = (expr, &**value) {
                    self.functions.insert(var.clone(), Uses { context, ..Uses::default() });
                }
                self.awaited(value);
                self.walk(body, context);
            }
            Expr::LetRec(functions, body) => {
                functions.iter().for_each(|(_, function)| self.awaited(function));
                self.walk(body, context);
            }
            Expr::Case(case) => {
                self.awaited(&case.scrutinee);
                case.branches().for_each(|branch| self.walk(branch, context));
            }
            Expr::Join(_) => expr.for_each_child(|child| self.walk(child, context)),
            _ => {
                if let Expr::Apply(callee, arguments, position) = expr
                    && let Expr::Var(var) = &**callee
                    && let Some(uses) = self.functions.get_mut(var)
                {
                    uses.last_calls += usize::from(uses.context == context);
                    uses.callers =
                        Some(uses.callers.as_ref().map_or_else(|| position.clone(), |own| own.shared_with(position)));
                    uses.constants.extend(arguments.first().and_then(constant));
                }
                expr.for_each_child(|child| self.awaited(child));
            }
        }
    }
}

fn constant(argument: &Expr) -> Option<Test> {
    let Expr::Construct(construct) = argument else { return None };
    (construct.fields.is_empty() && construct.existentials.is_empty())
        .then(|| Test::Constructor(construct.constructor.clone()))
}

/// What has become of a function.
enum Fate {
    Join(Var),
    Split(Box<Lambda>),
}

/// Gives whether anything changed.
pub(crate) fn remove(body: &mut Expr) -> bool {
    let (mut census, mut fates) = (Census::default(), FxHashMap::default());
    census.awaited(body);
    // The simplifier inlines a function that is called once.
    census.functions.retain(|_, uses| uses.count > 1 && uses.count == uses.last_calls.max(uses.constants.len()));
    if !census.functions.is_empty() {
        rewrite(body, &census.functions, &mut fates);
    }
    !fates.is_empty()
}

fn rewrite(expr: &mut Expr, functions: &FxHashMap<Var, Uses>, fates: &mut FxHashMap<Var, Fate>) {
    if let Expr::Let(var, value, scope) = expr
        && let (Some(uses), Expr::Lambda(lambda)) = (functions.get(var), &mut **value)
    {
        rewrite(&mut lambda.body, functions, fates);
        if uses.last_calls == uses.count {
            let label = Var::new(var.name, lambda.result.clone());
            fates.insert(var.clone(), Fate::Join(label.clone()));
            rewrite(scope, functions, fates);
            uses.callers.iter().for_each(|callers| lambda.body.inline_at(callers));
            let (parameters, body) = (std::mem::take(&mut lambda.parameters), std::mem::take(&mut lambda.body));
            *expr = Expr::join(label, parameters, body, std::mem::take(scope));
        } else if picks_distinct_branches(lambda, &uses.constants) {
            fates.insert(var.clone(), Fate::Split(lambda.clone()));
            rewrite(scope, functions, fates);
            *expr = std::mem::take(scope);
        } else {
            rewrite(scope, functions, fates);
        }
        return;
    }
    expr.for_each_child_mut(|child| rewrite(child, functions, fates));
    if let Expr::Apply(callee, arguments, _) = expr {
        match callee.as_var().and_then(|var| fates.get(var)) {
            Some(Fate::Join(label)) => *expr = Expr::Jump(label.clone(), std::mem::take(arguments), label.ty.clone()),
            Some(Fate::Split(lambda)) => {
                let test = constant(&arguments[0]).expect("each call has a constant");
                let body = branch(lambda, &test).expect("each constant has a branch").clone();
                let Lambda { parameters, effect, result, .. } = &**lambda;
                **callee = Expr::lambda(parameters.clone(), effect.clone(), result.clone(), body).duplicate();
            }
            None => {}
        }
    }
}

fn picks_distinct_branches(lambda: &Lambda, constants: &[Test]) -> bool {
    let mut picks = constants.iter().enumerate();
    picks.all(|(index, test)| branch(lambda, test).is_some() && !constants[..index].contains(test))
}

/// The branch that a function takes at once if its first argument passes this test.
fn branch<'a>(lambda: &'a Lambda, test: &Test) -> Option<&'a Expr> {
    let Expr::Case(case) = &lambda.body else { return None };
    let alternative = case.alternatives.iter().find(|alternative| alternative.test == *test)?;
    (case.scrutinee.as_var() == lambda.parameters.first()).then_some(&alternative.body)
}
