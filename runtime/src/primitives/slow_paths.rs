//! The rare halves of operations that generated code does inline. It calls them through `Routine::SlowCall`.

use dashu_int::ops::{DivEuclid, RemEuclid};

use crate::c::table::Table;
use crate::control::interrupt;
use crate::heap::collector::{self, Generation};
use crate::heap::{self, objects};
use crate::io::output;
use crate::profile;
use crate::value::{Integer, Value, View};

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
        let code = match self {
            SlowPath::Collect => collect as *const (),
            SlowPath::Add => add as _,
            SlowPath::Subtract => subtract as _,
            SlowPath::Multiply => multiply as _,
            SlowPath::Divide => divide as _,
            SlowPath::Modulo => modulo as _,
            SlowPath::Compare => compare as _,
            SlowPath::BoxFloat => box_float as _,
            SlowPath::BoxInt64 => box_int64 as _,
            SlowPath::UnboxInt64 => unbox_int64 as _,
            SlowPath::NoteWrite => note_write as _,
            SlowPath::FlushOutput => flush_output as _,
        };
        code as usize
    }
}

/// # Safety
/// Generated code calls it through a slow call that has a stack map.
unsafe extern "C" fn collect() {
    interrupt::trim_noted_stack();
    // SAFETY: the caller's promise. The slow call has noted its frame.
    unsafe { profile::collecting(|| collector::collect::<Table>(Generation::Young)) }
}

extern "C" fn add(x: Integer, y: Integer) -> Value {
    objects::integer(&(x.to_big() + y.to_big()))
}

extern "C" fn subtract(x: Integer, y: Integer) -> Value {
    objects::integer(&(x.to_big() - y.to_big()))
}

extern "C" fn multiply(x: Integer, y: Integer) -> Value {
    objects::integer(&(x.to_big() * y.to_big()))
}

extern "C" fn divide(x: Integer, y: Integer) -> Value {
    if y.small() == Some(0) { y.value() } else { objects::integer(&x.to_big().div_euclid(y.to_big())) }
}

extern "C" fn modulo(x: Integer, y: Integer) -> Value {
    if y.small() == Some(0) { x.value() } else { objects::integer(&x.to_big().rem_euclid(y.to_big()).into()) }
}

extern "C" fn compare(x: Integer, y: Integer) -> i64 {
    x.to_big().cmp(&y.to_big()) as i64
}

extern "C" fn box_float(bits: u64) -> Value {
    objects::float(f64::from_bits(bits))
}

extern "C" fn box_int64(number: i64) -> Value {
    objects::int64(number)
}

extern "C" fn unbox_int64(number: Integer) -> i64 {
    number.clamped()
}

/// # Safety
/// `slot` is a field of an object.
unsafe extern "C" fn note_write(slot: *mut Value, new: Value) {
    // SAFETY: the caller's promise.
    unsafe { heap::note_write(slot, new) }
}

extern "C" fn flush_output() {
    output::flush();
}
