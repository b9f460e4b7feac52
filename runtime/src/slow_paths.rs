//! The rare halves of operations that generated code does inline.

use dashu_int::IBig;
use dashu_int::ops::{DivEuclid, RemEuclid};

use crate::machine::preserving;
use crate::value::Value;
use crate::{collector, heap};

#[derive(Clone, Copy, Debug, PartialEq)]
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
}

impl SlowPath {
    pub fn address(self) -> usize {
        match self {
            SlowPath::Collect => preserving!(collect),
            SlowPath::Add => preserving!(add),
            SlowPath::Subtract => preserving!(subtract),
            SlowPath::Multiply => preserving!(multiply),
            SlowPath::Divide => preserving!(divide),
            SlowPath::Modulo => preserving!(modulo),
            SlowPath::Compare => preserving!(compare),
            SlowPath::BoxFloat => preserving!(box_float),
            SlowPath::BoxInt64 => preserving!(box_int64),
            SlowPath::UnboxInt64 => preserving!(unbox_int64),
            SlowPath::NoteWrite => preserving!(note_write),
        }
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

extern "C" fn note_write(slot: Value, new: Value) -> Value {
    let slot = slot.0 as *mut Value;
    // SAFETY: generated code passes the address of a field.
    heap::note_write(slot, unsafe { *slot }, new);
    Value::UNIT
}
