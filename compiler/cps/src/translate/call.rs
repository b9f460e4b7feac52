//! Known functions, calls and returns, in both translations.

use tancho_core::{Construct, Expr, Operator, SourcePosition};

use super::builder::{Builder, Destination};
use super::support::Support;
use super::{Demand, Job, Mode};
use crate::analysis::{Returns, Version, rep_of};
use tancho_flow::{Atom, BlockId, Instruction, Op, Reg, Rep};

/// A call whose arguments are evaluated.
pub(super) struct Prepared {
    pub callee: Atom,
    /// The arguments before the handler stack.
    pub leading: Option<Atom>,
    pub arguments: Vec<Atom>,
    pub convention: Convention,
    pub returns: Returns,
    pub position: SourcePosition,
    /// A backtrace must show it, so it is never a tail call. See [`super::backtraces`].
    pub keeps_caller: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Convention {
    /// Direct, and without the handler stack.
    Bare,
    Direct,
    Cps,
    /// Direct code above a new base.
    DirectAboveBase,
    /// CPS code above a new base, with a continuation that returns.
    CpsAboveBase,
}

impl Prepared {
    pub fn new(callee: Atom, leading: Option<Atom>, arguments: Vec<Atom>, convention: Convention) -> Prepared {
        Prepared {
            callee,
            leading,
            arguments,
            convention,
            returns: Returns::One(Rep::Value),
            position: SourcePosition::Unknown,
            keeps_caller: false,
        }
    }

    pub fn at(self, position: &SourcePosition) -> Prepared {
        Prepared { position: position.clone(), ..self }
    }
}

/// The function being translated, to which a tail call is a jump.
pub(super) struct Recursion {
    function: usize,
    code: Atom,
    head: BlockId,
    parameters: Vec<Reg>,
    /// For tail recursion modulo cons: the first object made, the last, and the index of its unfilled field.
    hole: Option<[Reg; 3]>,
}

/// A constructor, one of whose fields is a call of the function being translated.
pub(super) struct ModuloCons<'core> {
    term: &'core Expr,
    construct: &'core Construct,
    field: usize,
    call: &'core Expr,
}

impl<'core> Builder<'_, 'core> {
    pub fn known_function(&mut self, index: usize, mode: Mode, version: Option<Version>) -> String {
        let known = &self.analysis.functions[index];
        self.version = version;
        self.origin = tancho_syntax::Symbol::new(&known.name);
        if known.needs_stack {
            self.context_parameters(mode);
        }
        let first = self.function.parameters().len();
        for var in known.lambda.parameters.iter().chain(&known.free) {
            let parameter = self.parameter(rep_of(&var.ty));
            self.vars.insert(var.clone(), parameter);
        }
        let (code, head) = (self.code(Job::Known(index, mode, version)), self.new_block());
        self.recursion = Some(Recursion {
            function: index,
            code,
            head,
            parameters: self.function.parameters()[first..].to_vec(),
            hole: None,
        });
        if mode == Mode::Direct {
            self.returns = known.returns.clone();
            self.prepare_hole(&known.lambda.body);
        }
        self.fall_into(head);
        self.deliver(&known.lambda.body, Destination::Return);
        if version.is_some() { format!("{}.in-place", known.name) } else { known.name.clone() }
    }

    fn prepare_hole(&mut self, body: &'core Expr) {
        let mut has_cons = false;
        let mut pending = vec![body];
        while let Some(expr) = pending.pop() {
            has_cons |= self.find_cons(expr).is_some();
            match expr {
                Expr::Let(_, _, body) | Expr::LetRec(_, body) => pending.push(body),
                Expr::Case(case) => pending.extend(case.branches()),
                Expr::Join(join) => pending.extend([&join.scope, &join.body]),
                _ => {}
            }
        }
        if has_cons && self.returns.is_uniform() {
            let hole = [Rep::Value, Rep::Value, Rep::Immediate].map(|rep| self.reg(rep));
            self.assign_all(&hole, vec![Atom::UNIT; 3]);
            self.recursion.iter_mut().for_each(|recursion| recursion.hole = Some(hole));
        }
    }

    fn find_cons(&self, expr: &'core Expr) -> Option<ModuloCons<'core>> {
        let is_recursive = |expr: &Expr| matches!(expr, Expr::Apply(callee, ..) if self.analysis.known(callee) == self.recursion.as_ref().map(|each| each.function));
        match expr {
            Expr::Construct(construct) => {
                let field = construct.fields.iter().rposition(|field| !field.is_atom())?;
                is_recursive(&construct.fields[field]).then_some(ModuloCons {
                    term: expr,
                    construct,
                    field,
                    call: &construct.fields[field],
                })
            }
            Expr::Let(var, call, body) if let Expr::Construct(construct) = &**body => {
                let field = construct.fields.iter().position(|field| field.as_var() == Some(var))?;
                (is_recursive(call) && construct.fields.iter().all(Expr::is_atom) && body.count_uses(var) == 1)
                    .then_some(ModuloCons { term: body, construct, field, call })
            }
            _ => None,
        }
    }

    fn hole(&self) -> Option<[Reg; 3]> {
        self.recursion.as_ref()?.hole
    }

    pub fn modulo_cons(&self, expr: &'core Expr) -> Option<ModuloCons<'core>> {
        self.hole().and_then(|_| self.find_cons(expr))
    }

    /// Makes the object with the field unfilled, and loops. Direct code is never captured, so no one sees the change.
    pub fn loop_modulo_cons(&mut self, ModuloCons { term, construct, field, call }: ModuloCons<'core>) {
        let (Some([root, last, index]), Expr::Apply(callee, arguments, _)) = (self.hole(), call) else { return };
        let mut fields = self.values(&construct.fields[..field]);
        let call = self.application(callee, arguments);
        fields.push(Atom::UNIT);
        fields.extend(self.values(&construct.fields[field + 1..]));
        let tag = self.tag(&construct.constructor);
        let cell = self.analysis.reuse.cell(self.version, term);
        let object = match cell {
            Some(cell) => self.overwrite(cell, construct, fields, Some(field)),
            None => self.allocate(tag, fields),
        };
        let first = self.fill_hole(object, cell.is_some());
        // A recursion that never returns must still run out of memory.
        self.emit(Instruction::new(Op::Keep, [first]));
        self.assign_all(&[root, last, index], vec![first, object, Atom::small(field)]);
        self.call_to(call, Destination::Return);
    }

    /// Gives the result of the whole function. A cell that `is_reused` is mostly there already, which spares the barrier.
    fn fill_hole(&mut self, value: Atom, is_reused: bool) -> Atom {
        let Some([root, last, index]) = self.hole() else { return value };
        let value = self.convert(value, Rep::Value);
        self.choose(
            Operator::WordIsImmediate,
            &[last.into()],
            |_| value,
            |this| {
                let store = |this: &mut Self| {
                    this.store(last.into(), index.into(), value);
                    Atom::UNIT
                };
                if is_reused {
                    let present = this.define(Rep::Value, Op::Load, [last.into(), index.into()]);
                    this.choose(Operator::WordEqual, &[present, value], |_| Atom::UNIT, store);
                } else {
                    store(this);
                }
                root.into()
            },
        )
    }

    pub fn return_value(&mut self, value: Atom) {
        if self.mode == Mode::Cps {
            return self.resume_at(self.continuation, value);
        }
        let value = self.fill_hole(value, false);
        let results = match self.returns.clone() {
            Returns::One(rep) => vec![self.convert(value, rep)],
            Returns::Fields(_, reps) => (reps.into_iter().enumerate())
                .map(|(index, rep)| {
                    let field = self.field(value, index);
                    self.convert(field, rep)
                })
                .collect(),
        };
        self.finish(Op::Return, results, []);
    }

    pub fn resume_at(&mut self, continuation: Atom, value: Atom) {
        let (value, code) = (self.convert(value, Rep::Value), self.load_word(continuation, 0));
        self.finish(Op::TailCall, [code, continuation, self.stack.into(), value], []);
    }

    /// The translation to call, given whether the call may capture.
    pub fn mode_for(&self, may_capture: impl FnOnce() -> bool) -> Mode {
        if self.mode == Mode::Cps && may_capture() { Mode::Cps } else { Mode::Direct }
    }

    pub fn application(&mut self, callee: &'core Expr, arguments: &'core [Expr]) -> Prepared {
        let mode = self.mode_for(|| self.analysis.call_may_capture(callee));
        if let Some(index) = self.analysis.known(callee) {
            let arguments = self.values(arguments);
            return self.known_call(index, arguments, mode, self.analysis.reuse.callee(self.version, callee));
        }
        let (closure, arguments) = (self.value(callee), self.values(arguments));
        let Some(handler) = callee.as_var().and_then(|var| self.analysis.resumptions.get(var)) else {
            return self.closure_call(closure, arguments, mode);
        };
        let code = self.code(Job::Support(Support::Resume(self.resumed_effect(handler))));
        Prepared::new(
            code,
            Some(closure),
            self.uniform(arguments),
            if mode == Mode::Cps { Convention::Cps } else { Convention::CpsAboveBase },
        )
    }

    pub fn known_call(
        &mut self,
        index: usize,
        mut arguments: Vec<Atom>,
        mode: Mode,
        version: Option<Version>,
    ) -> Prepared {
        let known = &self.analysis.functions[index];
        let mode = if known.may_capture { mode } else { Mode::Direct };
        arguments.extend(self.atoms_of(&known.free));
        let vars = known.lambda.parameters.iter().chain(&known.free);
        let arguments =
            arguments.into_iter().zip(vars).map(|(atom, var)| self.convert(atom, rep_of(&var.ty))).collect();
        let callee = self.code(Job::Known(index, mode, version));
        match mode {
            Mode::Cps => Prepared::new(callee, None, arguments, Convention::Cps),
            Mode::Direct => {
                let convention = if known.needs_stack { Convention::Direct } else { Convention::Bare };
                Prepared { returns: known.returns.clone(), ..Prepared::new(callee, None, arguments, convention) }
            }
        }
    }

    pub fn closure_call(&mut self, closure: Atom, arguments: Vec<Atom>, mode: Mode) -> Prepared {
        self.translator.demand(Demand::Closure { arity: arguments.len(), mode });
        let callee = self.load_word(closure, mode as usize);
        Prepared::new(callee, Some(closure), self.uniform(arguments), mode.into())
    }

    /// The instruction, without its results.
    fn assemble(&mut self, call: &Prepared, op: Op, continuation: Atom) -> Instruction {
        let context = match call.convention {
            Convention::Bare => Vec::new(),
            Convention::Direct | Convention::DirectAboveBase => vec![self.stack.into()],
            Convention::Cps => vec![self.stack.into(), continuation],
            Convention::CpsAboveBase => vec![self.stack.into(), self.halt()],
        };
        let op = match (op, call.convention) {
            (Op::Call, Convention::DirectAboveBase | Convention::CpsAboveBase) => Op::Enter,
            (Op::TailCall, Convention::DirectAboveBase | Convention::CpsAboveBase) => Op::TailEnter,
            _ => op,
        };
        let operands =
            [call.callee].into_iter().chain(call.leading).chain(context).chain(call.arguments.iter().copied());
        Instruction { position: self.placed(&call.position), ..Instruction::new(op, operands) }
    }

    fn tail_call(&mut self, call: &Prepared) {
        let exit = self.assemble(call, Op::TailCall, self.continuation);
        self.finish_with(exit, []);
    }

    /// A call after which this function goes on. In CPS, the rest of the function is the callee's continuation.
    pub fn call(&mut self, call: Prepared) -> Atom {
        if call.convention == Convention::Cps {
            let (suspend, result) = (self.assemble(&call, Op::Suspend, Atom::Frame), self.reg(Rep::Value));
            self.emit(Instruction { results: [self.stack, result].into(), ..suspend });
            return result.into();
        }
        let results: Vec<Reg> = call.returns.reps().into_iter().map(|rep| self.reg(rep)).collect();
        let instruction = self.assemble(&call, Op::Call, Atom::UNIT);
        self.emit(Instruction { results: results.as_slice().into(), ..instruction });
        match &call.returns {
            Returns::One(_) => results[0].into(),
            Returns::Fields(constructor, _) => {
                self.construct(constructor, results.into_iter().map(Atom::Reg).collect())
            }
        }
    }

    /// A direct call that never returns. It drops this frame first if it can, which may leave none to unwind.
    pub fn call_without_return(&mut self, call: Prepared) {
        self.function.blocks[self.current].is_cold = self.mode == Mode::Direct;
        if self.returns.is_uniform() && !call.keeps_caller {
            return self.tail_call(&call);
        }
        self.call(call);
        self.end_after_call();
    }

    pub fn call_to(&mut self, call: Prepared, destination: Destination) {
        if destination == Destination::Return {
            if let Some(Recursion { head, parameters, .. }) =
                self.recursion.as_ref().filter(|recursion| recursion.code == call.callee)
            {
                let (head, parameters) = (*head, parameters.clone());
                self.assign_all(&parameters, call.arguments);
                return self.jump_to(head);
            }
            match self.tail_condition(&call) {
                TailCall::Always => return self.tail_call(&call),
                TailCall::IfEqual(words) => {
                    let otherwise = self.branch(Operator::WordEqual, &words);
                    self.tail_call(&call);
                    self.current = otherwise;
                }
                TailCall::Never => {}
            }
        }
        let result = self.call(call);
        self.give(result, destination);
    }

    fn tail_condition(&mut self, call: &Prepared) -> TailCall {
        let returns_alike = call.returns == self.returns || (call.returns.is_uniform() && self.returns.is_uniform());
        match (self.mode, call.convention, self.hole()) {
            _ if call.keeps_caller => TailCall::Never,
            (Mode::Cps, Convention::Cps, _) => TailCall::Always,
            (Mode::Cps, Convention::Bare, _) => TailCall::Never,
            _ if !returns_alike => TailCall::Never,
            // CPS code whose continuation only returns may call direct code last, so that loops through both stay flat.
            (Mode::Cps, ..) => TailCall::IfEqual([self.continuation, self.halt()]),
            // No object waits for its last field yet.
            (Mode::Direct, _, Some([_, last, _])) => TailCall::IfEqual([last.into(), Atom::UNIT]),
            (Mode::Direct, _, None) => TailCall::Always,
        }
    }
}

/// When a call whose result is the function's can take the place of the function's frame.
enum TailCall {
    Always,
    IfEqual([Atom; 2]),
    Never,
}

impl From<Mode> for Convention {
    fn from(mode: Mode) -> Convention {
        if mode == Mode::Cps { Convention::Cps } else { Convention::Direct }
    }
}
