//! The rules for handlers. An operation looks through the evaluation context for its handler, and a resumption is a
//! copy of the frames between them.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use tancho_core::{ClauseKind, Expr, Handler, Join, Mask, Perform};
use tancho_runtime::process;

use crate::machine::{Machine, State, bound};
use crate::value::{Environment, Value};

/// The functions of `std/core/hnd` that have rules of their own here.
pub(crate) const BUILTINS: [&str; 8] =
    ["@finalize-through", "@intercept", "@leave-all", "finally", "initially", "resume", "resume-shallow", "finalize"];

/// What tells one run of a handler or an initializer from all others.
type Identity<'core> = Value<'core>;

#[derive(Clone)]
pub(crate) enum Frame<'core> {
    Operands(&'core Expr, Environment<'core>, Vec<Value<'core>>),
    Join(&'core Join, Environment<'core>),
    /// Drops the value that it gets, and goes on.
    Then(Next<'core>),
    Handler(&'core Handler, Environment<'core>, Identity<'core>),
    Mask(&'core Mask),
    /// The return clause of a handler that `resume-shallow` has left out.
    Return(&'core Handler, Environment<'core>),
    /// That clause runs here, and does not see the handler that took the place of its own.
    Behind(&'core Handler),
    /// A clause or an initializer runs here, and sees only the handlers outside its own frame.
    Under(Identity<'core>),
    Variable(Value<'core>),
    Finally(Next<'core>),
    /// An unwinding stops here, and this function gets the rest of it.
    Intercept(Value<'core>),
    Initially(Value<'core>, Identity<'core>),
    /// A clause runs here, and this resumption has finalizers that must run unless it is called.
    Protect(Value<'core>),
    /// Only a place to unwind to.
    Mark(Identity<'core>),
}

#[derive(Clone)]
pub(crate) enum Next<'core> {
    Give(Value<'core>),
    Evaluate(&'core Expr, Environment<'core>),
    Call(Value<'core>, Vec<Value<'core>>),
    /// Calls an initializer under the handlers outside it.
    Initialize(Value<'core>, Identity<'core>, usize),
    /// Drops the frames through this handler's, or all of them for a number, running finalizers on the way.
    /// Each is given to the function, if there is one.
    Unwind(Identity<'core>, Rc<Next<'core>>, Option<Value<'core>>),
    /// Finalizes a resumption if it was never called.
    Abandon(Value<'core>),
}

pub(crate) struct Captured<'core> {
    /// The handler's frame comes first.
    frames: Vec<Frame<'core>>,
    pub variables: RefCell<Vec<(Value<'core>, Value<'core>)>>,
}

impl<'core> Frame<'core> {
    pub fn is_delimiter(&self) -> bool {
        matches!(self, Frame::Handler(..) | Frame::Mask(_) | Frame::Behind(_) | Frame::Under(_) | Frame::Initially(..))
    }

    fn when_left(self) -> Self {
        if let Frame::Protect(resumption) = self { Frame::Finally(Next::Abandon(resumption)) } else { self }
    }

    fn is(&self, wanted: &Identity<'core>) -> bool {
        matches!(self, Frame::Handler(.., identity) | Frame::Initially(_, identity) | Frame::Mark(identity) if identity.is_same(wanted))
    }
}

fn unused<'value, 'core>(resumption: &'value Value<'core>) -> Option<&'value Captured<'core>> {
    let Value::Resumption(resumption) = resumption else { return None };
    resumption.1.as_ref().is_some_and(|calls| calls.get() == 0).then_some(&resumption.0)
}

impl<'core> Machine<'core> {
    pub fn handle(&mut self, handler: &'core Handler, environment: Environment<'core>) -> State<'core> {
        let identity = Value::cell(Value::UNIT);
        self.push(Frame::Handler(handler, environment.clone(), identity.clone()));
        State::Evaluate(&handler.action, bound(environment, handler.instance.as_slice(), [identity]))
    }

    /// A value reaches a frame (rule return).
    pub fn leave(&mut self, frame: Frame<'core>, value: Value<'core>) -> State<'core> {
        match frame {
            Frame::Handler(Handler { on_return: Some((var, body)), .. }, environment, _) => {
                State::Evaluate(body, environment.update(var.id, value))
            }
            Frame::Return(handler, environment) => {
                self.push(Frame::Behind(handler));
                self.leave(Frame::Handler(handler, environment, Value::UNIT), value)
            }
            Frame::Then(next) => self.go_on(next),
            Frame::Finally(finalizer) => {
                self.push(Frame::Then(Next::Give(value)));
                self.go_on(finalizer)
            }
            Frame::Protect(ref resumption) if let Some(captured) = unused(resumption) => {
                self.finalize(captured, value, None)
            }
            _ => State::Return(value),
        }
    }

    fn go_on(&mut self, next: Next<'core>) -> State<'core> {
        match next {
            Next::Give(value) => State::Return(value),
            Next::Evaluate(expr, environment) => State::Evaluate(expr, environment),
            Next::Call(function, arguments) => self.apply(function, arguments),
            Next::Initialize(initializer, identity, round) => {
                self.push(Frame::Under(identity));
                self.apply(initializer, vec![Value::int(round)])
            }
            Next::Abandon(ref resumption) if let Some(captured) = unused(resumption) => {
                let here = Value::cell(Value::UNIT);
                self.push(Frame::Mark(here.clone()));
                self.reenter(captured, true);
                self.go_on(Next::Unwind(here, Rc::new(Next::Give(Value::UNIT)), None))
            }
            Next::Abandon(_) => State::Return(Value::UNIT),
            Next::Unwind(target, then, runner) => loop {
                match self.pop().map(Frame::when_left) {
                    None if matches!(target, Value::Int(_)) => return self.go_on((*then).clone()),
                    None => process::fail("error: a finalizer was resumed after the handler that it ran for had ended"),
                    Some(frame) if frame.is(&target) => return self.go_on((*then).clone()),
                    Some(Frame::Finally(finalizer)) => {
                        self.push(Frame::Then(Next::Unwind(target, then, runner.clone())));
                        return match runner {
                            Some(runner) => self.apply(runner, vec![Value::Suspended(Rc::new(finalizer))]),
                            None => self.go_on(finalizer),
                        };
                    }
                    Some(Frame::Intercept(held)) => {
                        return self.apply(held, vec![Value::Suspended(Rc::new(Next::Unwind(target, then, runner)))]);
                    }
                    Some(_) => {}
                }
            },
        }
    }

    /// The place of the frame that handles an operation.
    fn find_handler(&self, perform: &Perform, instance: Option<&Identity<'core>>) -> Option<usize> {
        let (mut masks, mut hidden_through) = (0, None);
        self.delimiters.iter().rev().copied().find(|place| {
            match (&self.frames[*place], hidden_through) {
                (frame, Some(owner)) => hidden_through = hidden_through.filter(|_| !frame.is(owner)),
                (Frame::Under(owner), _) => hidden_through = Some(owner),
                (frame, _) if let Some(instance) = instance => return frame.is(instance),
                (Frame::Handler(handler, ..), _) if handler.effect.name == perform.effect.name && masks == 0 => {
                    return true;
                }
                (Frame::Handler(handler, ..), _) if handler.effect.name == perform.effect.name => masks -= 1,
                (Frame::Behind(handler), _) if handler.effect.name == perform.effect.name => masks += 1,
                (Frame::Mask(mask), _)
                    if mask.label.name() == Some(perform.effect.name) && (masks > 0 || !mask.behind) =>
                {
                    masks += 1
                }
                _ => {}
            }
            false
        })
    }

    /// Rule handle.
    pub fn perform(
        &mut self,
        perform: &'core Perform,
        mut arguments: Vec<Value<'core>>,
        environment: Environment<'core>,
    ) -> State<'core> {
        let instance = perform.instance.as_ref().map(|_| arguments.remove(0));
        let Some(place) = self.find_handler(perform, instance.as_ref()) else {
            return State::Evaluate(
                &perform.instance.as_ref().expect("a well-typed operation has a handler").1,
                environment,
            );
        };
        let Frame::Handler(handler, outer, identity) = self.frames[place].clone() else {
            unreachable!("only a handler is found")
        };
        let clause = &handler.clauses[perform.operation];
        let inner = bound(outer, &clause.parameters, arguments);
        let ClauseKind::Capturing { resume, is_raw } = &clause.kind else {
            self.push(Frame::Under(identity));
            return State::Evaluate(&clause.body, inner);
        };
        self.delimiters.retain(|other| *other < place);
        let frames = self.frames.split_off(place);
        let cells = frames.iter().filter_map(|frame| if let Frame::Variable(cell) = frame { Some(cell) } else { None });
        let variables = RefCell::new(cells.map(|cell| (cell.clone(), cell.as_cell().borrow().clone())).collect());
        let has_finalizers = frames.iter().any(|frame| matches!(frame, Frame::Finally(_) | Frame::Protect(_)));
        let resumption = Value::Resumption(Rc::new((Captured { frames, variables }, (!is_raw).then(|| Cell::new(0)))));
        if has_finalizers && !is_raw {
            self.push(Frame::Protect(resumption.clone()));
        }
        State::Evaluate(&clause.body, inner.update(resume.id, resumption))
    }

    pub fn exit(&mut self, value: &'core Expr, environment: Environment<'core>) -> State<'core> {
        let Some(Frame::Under(handler)) = self.delimiters.last().map(|place| &self.frames[*place]) else {
            unreachable!("an exit ends a clause")
        };
        self.go_on(Next::Unwind(handler.clone(), Rc::new(Next::Evaluate(value, environment)), None))
    }

    fn reenter(&mut self, captured: &Captured<'core>, with_handler: bool) {
        captured.variables.borrow().iter().for_each(|(cell, value)| _ = cell.as_cell().replace(value.clone()));
        captured.frames[usize::from(!with_handler)..].iter().for_each(|frame| self.push(frame.clone()));
    }

    fn finalize(
        &mut self,
        captured: &Captured<'core>,
        result: Value<'core>,
        runner: Option<Value<'core>>,
    ) -> State<'core> {
        let Frame::Handler(.., handler) = &captured.frames[0] else {
            unreachable!("a resumption starts with its handler")
        };
        self.reenter(captured, true);
        self.go_on(Next::Unwind(handler.clone(), Rc::new(Next::Give(result)), runner))
    }

    /// Calls a resumption, or a function of `std/core/hnd`.
    pub fn apply_control(&mut self, function: Value<'core>, arguments: Vec<Value<'core>>) -> State<'core> {
        match (function, arguments.as_slice()) {
            (Value::Builtin("finally"), [finalizer, action]) => {
                self.push(Frame::Finally(Next::Call(finalizer.clone(), Vec::new())));
                self.apply(action.clone(), Vec::new())
            }
            (Value::Builtin("@intercept"), [action, held]) => {
                self.push(Frame::Intercept(held.clone()));
                self.apply(action.clone(), Vec::new())
            }
            (Value::Builtin("@leave-all"), [last]) => {
                self.go_on(Next::Unwind(Value::int(0), Rc::new(Next::Call(last.clone(), Vec::new())), None))
            }
            (Value::Builtin("initially"), [initializer, _]) => {
                self.push(Frame::Then(Next::Call(Value::Builtin("initialized"), arguments.clone())));
                self.apply(initializer.clone(), vec![Value::int(0)])
            }
            (Value::Builtin("initialized"), [initializer, action]) => {
                self.push(Frame::Initially(initializer.clone(), Value::cell(Value::UNIT)));
                self.apply(action.clone(), Vec::new())
            }
            (Value::Builtin("finalize"), [Value::Resumption(resumption), result]) => {
                self.finalize(&resumption.0, result.clone(), None)
            }
            (Value::Builtin("resume-shallow"), [Value::Resumption(resumption), answer]) => {
                if let Frame::Handler(handler, environment, _) = &resumption.0.frames[0]
                    && handler.on_return.is_some()
                    && !handler.is_shallow
                {
                    self.push(Frame::Return(handler, environment.clone()));
                }
                self.reenter(&resumption.0, false);
                State::Return(answer.clone())
            }
            (Value::Builtin("@finalize-through"), [Value::Resumption(resumption), runner, result]) => {
                self.finalize(&resumption.0, result.clone(), Some(runner.clone()))
            }
            (Value::Suspended(next), []) => self.go_on((*next).clone()),
            (Value::Builtin("resume"), [resumption, answer]) => self.apply(resumption.clone(), vec![answer.clone()]),
            (Value::Resumption(resumption), [answer]) => {
                let (captured, calls) = &*resumption;
                self.reenter(
                    captured,
                    !matches!(captured.frames[0], Frame::Handler(handler, ..) if handler.is_shallow),
                );
                self.push(Frame::Then(Next::Give(answer.clone())));
                let round = calls.as_ref().map_or(0, |calls| calls.replace(calls.get() + 1));
                for frame in captured.frames.iter().rev().filter(|_| round > 0) {
                    if let Frame::Initially(initializer, identity) = frame {
                        self.push(Frame::Then(Next::Initialize(initializer.clone(), identity.clone(), round)));
                    }
                }
                State::Return(Value::UNIT)
            }
            _ => unreachable!("a well-typed call has a function"),
        }
    }
}
