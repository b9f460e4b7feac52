//! Puts an action in CPS, up to its handler.
//!
//! A term is *serious* if it may reach one of the handlers that go, or jumps out of the code that is converted. Any other
//! stays as it is. Each function here gives a term with the type of the outermost handler's result, or `None` to give up.

use std::rc::Rc;

use rustc_hash::FxHashSet;
use tancho_core::types::Type;
use tancho_core::{Case, Expr, Handler, Join, Perform, SourcePosition, Var};

use super::variables::{Variable, redeclare, separate};
use crate::callees::{Callees, Instance, has_label, own_row};

/// A local function that goes on to the end of the action. It takes its arguments, then the contents of the variables.
#[derive(Clone)]
struct Continuation {
    function: Var,
    variables: Vec<Variable>,
}

impl Continuation {
    fn call(&self, mut arguments: Vec<Expr>) -> Expr {
        arguments.extend(self.variables.iter().map(Variable::read));
        Expr::from(&self.function).apply(arguments)
    }
}

/// A handler that goes, without its action.
struct Frame {
    handler: Handler,
    /// Takes the handler's result.
    exit: Continuation,
}

/// What surrounds a term.
#[derive(Clone, Default)]
struct Scope {
    /// The outermost first.
    frames: Vec<Rc<Frame>>,
    variables: Vec<Variable>,
    joins: Vec<(Var, Continuation)>,
    /// In a clause that runs in place, its handler.
    clause_of: Option<Rc<Frame>>,
}

impl Scope {
    /// The scope of a callee's body or an inner handler's action.
    fn nested(&self) -> Scope {
        let variables = self.variables.iter().filter(|variable| variable.is_shared).cloned().collect();
        Scope { frames: self.frames.clone(), variables, joins: Vec::new(), clause_of: None }
    }

    fn is_like(&self, other: &Scope) -> bool {
        let frames = |scope: &Scope| scope.frames.last().map(Rc::as_ptr);
        frames(self) == frames(other) && self.variables == other.variables
    }
}

/// A copy whose body is being converted, to which recursive calls go.
struct Copy {
    instance: Instance,
    scope: Scope,
    function: Var,
}

struct Converter<'a, 'b> {
    callees: &'a mut Callees<'b>,
    /// The effect and the result of all that is converted.
    row: Type,
    answer: Type,
    copies: Vec<Copy>,
    variables: FxHashSet<Var>,
}

pub(super) fn convert_handler(handler: &Handler, callees: &mut Callees) -> Option<Expr> {
    callees.spend(handler.action.size())?;
    let (row, answer) = (handler.row.clone(), handler.result.clone());
    let mut converter = Converter { callees, row, answer, copies: Vec::new(), variables: FxHashSet::default() };
    let result = Var::temporary(handler.result.clone());
    let (done, identity) = converter.continuation("done", vec![result.clone()], &[], Expr::Var(result));
    let own = Handler { position: SourcePosition::Unknown, ..handler.clone() };
    let body = converter.handler(own, &done, &Scope::default())?;
    let mut converted = separate(Expr::bind(done.function, identity, body), &converter.variables)?;
    converted.inline_at(&handler.position);
    Some(converted)
}

impl Converter<'_, '_> {
    fn function_var(&self, name: &str, parameters: impl Iterator<Item = Type>, variables: &[Variable]) -> Var {
        let contents = variables.iter().map(|variable| variable.var.content_type().clone());
        Var::named(name, Type::arrow(parameters.chain(contents), self.row.clone(), self.answer.clone()))
    }

    fn lambda(&self, mut parameters: Vec<Var>, variables: &[Variable], body: Expr) -> Expr {
        let contents: Vec<Var> = variables.iter().map(Variable::content).collect();
        let body = redeclare(variables, &contents, body);
        parameters.extend(contents);
        Expr::lambda(parameters, self.row.clone(), self.answer.clone(), body)
    }

    /// A new continuation, and the function that it must be bound to.
    fn continuation(
        &self,
        name: &str,
        parameters: Vec<Var>,
        variables: &[Variable],
        body: Expr,
    ) -> (Continuation, Expr) {
        let function = self.lambda(parameters, variables, body);
        (Continuation { function: Var::named(name, function.ty()), variables: variables.to_vec() }, function)
    }

    /// Binds `name` around `rest`, to a function that goes on with `next` and takes only the `passed` variables. It keeps the
    /// present contents of the others.
    fn close(&self, next: &Continuation, name: &Var, passed: &[Variable], rest: Expr) -> Expr {
        let result = Var::temporary(name.ty.as_function().expect("it names a function").parameters[0].ty.clone());
        let kept: Vec<Variable> = next.variables.iter().filter(|each| !passed.contains(each)).cloned().collect();
        let contents: Vec<Var> = kept.iter().map(Variable::content).collect();
        let body = redeclare(&kept, &contents, next.call(vec![(&result).into()]));
        let rest = Expr::bind(name.clone(), self.lambda(vec![result], passed, body), rest);
        Expr::bind_all(contents.into_iter().zip(kept.iter().map(Variable::read)).collect(), rest)
    }

    fn is_serious(&mut self, expr: &Expr, scope: &Scope) -> bool {
        scope.frames.iter().any(|frame| self.callees.may_reach(expr, frame.handler.effect.name)) || leaves(expr, scope)
    }

    /// Evaluates `expr`, and gives its value to `next`.
    fn convert(&mut self, expr: Expr, next: &Continuation, scope: &Scope) -> Option<Expr> {
        self.callees.note(&expr);
        match expr {
            Expr::Let(var, value, rest) if self.is_serious(&value, scope) => {
                let rest = self.convert(*rest, next, scope)?;
                let (next, function) = self.continuation("k", vec![var], &scope.variables, rest);
                Some(Expr::bind(next.function.clone(), function, self.convert(*value, &next, scope)?))
            }
            Expr::Let(var, value, rest) => {
                Some(Expr::bind(var, self.trivial(*value, scope), self.convert(*rest, next, scope)?))
            }
            Expr::LetRec(functions, rest) => Some(Expr::LetRec(functions, Box::new(self.convert(*rest, next, scope)?))),
            _ if !self.is_serious(&expr, scope) => Some(next.call(vec![self.trivial(expr, scope)])),
            Expr::Mutable(var, first, rest) if first.is_atom() => {
                let mut scope = scope.clone();
                scope.variables.push(Variable::new(var.clone(), &rest));
                self.variables.insert(var.clone());
                Some(Expr::Mutable(var, first, Box::new(self.convert(*rest, next, &scope)?)))
            }
            Expr::Case(case) => self.case(case, next, scope),
            Expr::Join(join) => self.join(*join, next, scope),
            Expr::Jump(label, mut arguments, _) => {
                let (_, target) = scope.joins.iter().find(|(own, _)| *own == label)?;
                match arguments.len() {
                    1 => self.convert(arguments.remove(0), target, scope),
                    _ => Expr::are_atoms(&arguments).then(|| target.call(arguments)),
                }
            }
            Expr::Exit(mut value, _) => {
                let Frame { handler, exit } = &**scope.clause_of.as_ref()?;
                value.inline_at(&handler.position);
                self.convert(*value, exit, scope)
            }
            Expr::Perform(perform) if Expr::are_atoms(&perform.arguments) => self.perform(&perform, next, scope),
            Expr::Apply(callee, arguments, position) if Expr::are_atoms(&arguments) => {
                self.call(&callee, arguments, position, next, scope)
            }
            Expr::Handle(inner) if inner.is_plain() && !super::captures(&inner) => self.handler(*inner, next, scope),
            _ => None,
        }
    }

    /// A term that is not serious may still have the labels of the frames in its types. Vacant handlers then stand in.
    fn trivial(&self, mut expr: Expr, scope: &Scope) -> Expr {
        if !matches!(expr, Expr::Lambda(_) | Expr::Handle(_) | Expr::Mask(_)) {
            expr.for_each_child_mut(|child| *child = self.trivial(std::mem::take(child), scope));
        }
        let needs = |row: Type| scope.frames.iter().any(|frame| has_label(&row, frame.handler.effect.name));
        if own_row(&expr).is_some_and(needs) { under_vacant(&scope.frames, self.row.clone(), expr) } else { expr }
    }

    fn case(&mut self, mut case: Box<Case>, next: &Continuation, scope: &Scope) -> Option<Expr> {
        if self.is_serious(&case.scrutinee, scope) {
            let var = Var::temporary(case.scrutinee.ty());
            let value = std::mem::replace(&mut case.scrutinee, (&var).into());
            return self.convert(Expr::bind(var, value, Expr::Case(case)), next, scope);
        }
        case.scrutinee = self.trivial(std::mem::take(&mut case.scrutinee), scope);
        case.ty = self.answer.clone();
        for branch in case.branches_mut() {
            *branch = self.convert(std::mem::take(branch), next, scope)?;
        }
        Some(Expr::Case(case))
    }

    /// A join point becomes a function, since a continuation may jump to it.
    fn join(&mut self, join: Join, next: &Continuation, scope: &Scope) -> Option<Expr> {
        let types = join.parameters.iter().map(|parameter| parameter.ty.clone());
        let function = self.function_var(&join.label.name, types, &scope.variables);
        let mut scope = scope.clone();
        scope.joins.push((join.label, Continuation { function: function.clone(), variables: scope.variables.clone() }));
        let (body, rest) = (self.convert(join.body, next, &scope)?, self.convert(join.scope, next, &scope)?);
        Some(Expr::LetRec(vec![(function, self.lambda(join.parameters, &scope.variables, body))], Box::new(rest)))
    }

    fn handler(&mut self, mut handler: Handler, next: &Continuation, scope: &Scope) -> Option<Expr> {
        let (mut scope, mut action) = (scope.nested(), std::mem::take(&mut handler.action));
        action.inline_at(&handler.around_action());
        handler.on_return.iter_mut().for_each(|(_, body)| body.inline_at(&handler.position));
        let function = self.function_var("exit", [handler.result.clone()].into_iter(), &scope.variables);
        let exit = Continuation { function, variables: scope.variables.clone() };
        let (result, on_return) = handler.on_return.take().unwrap_or_else(|| {
            let result = Var::temporary(handler.result.clone());
            (result.clone(), Expr::Var(result))
        });
        let on_return = self.convert(on_return, &exit, &scope)?;
        let (finish, function) = self.continuation("finish", vec![result], &scope.variables, on_return);
        scope.frames.push(Rc::new(Frame { handler, exit: exit.clone() }));
        let action = Expr::bind(finish.function.clone(), function, self.convert(action, &finish, &scope)?);
        Some(self.close(next, &exit.function, &exit.variables, action))
    }

    /// The clause runs beneath the frames around its own.
    fn perform(&mut self, perform: &Perform, next: &Continuation, scope: &Scope) -> Option<Expr> {
        let depth = scope.frames.iter().rposition(|frame| frame.handler.effect.name == perform.effect.name)?;
        let frame = &scope.frames[depth];
        match self.callees.inline(frame.handler.clauses.get(perform.operation)?, perform)? {
            (body, Some(resume)) => Some(self.close(next, &resume, &[], body)),
            (body, None) => {
                let frames = scope.frames[..depth].to_vec();
                self.convert(body, next, &Scope { frames, clause_of: Some(frame.clone()), ..scope.clone() })
            }
        }
    }

    /// Each call gets a copy of its own, so that the copy's continuation is known unless it recurs. A backtrace cannot see
    /// into that continuation, so the copy's positions tell of the call, and of the recursive calls that may lie between.
    fn call(
        &mut self,
        callee: &Expr,
        mut arguments: Vec<Expr>,
        position: SourcePosition,
        next: &Continuation,
        scope: &Scope,
    ) -> Option<Expr> {
        let (instance, scope, ty) = (Instance::of(callee)?, scope.nested(), callee.ty());
        let ty = ty.as_function()?;
        let passed = self.function_var("k", [ty.result.clone()].into_iter(), &scope.variables);
        arguments.push((&passed).into());
        arguments.extend(scope.variables.iter().map(Variable::read));
        if let Some(copy) = self.copies.iter().find(|copy| copy.instance.callee == instance.callee) {
            // A recursion that only an inner handler needs would be faster as it is, on the native stack.
            let gains = has_label(&callee.own_effect()?, scope.frames.first()?.handler.effect.name);
            let call = Expr::from(&copy.function).apply(arguments);
            return (gains && copy.scope.is_like(&scope) && copy.instance.has_types_of(&instance))
                .then(|| self.close(next, &passed, &scope.variables, call));
        }
        let (mut lambda, own) = (self.callees.copy(&instance)?, Var::new(passed.name, passed.ty.clone()));
        lambda.parameters.push(own.clone());
        lambda.body.inline_at(&recursive_calls(&lambda.body, &instance).inlined_at(&position));
        let types = lambda.parameters.iter().map(|parameter| parameter.ty.clone());
        let function = self.function_var(&instance.callee.name(), types, &scope.variables);
        self.copies.push(Copy { instance, scope: scope.clone(), function: function.clone() });
        let body =
            self.convert(lambda.body, &Continuation { function: own, variables: scope.variables.clone() }, &scope)?;
        self.copies.pop();
        let copy = (function.clone(), self.lambda(lambda.parameters, &scope.variables, body));
        let call = Expr::LetRec(vec![copy], Box::new(Expr::Var(function).apply(arguments)));
        Some(self.close(next, &passed, &scope.variables, call))
    }
}

/// The places where a function waits for a call of itself.
fn recursive_calls(body: &Expr, function: &Instance) -> SourcePosition {
    let (mut tails, mut places) = (FxHashSet::default(), Vec::new());
    body.for_each_tail(&mut |tail| _ = tails.insert(std::ptr::from_ref(tail)));
    body.for_each(&mut |expr| {
        if let Expr::Apply(callee, _, position) = expr
            && Instance::of(callee).is_some_and(|own| own.callee == function.callee)
            && !tails.contains(&std::ptr::from_ref(expr))
            && !places.contains(&position)
        {
            places.push(position);
        }
    });
    places.into_iter().rfold(SourcePosition::Unknown, |outer, inner| inner.uncounted().inlined_at(&outer))
}

/// Whether a term exits from its clause, or jumps to a join point that has become a function.
fn leaves(expr: &Expr, scope: &Scope) -> bool {
    let mut is_found = match expr {
        Expr::Lambda(_) | Expr::Handle(_) => return false,
        Expr::Jump(label, ..) => scope.joins.iter().any(|(own, _)| own == label),
        _ => matches!(expr, Expr::Exit(..)),
    };
    expr.for_each_child(|child| is_found = is_found || leaves(child, scope));
    is_found
}

fn under_vacant(frames: &[Rc<Frame>], row: Type, expr: Expr) -> Expr {
    let Some((frame, inner)) = frames.split_first() else { return expr };
    let mut vacant = Handler {
        effect: frame.handler.effect.clone(),
        label: frame.handler.label.clone(),
        row,
        result: expr.ty(),
        is_shallow: false,
        is_vacant: true,
        instance: None,
        action: Expr::unit(),
        on_return: None,
        clauses: Vec::new(),
        place: SourcePosition::Unknown,
        position: SourcePosition::Unknown,
    };
    vacant.action = under_vacant(inner, vacant.action_row(), expr);
    Expr::Handle(Box::new(vacant))
}
