//! The text of a program, which `tancho dump` prints and the tests of passes read.
//!
//! ```text
//! constant c0 = "hello"
//! constant c1 = object 0(@"main.fn [direct]", c0, itself)
//! extern "main/magnitude"(float64) -> float64
//! globals 1
//! start @f
//!
//! function @f() -> value
//!   v0 = call(@g, c1, 3, 3i64, 0.5f64) roots(s0) at "list":9:3 in "main":2:5
//!   if word/equal(v0, 0) -> b1, b2
//! b1: cold
//!   unreachable
//! b2:
//!   jump b3(v0)
//! b3(v1):
//!   return(v1)
//! ```
//!
//! A register's letter gives its representation: `v` a uniform value, `w` an immediate word, `i` an `int64` and `f` a
//! float. A plain number is a small integer, and `none` is the address of an absent function. `;` starts a comment.

mod parse;
mod print;
mod tokens;

pub use parse::parse;
pub(crate) use print::Printer;
use tancho_common::{Passing, Rep};

use crate::Op;

/// The letter of a register, and the name of a result.
const REPS: [(Rep, char, &str); 4] = [
    (Rep::Value, 'v', "value"),
    (Rep::Immediate, 'w', "immediate"),
    (Rep::Int64, 'i', "int64"),
    (Rep::Float64, 'f', "float64"),
];

const PASSINGS: [(Passing, &str); 5] = [
    (Passing::Value, "value"),
    (Passing::Int64, "int64"),
    (Passing::Float32, "float32"),
    (Passing::Float64, "float64"),
    (Passing::Truth, "truth"),
];

/// The instructions that a keyword alone names.
const KEYWORDS: [(Op, &str); 22] = [
    (Op::Copy, "copy"),
    (Op::Convert, "convert"),
    (Op::Load, "load"),
    (Op::Store, "store"),
    (Op::Tag, "tag"),
    (Op::Size, "size"),
    (Op::Keep, "keep"),
    (Op::NoteStack, "note-stack"),
    (Op::Base, "base"),
    (Op::FramePointer, "frame-pointer"),
    (Op::Call, "call"),
    (Op::Enter, "enter"),
    (Op::Suspend, "suspend"),
    (Op::Reserve(0), "poll"),
    (Op::Unreachable, "unreachable"),
    (Op::Jump, "jump"),
    (Op::IfIndex, "if-index"),
    (Op::Switch, "switch"),
    (Op::Return, "return"),
    (Op::TailCall, "tail-call"),
    (Op::TailEnter, "tail-enter"),
    (Op::Unwind, "unwind"),
];
