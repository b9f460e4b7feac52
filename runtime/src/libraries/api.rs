//! The functions that `kklib.h` is written with. It finds each by its name, and says what each does.
//!
//! They trust C to pass handles of the right types, but check what is cheap to check.

use std::ffi::{CStr, c_char};

use crate::c::calls::{self, RUNNING};
use crate::c::handles::{CONTEXT, Finalizer, Handle, Kind};
use crate::c::views::{self, Fill, Store};
use crate::heap::kept;
use crate::primitives::convert::Class;
use crate::value::{Value, is_raw};
use crate::{primitives, process};

pub(super) extern "C" fn find(name: *const c_char) -> *const () {
    match text(name).to_bytes() {
        b"context" => CONTEXT.address() as _,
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
        _ => process::internal_error("kklib.h asks for a function that the runtime lacks"),
    }
}

fn text(start: *const c_char) -> &'static CStr {
    // SAFETY: the header passes terminated strings, and literals where one is kept. No library is ever unloaded.
    unsafe { CStr::from_ptr(start) }
}

fn handles<'call>(count: usize, start: *const Handle) -> &'call [Handle] {
    // SAFETY: the header passes an array of this many.
    unsafe { std::slice::from_raw_parts(start, count) }
}

/// An object with a field at `index`.
fn with_field(object: Value, index: usize) -> Value {
    if !object.is_object() || is_raw(object.header()) || index >= object.size() {
        process::fail("error: C code used a field or an element that a Koka value does not have");
    }
    object
}

fn array(vector: Handle) -> Value {
    with_field(vector.peek(), crate::heap::vector::NUMBER).array()
}

extern "C" fn borrow(value: Value) -> Handle {
    Handle::borrowing(value)
}

extern "C" fn release(handle: Handle) {
    handle.release();
}

extern "C" fn make(kind: Kind, data: *mut u8, length: usize, finalizer: Option<Finalizer>, weight: usize) -> Handle {
    Handle::new(kind, data, length, finalizer, weight)
}

extern "C" fn copy_text(string: Handle) {
    let value = string.object().value;
    if string.object().kind != Kind::Object || !is_raw(value.header()) {
        process::fail("error: C code used a Koka value as one of another type");
    }
    let bytes = value.as_bytes();
    // SAFETY: the new memory has room for the bytes and a zero.
    let copy = unsafe {
        let copy = libc::malloc(bytes.len() + 1).cast::<u8>();
        if copy.is_null() {
            process::out_of_memory();
        }
        copy.copy_from_nonoverlapping(bytes.as_ptr(), bytes.len());
        copy.add(bytes.len()).write(0);
        copy
    };
    let block = string.object();
    (block.data, block.length) = (copy, bytes.len());
    string.add_weight(bytes.len());
}

extern "C" fn construct(tag: usize, count: usize, fields: *const Handle) -> Handle {
    let fields: Vec<Value> = handles(count, fields).iter().map(|field| field.take()).collect();
    Handle::owning(Value::construct(tag as u16, &fields))
}

extern "C" fn tag(object: Handle) -> usize {
    object.peek().tag().into()
}

extern "C" fn field(object: Handle, index: usize) -> Handle {
    Handle::borrowing(with_field(object.peek(), index).field(index))
}

extern "C" fn set_field(object: Handle, index: usize, field: Handle) {
    with_field(object.peek(), index).assign(index, field.take());
}

extern "C" fn length(vector: Handle) -> usize {
    array(vector).size()
}

extern "C" fn element(vector: Handle, index: usize) -> Handle {
    Handle::borrowing(with_field(array(vector), index).field(index))
}

extern "C" fn set_element(vector: Handle, index: usize, element: Handle) {
    let element = element.take();
    with_field(array(vector), index);
    vector.peek().assign_element(index, element);
}

extern "C" fn view(object: Handle, bytes: usize, fill: Fill, store: Store) -> *mut u8 {
    views::open(object, bytes, fill, store, RUNNING.get().frame)
}

extern "C" fn from_int64(number: i64) -> Handle {
    Handle::owning(Value::int64(number))
}

extern "C" fn to_int64(number: Handle) -> i64 {
    number.peek().as_clamped()
}

extern "C" fn from_double(number: f64) -> Handle {
    Handle::owning(Value::float(number))
}

extern "C" fn to_double(number: Handle) -> f64 {
    number.peek().as_float()
}

extern "C" fn run(name: *const c_char, x: Handle, y: Handle, z: Handle) -> Handle {
    let is_uniform = |class: &Class| matches!(class, Class::Value | Class::Immediate);
    let found = text(name).to_str().ok().and_then(primitives::find);
    let Some(primitive) = found.filter(|each| each.parameters.iter().chain([&each.result]).all(is_uniform)) else {
        process::internal_error("kklib.h asks for a primitive that the runtime lacks");
    };
    // SAFETY: it takes values and gives one, and a function ignores the registers that it does not take.
    let function: extern "C" fn(Value, Value, Value) -> Value = unsafe { std::mem::transmute(primitive.address) };
    Handle::owning(function(x.take(), y.take(), z.take()))
}

extern "C" fn read_kept(key: *const c_char) -> Handle {
    Handle::owning(kept::read(&text(key).to_string_lossy()))
}

extern "C" fn call(count: usize, operands: *const Handle) -> Handle {
    calls::call(handles(count, operands))
}

extern "C" fn declare_function(code: usize, template: *const c_char) {
    calls::declare_function(code, text(template));
}

extern "C" fn fail(message: *const c_char) {
    process::fail(&format!("error: {}", text(message).to_string_lossy()));
}
