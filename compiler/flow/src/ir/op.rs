//! What instructions do, and the properties by which passes tell them apart.

use tancho_common::{ForeignCall, Operator, OperatorKind, Rep};
use tancho_runtime::primitives::{Allocation, Class, Primitive};

use super::{Function, Instruction, Slot};

/// The most arguments of a call above a base. All of them are uniform.
pub const MOST_BASE_ARGUMENTS: usize = 5;

/// Each comment starts with the operands. A *base* is a native frame to which [`Op::Unwind`] can return, and a
/// *safepoint* is an instruction during which the collector may run.
#[derive(Clone, Copy, Debug, Default)]
pub enum Op {
    /// `(x)`. An assignment, in a function that is not yet in SSA form.
    Copy,
    /// `(x)`. Boxes or unboxes it. To [`Rep::Immediate`] from [`Rep::Value`], it only records what is known.
    Convert,
    /// `(x)` or `(x, y)`. Any operator but a test, or what [`Op::Convert`] does.
    Operator(Operator),
    /// `(x, y)`. `int/divide` or `int/modulo` of small integers, where `y` is positive.
    SmallDivision(Operator),
    /// `(object, index)`.
    Load,
    /// `(object, index, value)`, with the write barrier.
    Store,
    /// `(object)`. Its tag, as a small integer.
    Tag,
    /// `(object)`. The number of its fields.
    Size,
    /// `(fields..)`. A new object with this tag, in room that [`Op::Reserve`] has made.
    Allocate(u16),
    /// `()`.
    LoadGlobal(usize),
    /// `(value)`.
    StoreGlobal(usize),
    /// `(handlers)`. Tells the runtime whose finalizers a signal is to run.
    NoteStack,
    /// `()`. Adds one to this counter of a profile.
    Count(usize),
    /// `(value)`. Makes no code, but the collector keeps the value up to here.
    Keep,
    /// `()`. The native frame below this one.
    Base,
    /// `()`. This native frame.
    FramePointer,
    /// `(arguments..)`. A call of a Rust function, which never collects.
    Runtime(&'static Primitive),
    /// `(arguments..)`. A call of C. That of a wrapper is a safepoint, and has the handler stack as a first argument.
    Foreign(&'static ForeignCall),
    /// `(callee, arguments..)`. A safepoint.
    Call,
    /// `(callee, arguments..)`. A call above a new base. A safepoint.
    Enter,
    /// `(callee, arguments..)`. A tail call, whose argument [`Atom::Frame`](super::Atom::Frame) is an object
    /// `[code, saved..]`. Each later call of `code(frame, results..)` goes on after this instruction.
    Suspend,
    /// `(values..)`. A heap check: takes so many words of the nursery. With none it is a *poll*, which only collects if
    /// the runtime has asked for that. A safepoint that seldom collects, so values may stay in registers: each operand is
    /// stored in the root of the same index only for a collection, and the result of that index is its new name.
    Reserve(usize),
    /// `(value)`.
    Save(Slot),
    /// `()`.
    Restore(Slot),

    // The exits, with their successors after an arrow.
    #[default]
    Unreachable,
    /// `(arguments..) -> target`.
    Jump,
    /// `(x)` or `(x, y) -> yes, no`. `word/is-immediate` takes any number of operands, and holds if it does for all.
    If(Operator),
    /// `(index, length) -> yes, no`. Whether the integer is at least zero, and less than the length.
    IfIndex,
    /// `(x, y) -> fits, overflows`. `int/add`, `int/subtract` or `int/multiply` of small integers. It has a result.
    Checked(Operator),
    /// `(value, cases..) -> targets.., default`. The cases are words.
    Switch,
    /// `(results..)`.
    Return,
    /// `(callee, arguments..)`.
    TailCall,
    /// `(callee, arguments..)`. A tail call above a base: the one directly below, or else a new one.
    TailEnter,
    /// `(base, callee, arguments..)`. Drops the native frames above the base, and makes the call there.
    Unwind,
}

/// The representation in which a primitive takes an argument or gives its result.
pub fn rep_of_class(class: Class) -> Rep {
    match class {
        Class::Value => Rep::Value,
        Class::Immediate => Rep::Immediate,
        Class::Int64 => Rep::Int64,
        Class::Float64 => Rep::Float64,
    }
}

impl Op {
    pub fn is_exit(self) -> bool {
        use Op::*;
        matches!(self, Unreachable | Jump | If(_) | IfIndex | Checked(_) | Switch) || self.leaves_function()
    }

    pub fn leaves_function(self) -> bool {
        matches!(self, Op::Return | Op::TailCall | Op::TailEnter | Op::Unwind)
    }

    /// Whether it may be left out when nothing uses its result.
    pub fn is_removable(self) -> bool {
        use Op::*;
        match self {
            Copy | Convert | Operator(_) | SmallDivision(_) | Load | Tag | Size | Allocate(_) | LoadGlobal(_)
            | Base | FramePointer => true,
            Runtime(primitive) => primitive.properties.is_pure && primitive.properties.allocates == Allocation::Nothing,
            _ => false,
        }
    }

    /// Whether it runs generated code and then goes on.
    pub fn is_call(self) -> bool {
        matches!(self, Op::Call | Op::Enter | Op::Foreign(ForeignCall { is_wrapped: true, .. }))
    }

    pub fn is_safepoint(self) -> bool {
        self.is_call() || matches!(self, Op::Reserve(_))
    }

    /// Whether it may ask for a collection that the next instruction must carry out.
    pub fn needs_poll_at_once(self) -> bool {
        matches!(self, Op::Runtime(primitive) if primitive.properties.asks_for_collection)
    }

    /// The operator of an instruction that computes with integers of any size.
    pub fn unbounded_arithmetic(self) -> Option<Operator> {
        match self {
            Op::Operator(operator) if operator.kind() == OperatorKind::Unbounded => Some(operator),
            _ => None,
        }
    }
}

impl Instruction {
    /// The code that it calls, if that is generated code.
    pub fn callee(&self) -> Option<super::Atom> {
        match self.op {
            Op::Call | Op::Enter | Op::Suspend | Op::TailCall | Op::TailEnter => Some(self.operands[0]),
            Op::Unwind => Some(self.operands[1]),
            _ => None,
        }
    }
}

impl Function {
    /// What an instruction may have the runtime allocate. That takes no heap check, so a poll must follow sooner or later.
    pub fn allocation(&self, instruction: &Instruction) -> Allocation {
        let boxes = |result| self.rep(result) == Rep::Value && !self.rep(instruction.operands[0]).is_uniform();
        match instruction.op {
            Op::Runtime(primitive) => primitive.properties.allocates,
            Op::Foreign(call) if call.is_wrapped => Allocation::Any,
            Op::Convert if boxes(instruction.results[0]) => Allocation::Small,
            op if op.unbounded_arithmetic().is_some() => Allocation::Small,
            _ => Allocation::Nothing,
        }
    }
}
