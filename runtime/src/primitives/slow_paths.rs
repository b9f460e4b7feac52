//! The rare halves of operations that generated code does inline. It calls them through `Routine::SlowCall`.

use dashu_int::IBig;
use dashu_int::ops::{DivEuclid, RemEuclid};

use crate::heap;
use crate::heap::collector;
use crate::value::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SlowPath {
    /// The only one that moves objects.
    Collect,
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    /// Gives a raw -1, 0 or 1.
    Compare,
    /// Takes the float's bits.
    BoxFloat,
    BoxInt64,
    UnboxInt64,
    /// Takes the address of a field and the value about to be stored there.
    NoteWrite,
    /// Writes what the program has printed, before C prints anything.
    FlushOutput,
}

impl SlowPath {
    pub const ALL: [SlowPath; 12] = {
        use SlowPath::*;
        [
            Collect,
            Add,
            Subtract,
            Multiply,
            Divide,
            Modulo,
            Compare,
            BoxFloat,
            BoxInt64,
            UnboxInt64,
            NoteWrite,
            FlushOutput,
        ]
    };

    pub fn name(self) -> &'static str {
        match self {
            SlowPath::Collect => "slow/collect",
            SlowPath::Add => "slow/add",
            SlowPath::Subtract => "slow/subtract",
            SlowPath::Multiply => "slow/multiply",
            SlowPath::Divide => "slow/divide",
            SlowPath::Modulo => "slow/modulo",
            SlowPath::Compare => "slow/compare",
            SlowPath::BoxFloat => "slow/box-float",
            SlowPath::BoxInt64 => "slow/box-int64",
            SlowPath::UnboxInt64 => "slow/unbox-int64",
            SlowPath::NoteWrite => "slow/note-write",
            SlowPath::FlushOutput => "slow/flush-output",
        }
    }

    pub fn address(self) -> usize {
        let function: extern "C" fn(Value, Value) -> Value = match self {
            SlowPath::Collect => collect,
            SlowPath::Add => add,
            SlowPath::Subtract => subtract,
            SlowPath::Multiply => multiply,
            SlowPath::Divide => divide,
            SlowPath::Modulo => modulo,
            SlowPath::Compare => compare,
            SlowPath::BoxFloat => box_float,
            SlowPath::BoxInt64 => box_int64,
            SlowPath::UnboxInt64 => unbox_int64,
            SlowPath::NoteWrite => note_write,
            SlowPath::FlushOutput => flush_output,
        };
        function as usize
    }
}

fn integer(number: IBig) -> Value {
    Value::integer(&number)
}

extern "C" fn collect(_: Value, _: Value) -> Value {
    collector::collect();
    Value::UNIT
}

extern "C" fn add(x: Value, y: Value) -> Value {
    integer(x.as_integer() + y.as_integer())
}

extern "C" fn subtract(x: Value, y: Value) -> Value {
    integer(x.as_integer() - y.as_integer())
}

extern "C" fn multiply(x: Value, y: Value) -> Value {
    integer(x.as_integer() * y.as_integer())
}

extern "C" fn divide(x: Value, y: Value) -> Value {
    if y == Value::small(0) { y } else { integer(x.as_integer().div_euclid(y.as_integer())) }
}

extern "C" fn modulo(x: Value, y: Value) -> Value {
    if y == Value::small(0) { x } else { integer(x.as_integer().rem_euclid(y.as_integer()).into()) }
}

extern "C" fn compare(x: Value, y: Value) -> Value {
    Value(x.as_integer().cmp(&y.as_integer()) as isize as usize)
}

extern "C" fn box_float(bits: Value, _: Value) -> Value {
    Value::float(f64::from_bits(bits.0 as u64))
}

extern "C" fn box_int64(number: Value, _: Value) -> Value {
    Value::int64(number.bits())
}

extern "C" fn unbox_int64(number: Value, _: Value) -> Value {
    Value(number.as_clamped() as usize)
}

extern "C" fn flush_output(_: Value, _: Value) -> Value {
    crate::io::output::flush();
    Value::UNIT
}

extern "C" fn note_write(slot: Value, new: Value) -> Value {
    let slot = slot.0 as *mut Value;
    // SAFETY: generated code passes the address of a field.
    heap::note_write(slot, unsafe { *slot }, new);
    Value::UNIT
}
