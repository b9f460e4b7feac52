//! The state of one function's translation, and the steps that all rules share.
//!
//! The rules assign a register as often as they like: a `var`, the handler stack, the result of a match. The finished function
//! is then put in SSA form.

use dashu_int::IBig;
use rustc_hash::FxHashMap;
use tancho_core::{Operator, SourcePosition, Var};
use tancho_runtime::primitives;
use tancho_syntax::Symbol;

use super::{Job, Mode, Translator};
use crate::analysis::{Analysis, Returns, Version, rep_of};
use tancho_flow::{Atom, Block, BlockId, Constant, Function, FunctionId, Instruction, Op, Reg, Rep, rep_of_class};

/// A block to which nothing jumps. It takes the code that cannot be reached.
const NOWHERE: BlockId = 1;

/// Where the value of a term goes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Destination {
    Return,
    Assign(Reg, BlockId),
    /// To the first block if it is true.
    Branch([BlockId; 2]),
}

#[derive(Clone)]
pub(super) struct JoinPoint {
    pub block: BlockId,
    pub parameters: Vec<Reg>,
    pub pushed: usize,
    /// Where the argument goes, if the body only passes it on.
    pub forwards: Option<Destination>,
}

pub(super) struct Builder<'a, 'core> {
    pub translator: &'a mut Translator<'core>,
    pub analysis: &'core Analysis<'core>,
    pub origin: Symbol,
    pub function: Function,
    pub current: BlockId,
    pub mode: Mode,
    /// What it assumes of the uniqueness of its arguments.
    pub version: Option<Version>,
    pub returns: Returns,
    /// The register that has the top of the handler stack.
    pub stack: Reg,
    /// Meaningful only in CPS.
    pub continuation: Atom,
    /// The nodes that this function has put on the handler stack and must take off.
    pub pushed: usize,
    pub vars: FxHashMap<Var, Atom>,
    pub joins: FxHashMap<Var, JoinPoint>,
    /// The fields of objects that this function made, before any boxing.
    pub made: FxHashMap<Reg, Vec<Atom>>,
    /// The variables that the matches around the present term have found to be a constructor without fields.
    pub matched: Vec<(&'core Var, Atom)>,
    /// A block that only a successful test of an index leads to, with the vector and its array.
    pub indexed: Option<(BlockId, Atom, Atom)>,
    pub recursion: Option<super::call::Recursion>,
    pub clause: Option<super::clause::RunningClause>,
    /// The handlers in this function that are around the present term, each with the calls that were inlined around it.
    pub around: SourcePosition,
    /// For a profile, the last position that was met. An instruction without one gets this.
    latest: SourcePosition,
}

impl<'a, 'core> Builder<'a, 'core> {
    pub fn run(translator: &'a mut Translator<'core>, id: FunctionId, job: Job<'core>, origin: Symbol) -> Function {
        let function = Function {
            id,
            name: String::new(),
            role: Default::default(),
            reps: vec![Rep::Value],
            results: Vec::new(),
            blocks: vec![Block::default(); NOWHERE + 1],
        };
        let mut builder = Builder {
            analysis: translator.analysis,
            translator,
            origin,
            function,
            current: 0,
            mode: Mode::Direct,
            version: None,
            returns: Returns::One(Rep::Value),
            stack: Reg(0),
            continuation: Atom::UNIT,
            pushed: 0,
            vars: FxHashMap::default(),
            joins: FxHashMap::default(),
            made: FxHashMap::default(),
            matched: Vec::new(),
            indexed: None,
            recursion: None,
            clause: None,
            around: SourcePosition::Unknown,
            latest: SourcePosition::Unknown,
        };
        // Nothing may jump to the entry.
        let body = builder.new_block();
        builder.fall_into(body);
        let name = match job {
            Job::Start => builder.start(),
            Job::Known(index, mode, version) => builder.known_function(index, mode, version),
            Job::Wrapper(index, mode) => builder.wrapper(index, mode),
            Job::Closure(parameters, body, mode) => builder.closure_body(parameters, body.0, mode),
            Job::Handle(handler, mode) => builder.lifted_handler(handler.0, mode),
            Job::Return(handler) => builder.return_clause(handler.0),
            Job::Clause(handler, operation, mode) => builder.operation_clause(handler.0, operation, mode),
            Job::Support(support) => builder.support(support),
        };
        let mode = if builder.mode == Mode::Cps { "cps" } else { "direct" };
        Function { name: format!("{name} [{mode}]"), results: builder.returns.reps(), ..builder.function }
    }

    pub fn code(&mut self, job: Job<'core>) -> Atom {
        Atom::Code(self.translator.require(job, self.origin))
    }

    pub fn reg(&mut self, rep: Rep) -> Reg {
        self.function.new_reg(rep)
    }

    pub fn parameter(&mut self, rep: Rep) -> Atom {
        let reg = self.reg(rep);
        self.function.blocks[0].parameters.push(reg);
        reg.into()
    }

    /// Takes the handler stack, and in CPS the continuation.
    pub fn context_parameters(&mut self, mode: Mode) {
        self.function.blocks[0].parameters.push(self.stack);
        self.mode = mode;
        if mode == Mode::Cps {
            self.continuation = self.parameter(Rep::Value);
        }
    }

    pub fn bind(&mut self, var: &Var, atom: Atom) {
        let atom = self.convert(atom, rep_of(&var.ty));
        self.vars.insert(var.clone(), atom);
    }

    pub fn uniform_parameters(&mut self, vars: &[Var]) {
        for var in vars {
            let atom = self.parameter(Rep::Value);
            self.bind(var, atom);
        }
    }

    /// Binds variables to the fields of an object, from `first` on.
    pub fn unpack(&mut self, object: Atom, first: usize, vars: &[Var]) {
        for (index, var) in vars.iter().enumerate() {
            let field = self.field(object, first + index);
            self.bind(var, field);
        }
    }

    pub fn atoms_of(&self, vars: &[Var]) -> Vec<Atom> {
        vars.iter().map(|var| self.vars[var]).collect()
    }

    pub fn new_block(&mut self) -> BlockId {
        self.function.add_block(Block::default())
    }

    /// Notes that the code which follows is at this position, if the program is profiled.
    pub fn reach(&mut self, position: &SourcePosition) {
        if self.translator.program.is_profiled && *position != SourcePosition::Unknown {
            self.latest = self.placed(position);
        }
    }

    pub fn emit(&mut self, mut instruction: Instruction) {
        self.locate(&mut instruction);
        self.function.blocks[self.current].instructions.push(instruction);
    }

    /// Emits an instruction that has one result.
    pub fn define(&mut self, rep: Rep, op: Op, operands: impl IntoIterator<Item = Atom>) -> Atom {
        let reg = self.reg(rep);
        self.emit(Instruction::defining(reg, op, operands));
        reg.into()
    }

    pub fn assign(&mut self, target: Reg, value: Atom) {
        let value = self.convert(value, self.function.rep(target));
        self.emit(Instruction::defining(target, Op::Copy, [value]));
    }

    /// What an atom holds now, which no later assignment changes.
    pub fn snapshot(&mut self, atom: impl Into<Atom>) -> Atom {
        match atom.into() {
            Atom::Reg(reg) => self.define(self.function.rep(reg), Op::Copy, [reg.into()]),
            constant => constant,
        }
    }

    /// For a profile, gives an instruction without a position the latest one.
    fn locate(&mut self, instruction: &mut Instruction) {
        match instruction.position {
            _ if !self.translator.program.is_profiled => {}
            SourcePosition::Unknown => instruction.position = self.latest.clone(),
            _ => self.latest = instruction.position.clone(),
        }
    }

    /// Ends the present block. What is emitted next is unreachable, until [`Builder::current`] is set.
    pub fn finish_with(&mut self, mut exit: Instruction, successors: impl IntoIterator<Item = BlockId>) {
        self.locate(&mut exit);
        self.function.blocks[self.current].end(exit, successors);
        self.current = NOWHERE;
    }

    pub fn finish(
        &mut self,
        op: Op,
        operands: impl IntoIterator<Item = Atom>,
        successors: impl IntoIterator<Item = BlockId>,
    ) {
        self.finish_with(Instruction::new(op, operands), successors);
    }

    pub fn jump_to(&mut self, target: BlockId) {
        self.finish(Op::Jump, [], [target]);
    }

    /// Jumps to a block, and goes on there.
    pub fn fall_into(&mut self, next: BlockId) {
        self.function.blocks[self.current].end(Instruction::new(Op::Jump, []), [next]);
        self.current = next;
    }

    /// Goes on in the first of two new blocks, and gives the second, which is taken if the test fails.
    pub fn branch(&mut self, test: Operator, operands: &[Atom]) -> BlockId {
        let [yes, no] = [self.new_block(), self.new_block()];
        self.function.blocks[self.current].end(Instruction::new(Op::If(test), operands.iter().copied()), [yes, no]);
        self.current = yes;
        no
    }

    /// Runs `yes` or `no`, and gives the uniform result of that one.
    pub fn choose(
        &mut self,
        test: Operator,
        operands: &[Atom],
        yes: impl FnOnce(&mut Self) -> Atom,
        no: impl FnOnce(&mut Self) -> Atom,
    ) -> Atom {
        let (otherwise, result, after) = (self.branch(test, operands), self.reg(Rep::Value), self.new_block());
        let value = yes(self);
        self.assign(result, value);
        self.jump_to(after);
        self.current = otherwise;
        let value = no(self);
        self.assign(result, value);
        self.fall_into(after);
        result.into()
    }

    pub fn integer(&mut self, number: &IBig) -> Atom {
        match i64::try_from(number).ok().and_then(|number| number.checked_mul(2)) {
            Some(word) => Atom::Word(word),
            None => self.translator.constant(Constant::Integer(number.clone())),
        }
    }

    pub fn convert(&mut self, atom: Atom, rep: Rep) -> Atom {
        match (atom, self.function.rep(atom), rep) {
            (_, from, to) if from.fits(to) => atom,
            (Atom::Float(bits), _, Rep::Value) => self.translator.constant(Constant::Float(f64::from_bits(bits))),
            (Atom::Int64(number), _, Rep::Value) => self.integer(&number.into()),
            (Atom::Word(word), _, Rep::Int64) => Atom::Int64(word >> 1),
            (_, from, to) if !from.is_uniform() && to != Rep::Value => {
                let boxed = self.convert(atom, Rep::Value);
                self.convert(boxed, rep)
            }
            _ => self.define(rep, Op::Convert, [atom]),
        }
    }

    pub fn uniform(&mut self, atoms: impl IntoIterator<Item = Atom>) -> Vec<Atom> {
        atoms.into_iter().map(|atom| self.convert(atom, Rep::Value)).collect()
    }

    /// Reads a field that may change.
    pub fn load(&mut self, object: impl Into<Atom>, index: usize) -> Atom {
        self.define(Rep::Value, Op::Load, [object.into(), Atom::small(index)])
    }

    /// Reads a field that is known to be immediate, such as a code address.
    pub fn load_word(&mut self, object: impl Into<Atom>, index: usize) -> Atom {
        self.define(Rep::Immediate, Op::Load, [object.into(), Atom::small(index)])
    }

    /// Reads a field that never changes.
    pub fn field(&mut self, object: Atom, index: usize) -> Atom {
        let known = match object {
            Atom::Reg(reg) => self.made.get(&reg).and_then(|fields| fields.get(index)),
            Atom::Constant(constant) if let Constant::Object { fields, .. } = &self.translator.constants[constant] => {
                fields.get(index)
            }
            _ => None,
        };
        known.copied().unwrap_or_else(|| self.load(object, index))
    }

    /// A new object with an identity of its own.
    pub fn allocate(&mut self, tag: u16, fields: impl IntoIterator<Item = Atom>) -> Atom {
        let fields = self.uniform(fields);
        self.define(Rep::Value, Op::Allocate(tag), fields)
    }

    /// An object that never changes, which is a constant if its fields are.
    pub fn object(&mut self, tag: u16, fields: Vec<Atom>) -> Atom {
        if !fields.iter().any(|field| matches!(field, Atom::Reg(_))) {
            let fields = self.uniform(fields);
            return self.translator.constant(Constant::Object { tag, fields });
        }
        self.new_object(tag, fields)
    }

    /// A new object whose fields change only when its cell is reused.
    pub fn new_object(&mut self, tag: u16, fields: Vec<Atom>) -> Atom {
        let object = self.allocate(tag, fields.clone());
        if let Atom::Reg(reg) = object {
            self.made.insert(reg, fields);
        }
        object
    }

    /// The whole chain of a position in the present term.
    pub fn placed(&self, position: &SourcePosition) -> SourcePosition {
        position.clone().inlined_at(&self.around)
    }

    /// Calls a primitive for the translation's own purposes.
    pub fn runtime(&mut self, name: &str, arguments: &[Atom]) -> Atom {
        self.runtime_at(name, arguments, &SourcePosition::Unknown)
    }

    pub fn runtime_at(&mut self, name: &str, arguments: &[Atom], position: &SourcePosition) -> Atom {
        let primitive = primitives::find(name).unwrap_or_else(|| panic!("the runtime has no primitive {name}"));
        assert_eq!(primitive.parameters.len(), arguments.len(), "the arguments of {name}");
        let arguments = arguments.iter().zip(primitive.parameters);
        let arguments: Vec<Atom> = arguments.map(|(atom, class)| self.convert(*atom, rep_of_class(*class))).collect();
        let result = self.reg(rep_of_class(primitive.result));
        self.emit(Instruction {
            position: if let SourcePosition::Unknown = position { position.clone() } else { self.placed(position) },
            ..Instruction::defining(result, Op::Runtime(primitive), arguments)
        });
        result.into()
    }

    /// Assigns all at once, so that one target may be the value for another.
    pub fn assign_all(&mut self, targets: &[Reg], atoms: Vec<Atom>) {
        let changes = targets.iter().zip(atoms).filter(|(target, atom)| *atom != Atom::Reg(**target));
        let changes: Vec<(Reg, Atom)> = changes.map(|(target, atom)| (*target, self.snapshot(atom))).collect();
        changes.into_iter().for_each(|(target, value)| self.assign(target, value));
    }
}
