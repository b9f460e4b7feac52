//! The rules for everything but handlers.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use tancho_core::{Case, Constructor, Control, Expr, GlobalName, Literal, Position, Primitive, Program, Test, Var};
use tancho_runtime::primitives::foreign::Raw;
use tancho_runtime::process::{self, Settings};
use tancho_syntax::Symbol;

use crate::control::{BUILTINS, Frame};
use crate::operators;
use crate::value::{Environment, Value};

/// What a frame is taken to cost, for the limit on the stack.
const FRAME_BYTES: usize = 64;
const STEPS_BETWEEN_CHECKS: usize = 1 << 12;

pub(crate) enum State<'core> {
    Evaluate(&'core Expr, Environment<'core>),
    Return(Value<'core>),
}

pub(crate) struct Machine<'core> {
    /// The evaluation context, innermost last.
    pub frames: Vec<Frame<'core>>,
    /// The places of the frames that an operation must look at.
    pub delimiters: Vec<usize>,
    globals: FxHashMap<GlobalName, Value<'core>>,
    open_tags: FxHashMap<(Symbol, Symbol), usize>,
    most_frames: usize,
    /// Its values are not on the heap of the runtime, so the limit is on the whole process.
    most_memory: usize,
}

/// Returns if the program ends well.
pub fn run(program: &Program, settings: &Settings) {
    process::prepare(settings);
    let (frames, delimiters, globals, open_tags) = Default::default();
    let (most_frames, most_memory) = (settings.max_stack / FRAME_BYTES, process::peak_memory() + settings.max_heap);
    let mut machine = Machine { frames, delimiters, globals, open_tags, most_frames, most_memory };
    let (functions, values): (Vec<_>, Vec<_>) =
        program.definitions.iter().partition(|each| each.body.as_lambda().is_some());
    for definition in functions.into_iter().chain(values) {
        let name = definition.global.name;
        let builtin = BUILTINS.iter().find(|builtin| name.module == "std/core/hnd" && name.name.stem == **builtin);
        let value = builtin.map_or_else(
            || machine.finish(State::Evaluate(&definition.body, Environment::default())),
            |name| Value::Builtin(name),
        );
        machine.globals.insert(name, value);
    }
    let start = machine.apply(machine.globals[&program.main].clone(), Vec::new());
    machine.finish(start);
    process::flush();
    std::mem::forget(machine);
}

/// The parts of a term that are evaluated before its own rule applies.
fn operand(expr: &Expr, index: usize) -> Option<&Expr> {
    match expr {
        Expr::Apply(callee, arguments, _) => std::iter::once(&**callee).chain(arguments).nth(index),
        Expr::Let(_, value, _) | Expr::Mutable(_, value, _) | Expr::Write(_, value) => (index == 0).then_some(value),
        Expr::Case(case) => (index == 0).then_some(&case.scrutinee),
        Expr::Construct(construct) => construct.fields.get(index),
        Expr::Jump(_, arguments, _) | Expr::Primitive(_, arguments, ..) => arguments.get(index),
        Expr::Perform(perform) => perform.instance.iter().map(|(name, _)| name).chain(&perform.arguments).nth(index),
        _ => None,
    }
}

pub(crate) fn bound<'core>(
    mut environment: Environment<'core>,
    vars: &[Var],
    values: impl IntoIterator<Item = Value<'core>>,
) -> Environment<'core> {
    environment.extend(vars.iter().map(|var| var.id).zip(values));
    environment
}

fn with_recursive<'core>(environment: &Environment<'core>, functions: &'core [(Var, Expr)]) -> Environment<'core> {
    let closures = functions.iter().filter_map(|(var, function)| {
        Some((var.id, Value::Closure(Rc::new((function.as_lambda()?, functions, environment.clone())))))
    });
    let mut extended = environment.clone();
    extended.extend(closures);
    extended
}

impl<'core> Machine<'core> {
    fn finish(&mut self, mut state: State<'core>) -> Value<'core> {
        let mut steps = 0usize;
        loop {
            steps += 1;
            if steps.is_multiple_of(STEPS_BETWEEN_CHECKS) && process::peak_memory() > self.most_memory {
                process::out_of_memory();
            }
            state = match state {
                State::Evaluate(expr, environment) => self.proceed(expr.erased(), environment, Vec::new()),
                State::Return(value) => match self.pop() {
                    None => return value,
                    Some(Frame::Operands(expr, environment, mut values)) => {
                        values.push(value);
                        self.proceed(expr, environment, values)
                    }
                    Some(frame) => self.leave(frame, value),
                },
            };
        }
    }

    pub fn push(&mut self, frame: Frame<'core>) {
        if self.frames.len() == self.most_frames {
            process::fail("error: stack overflow");
        }
        self.delimiters.extend(frame.is_delimiter().then_some(self.frames.len()));
        self.frames.push(frame);
    }

    pub fn pop(&mut self) -> Option<Frame<'core>> {
        self.delimiters.pop_if(|place| *place + 1 == self.frames.len());
        self.frames.pop()
    }

    /// Evaluates the next operand, or applies the term's rule to their values.
    fn proceed(
        &mut self,
        expr: &'core Expr,
        environment: Environment<'core>,
        mut values: Vec<Value<'core>>,
    ) -> State<'core> {
        if let Some(next) = operand(expr, values.len()) {
            self.push(Frame::Operands(expr, environment.clone(), values));
            return State::Evaluate(next, environment);
        }
        State::Return(match expr {
            Expr::Var(var) => environment[&var.id].clone(),
            Expr::Global(global) => self.globals[&global.name].clone(),
            Expr::Literal(Literal::Int(number)) => Value::Int(number.clone()),
            Expr::Literal(Literal::Float(number)) => Value::Float(*number),
            Expr::Literal(Literal::Char(character)) => Value::int(u32::from(*character)),
            Expr::Literal(Literal::String(text)) => Value::Raw(Rc::new(Raw::string(text))),
            Expr::Lambda(lambda) => Value::Closure(Rc::new((lambda, &[], environment))),
            Expr::Construct(construct) if values.is_empty() => Value::int(self.tag(&construct.constructor)),
            Expr::Construct(construct) => Value::Object(self.tag(&construct.constructor), values.into()),
            // It keeps no backtraces, so the list is empty.
            Expr::Primitive(Primitive::Control(Control::Callers), ..) => Value::UNIT,
            Expr::Primitive(Primitive::Cast, ..) => values.remove(0),
            Expr::Primitive(Primitive::Operator(operator), ..) => operators::operator(*operator, &values),
            Expr::Primitive(Primitive::Storage(operation), ..) => operators::storage(*operation, &values),
            Expr::Primitive(Primitive::Runtime(name), _, ty, _) => operators::runtime(name, &values, ty),
            Expr::Read(var) => environment[&var.id].as_cell().borrow().clone(),
            Expr::Write(var, _) => {
                environment[&var.id].as_cell().replace(values.remove(0));
                Value::UNIT
            }
            Expr::Apply(..) => return self.apply(values.remove(0), values),
            Expr::Let(var, _, body) => return State::Evaluate(body, environment.update(var.id, values.remove(0))),
            Expr::LetRec(functions, body) => return State::Evaluate(body, with_recursive(&environment, functions)),
            Expr::Case(case) => return self.select(case, &values[0], environment),
            Expr::Mutable(var, _, body) => {
                let cell = Value::cell(values.remove(0));
                self.push(Frame::Variable(cell.clone()));
                return State::Evaluate(body, environment.update(var.id, cell));
            }
            Expr::Join(join) => {
                self.push(Frame::Join(join, environment.clone()));
                return State::Evaluate(&join.scope, environment);
            }
            Expr::Jump(label, ..) => loop {
                match self.pop().expect("a jump is within its join point") {
                    Frame::Join(join, outer) if join.label == *label => {
                        self.push(Frame::Join(join, outer.clone()));
                        return State::Evaluate(&join.body, bound(outer, &join.parameters, values));
                    }
                    _ => {}
                }
            },
            Expr::Handle(handler) => return self.handle(handler, environment),
            Expr::Perform(perform) => return self.perform(perform, values, environment),
            Expr::Exit(value, _) => return self.exit(value, environment),
            Expr::Mask(mask) => {
                self.push(Frame::Mask(mask));
                return State::Evaluate(&mask.body, environment);
            }
            Expr::Primitive(Primitive::Foreign(_) | Primitive::Count(_), ..) => {
                unreachable!("a program that calls C or is profiled is not interpreted")
            }
            Expr::Primitive(Primitive::Control(_), ..) => unreachable!("only the built-in functions use these"),
            Expr::TypeLambda(..) | Expr::TypeApply(..) | Expr::Open(..) => unreachable!("types are erased"),
        })
    }

    /// Rule β.
    pub fn apply(&mut self, function: Value<'core>, arguments: Vec<Value<'core>>) -> State<'core> {
        let Value::Closure(closure) = &function else { return self.apply_control(function, arguments) };
        // No jump can reach these any more, and a tail call should not grow the context.
        while let Some(Frame::Join(..)) = self.frames.last() {
            self.pop();
        }
        let (lambda, functions, environment) = &**closure;
        State::Evaluate(&lambda.body, bound(with_recursive(environment, functions), &lambda.parameters, arguments))
    }

    fn tag(&mut self, constructor: &Constructor) -> u16 {
        let next = self.open_tags.len();
        match constructor.position {
            Position::Closed { index, .. } => index as u16,
            Position::Open => *self.open_tags.entry((constructor.module, constructor.name)).or_insert(next) as u16,
        }
    }

    fn select(&mut self, case: &'core Case, value: &Value<'core>, environment: Environment<'core>) -> State<'core> {
        let number = if let Value::Object(tag, _) = value { (*tag).into() } else { value.as_int() };
        let chosen = case.alternatives.iter().find(|alternative| match &alternative.test {
            Test::Constructor(constructor) => number == self.tag(constructor).into(),
            Test::Scalar(scalar) => number == (*scalar).into(),
        });
        match chosen {
            Some(alternative) => State::Evaluate(
                &alternative.body,
                bound(environment, &alternative.fields, value.fields().iter().cloned()),
            ),
            None => State::Evaluate(case.default.as_ref().expect("a match is complete"), environment),
        }
    }
}
