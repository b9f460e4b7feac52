//! Programs, functions and blocks.

mod op;

use std::sync::Arc;

use dashu_int::IBig;
use smallvec::SmallVec;
use tancho_common::{Rep, SourcePosition};

pub use op::{MOST_BASE_ARGUMENTS, Op, rep_of_class};

#[derive(Clone, Default)]
pub struct Program {
    /// Each stands at the index of its id. One that nothing can call is absent, and its address is zero.
    pub functions: Vec<Option<Function>>,
    pub constants: Vec<Constant>,
    /// The number of cells for top-level values.
    pub globals: usize,
    /// It has no parameters.
    pub start: FunctionId,
    /// Whether the image must tell the position of every instruction.
    pub is_profiled: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct FunctionId(pub usize);

/// A uniform value that is made before the program runs, and never moves.
#[derive(Clone, Debug)]
pub enum Constant {
    String(Arc<str>),
    Integer(IBig),
    Float(f64),
    Object { tag: u16, fields: Vec<Atom> },
}

#[derive(Clone)]
pub struct Function {
    pub id: FunctionId,
    pub name: String,
    pub role: Role,
    /// The representation of each register.
    pub reps: Vec<Rep>,
    pub results: Vec<Rep>,
    /// In reverse postorder, so only the jump that closes a loop goes to an earlier block. The first is the entry: its
    /// parameters are the function's, and nothing jumps to it.
    pub blocks: Vec<Block>,
}

/// What a backtrace learns from an object whose first field is the address of a function.
#[derive(Clone, Default)]
pub enum Role {
    #[default]
    Nothing,
    /// The object is a heap frame, which waits for the call at this position.
    Frame(SourcePosition),
    /// It has the clauses of the handler at this position.
    Handler(SourcePosition),
}

pub type BlockId = usize;

/// Only a jump passes arguments. The successor of any other exit has no parameters and no other predecessor, so there is
/// a block on each edge in which a pass can put code.
#[derive(Clone, Default)]
pub struct Block {
    pub parameters: Vec<Reg>,
    pub instructions: Vec<Instruction>,
    pub exit: Instruction,
    pub successors: SmallVec<[BlockId; 2]>,
    /// It is expected to run rarely.
    pub is_cold: bool,
}

#[derive(Clone, Default)]
pub struct Instruction {
    pub op: Op,
    pub operands: SmallVec<[Atom; 3]>,
    pub results: SmallVec<[Reg; 2]>,
    /// For an instruction that can call or fail, and for most others if the program is profiled.
    pub position: SourcePosition,
    /// For a safepoint, the slots that the collector must read and update. The last passes fill this in.
    pub roots: Box<[Slot]>,
}

/// A virtual register: the name of a value, which has one definition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Reg(pub u32);

/// A word of the native frame, where a value waits while the collector may run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Slot(pub u32);

/// An operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Atom {
    Reg(Reg),
    /// The bits of an immediate value.
    Word(i64),
    Int64(i64),
    /// The bits of an unboxed float.
    Float(u64),
    /// An index into [`Program::constants`].
    Constant(usize),
    /// The address of a function.
    Code(FunctionId),
    /// As a field: the object that is being made.
    Itself,
    /// As an argument of [`Op::Suspend`]: the heap frame that holds the rest of this function.
    Frame,
}

impl Atom {
    pub const UNIT: Atom = Atom::Word(0);

    /// A small integer, a character or a constructor without fields.
    pub fn small(number: usize) -> Atom {
        Atom::Word((number as i64) << 1)
    }

    pub fn reg(self) -> Option<Reg> {
        if let Atom::Reg(reg) = self { Some(reg) } else { None }
    }
}

impl From<Reg> for Atom {
    fn from(reg: Reg) -> Atom {
        Atom::Reg(reg)
    }
}

impl Reg {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Instruction {
    pub fn new(op: Op, operands: impl IntoIterator<Item = Atom>) -> Instruction {
        Instruction { op, operands: operands.into_iter().collect(), ..Instruction::default() }
    }

    pub fn defining(result: Reg, op: Op, operands: impl IntoIterator<Item = Atom>) -> Instruction {
        Instruction { results: [result].into_iter().collect(), ..Instruction::new(op, operands) }
    }

    /// The registers among its operands.
    pub fn uses(&self) -> impl Iterator<Item = Reg> {
        self.operands.iter().filter_map(|atom| atom.reg())
    }
}

impl Block {
    /// A block that only jumps.
    pub fn jump(target: BlockId, arguments: impl IntoIterator<Item = Atom>) -> Block {
        let mut block = Block::default();
        block.end(Instruction::new(Op::Jump, arguments), [target]);
        block
    }

    pub fn end(&mut self, exit: Instruction, successors: impl IntoIterator<Item = BlockId>) {
        (self.exit, self.successors) = (exit, successors.into_iter().collect());
    }

    pub fn jump_target(&self) -> Option<BlockId> {
        matches!(self.exit.op, Op::Jump).then(|| self.successors[0])
    }

    /// The instructions, and then the exit.
    pub fn steps(&self) -> impl DoubleEndedIterator<Item = &Instruction> {
        self.instructions.iter().chain([&self.exit])
    }

    pub fn steps_mut(&mut self) -> impl Iterator<Item = &mut Instruction> {
        self.instructions.iter_mut().chain([&mut self.exit])
    }

    /// The registers that it defines.
    pub fn definitions(&self) -> impl Iterator<Item = Reg> {
        self.parameters.iter().chain(self.steps().flat_map(|step| &step.results)).copied()
    }
}

impl Function {
    pub fn new_reg(&mut self, rep: Rep) -> Reg {
        self.reps.push(rep);
        Reg(self.reps.len() as u32 - 1)
    }

    pub fn add_block(&mut self, block: Block) -> BlockId {
        self.blocks.push(block);
        self.blocks.len() - 1
    }

    pub fn rep(&self, atom: impl Into<Atom>) -> Rep {
        match atom.into() {
            Atom::Reg(reg) => self.reps[reg.index()],
            Atom::Word(_) | Atom::Code(_) => Rep::Immediate,
            Atom::Int64(_) => Rep::Int64,
            Atom::Float(_) => Rep::Float64,
            Atom::Constant(_) | Atom::Itself | Atom::Frame => Rep::Value,
        }
    }

    pub fn parameters(&self) -> &[Reg] {
        &self.blocks[0].parameters
    }

    pub fn steps(&self) -> impl Iterator<Item = &Instruction> {
        self.blocks.iter().flat_map(Block::steps)
    }
}
