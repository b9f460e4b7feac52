//! The functions that `kklib.h` is written with. It finds each by its name, and says what each does.
//!
//! They trust C to keep the header's rules, but check what is cheap to check.
//!
//! # Safety
//! Each unsafe function here asks the same: C passes handles of the types that the header says, terminated strings, and
//! arrays of the lengths that it gives. A string that is kept is a literal, and no library is ever unloaded.
#![allow(clippy::undocumented_unsafe_blocks, reason = "each block relies on the promise above")]

use std::ffi::{CStr, c_char};
use std::slice::from_raw_parts;

use crate::c::calls;
use crate::c::handles::{CONTEXT, Finalizer, Handle, Kind, wrong_type};
use crate::c::views::{self, Fill, Store};
use crate::heap::vector::{self, Vector};
use crate::heap::{self, kept, objects};
use crate::io::exit::{self, internal_error};
use crate::primitives::{self, Class};
use crate::value::{Integer, Value, View};

pub(super) unsafe extern "C" fn find(name: *const c_char) -> *const () {
    match unsafe { CStr::from_ptr(name) }.to_bytes() {
        b"context" => CONTEXT.as_ptr() as _,
        b"borrow" => borrow as _,
        b"release" => release as _,
        b"make" => make as _,
        b"copy_text" => copy_text as _,
        b"construct" => construct as _,
        b"tag" => tag as _,
        b"field" => field as _,
        b"set_field" => set_field as _,
        b"length" => length as _,
        b"element" => element as _,
        b"set_element" => set_element as _,
        b"view" => view as _,
        b"from_int64" => from_int64 as _,
        b"to_int64" => to_int64 as _,
        b"from_double" => from_double as _,
        b"to_double" => to_double as _,
        b"run" => run as _,
        b"kept" => read_kept as _,
        b"enter" => calls::enter as _,
        b"leave" => calls::leave as _,
        b"call" => call as _,
        b"declare_function" => declare_function as _,
        b"fail" => fail as _,
        _ => internal_error("kklib.h asks for a function that the runtime lacks"),
    }
}

fn missing_field() -> ! {
    exit::fail("error: C code used a field or an element that a Koka value does not have")
}

/// The value of a handle, which must be an object with a field at `index`.
fn with_field(object: Handle, index: usize) -> Value {
    let object = object.peek();
    if object.shape().is_some_and(|shape| !shape.is_raw() && index < shape.size()) { object } else { missing_field() }
}

unsafe fn as_vector(handle: Handle) -> Vector {
    unsafe { Vector::of(with_field(handle, vector::NUMBER)) }
}

extern "C" fn borrow(value: Value) -> Handle {
    Handle::borrowing(value)
}

extern "C" fn release(handle: Handle) {
    handle.release();
}

unsafe extern "C" fn make(
    kind: Kind,
    data: *mut u8,
    length: usize,
    finalizer: Option<Finalizer>,
    weight: usize,
) -> Handle {
    unsafe { Handle::new(kind, data, length, finalizer, weight) }
}

unsafe extern "C" fn copy_text(string: Handle) {
    unsafe { string.copy_text() }
}

unsafe extern "C" fn construct(tag: usize, count: usize, fields: *const Handle) -> Handle {
    let fields: Vec<Value> = unsafe { from_raw_parts(fields, count) }.iter().map(|field| field.take()).collect();
    Handle::owning(objects::construct(tag as u16, &fields))
}

extern "C" fn tag(object: Handle) -> usize {
    object.peek().shape().unwrap_or_else(|| wrong_type()).tag().into()
}

extern "C" fn field(object: Handle, index: usize) -> Handle {
    // SAFETY: the field has just been checked for.
    Handle::borrowing(unsafe { with_field(object, index).field(index) })
}

unsafe extern "C" fn set_field(object: Handle, index: usize, field: Handle) {
    unsafe { heap::assign(with_field(object, index), index, field.take()) }
}

unsafe extern "C" fn length(vector: Handle) -> usize {
    unsafe { as_vector(vector) }.array().len()
}

unsafe extern "C" fn element(vector: Handle, index: usize) -> Handle {
    Handle::borrowing(unsafe { as_vector(vector) }.array().get(index).unwrap_or_else(|| missing_field()))
}

unsafe extern "C" fn set_element(vector: Handle, index: usize, element: Handle) {
    let (element, vector) = (element.take(), unsafe { as_vector(vector) });
    if index >= vector.array().len() {
        missing_field();
    }
    vector.assign(index, element);
}

unsafe extern "C" fn view(object: Handle, bytes: usize, fill: Fill, store: Store) -> *mut u8 {
    unsafe { views::open(object, bytes, fill, store, calls::wrapper_frame()) }
}

extern "C" fn from_int64(number: i64) -> Handle {
    Handle::owning(objects::int64(number))
}

unsafe extern "C" fn to_int64(number: Handle) -> i64 {
    unsafe { Integer::of(number.peek()) }.clamped()
}

extern "C" fn from_double(number: f64) -> Handle {
    Handle::owning(objects::float(number))
}

unsafe extern "C" fn to_double(number: Handle) -> f64 {
    unsafe { number.peek().as_float() }
}

unsafe extern "C" fn run(name: *const c_char, x: Handle, y: Handle, z: Handle) -> Handle {
    // A function ignores the registers that it does not take.
    type Entry = unsafe extern "C" fn(Value, Value, Value) -> Value;
    let is_uniform = |class: &Class| matches!(class, Class::Value | Class::Immediate);
    let found = unsafe { CStr::from_ptr(name) }.to_str().ok().and_then(primitives::find);
    let Some(primitive) = found.filter(|each| each.parameters.iter().chain([&each.result]).all(is_uniform)) else {
        internal_error("kklib.h asks for a primitive that the runtime lacks");
    };
    Handle::owning(unsafe { std::mem::transmute::<usize, Entry>(primitive.address)(x.take(), y.take(), z.take()) })
}

unsafe extern "C" fn read_kept(key: *const c_char) -> Handle {
    Handle::owning(kept::read(&unsafe { CStr::from_ptr(key) }.to_string_lossy()))
}

unsafe extern "C" fn call(count: usize, operands: *const Handle) -> Handle {
    unsafe { calls::call(from_raw_parts(operands, count)) }
}

unsafe extern "C" fn declare_function(code: usize, template: *const c_char) {
    calls::declare_function(code, unsafe { CStr::from_ptr(template) });
}

unsafe extern "C" fn fail(message: *const c_char) {
    exit::fail(&format!("error: {}", unsafe { CStr::from_ptr(message) }.to_string_lossy()));
}
