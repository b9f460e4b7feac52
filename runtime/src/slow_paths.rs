//! The rare halves of operations that generated code does inline. It calls them through `machine::slow_path`.

use dashu_int::IBig;
use dashu_int::ops::{DivEuclid, RemEuclid};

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

extern "C" fn note_write(slot: Value, new: Value) -> Value {
    let slot = slot.0 as *mut Value;
    // SAFETY: generated code passes the address of a field.
    heap::note_write(slot, unsafe { *slot }, new);
    Value::UNIT
}
