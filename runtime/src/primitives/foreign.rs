//! Calling primitives without generated code, as the reference interpreter does.

use dashu_int::IBig;

use crate::heap;
use crate::primitives::Primitive;
use crate::primitives::convert::Class;
use crate::value::{Value, is_raw};

/// A value that is outside the heap.
pub trait Foreign: Sized {
    fn view(&self) -> View<'_, Self>;
    /// An integer, or any other value that fits in a word.
    fn small(number: i64) -> Self;
    fn float(number: f64) -> Self;
    fn raw(raw: Raw) -> Self;
    fn object(tag: u16, fields: Vec<Self>) -> Self;
}

pub enum View<'a, T> {
    Integer(&'a IBig),
    Float(f64),
    Raw(&'a Raw),
    Object(u16, &'a [T]),
    Vector(Vec<T>),
    /// Something that no primitive looks into.
    Opaque,
}

/// A string, a big integer or a float: only its type says which.
pub struct Raw {
    header: usize,
    words: Box<[Value]>,
}

impl Raw {
    fn of(value: Value) -> Raw {
        Raw { header: value.header(), words: value.fields().into() }
    }

    fn on_heap(&self) -> Value {
        let object = heap::allocate(self.header);
        self.words.iter().enumerate().for_each(|(index, word)| object.initialize(index, *word));
        object
    }

    pub fn string(text: &str) -> Raw {
        scratch(|| Raw::of(Value::string(text)))
    }

    pub fn as_integer(&self) -> IBig {
        scratch(|| self.on_heap().as_integer())
    }

    pub fn as_float(&self) -> f64 {
        scratch(|| self.on_heap().as_float())
    }
}

/// The float that a primitive gave in a word.
pub fn small_as_float(number: i64) -> f64 {
    Value::small(number).as_float()
}

fn scratch<T>(action: impl FnOnce() -> T) -> T {
    let result = action();
    heap::clear();
    result
}

fn export<T: Foreign>(foreign: &T) -> Value {
    match foreign.view() {
        View::Integer(number) => Value::integer(number),
        View::Float(number) => Value::float(number),
        View::Raw(raw) => raw.on_heap(),
        View::Object(tag, fields) => Value::construct(tag, &fields.iter().map(export).collect::<Vec<Value>>()),
        View::Vector(elements) => Value::vector(elements.iter().map(export).collect::<Vec<Value>>().into_iter()),
        View::Opaque => Value::UNIT,
    }
}

fn import<T: Foreign>(value: Value) -> T {
    match value {
        _ if !value.is_object() => T::small(value.as_small()),
        _ if is_raw(value.header()) => T::raw(Raw::of(value)),
        _ => T::object(value.tag(), value.fields().iter().copied().map(import).collect()),
    }
}

/// `process::prepare` must have run. A vector comes back as an object whose first field has the elements.
///
/// # Safety
/// The arguments have the types that the primitive's `extern` declares.
pub unsafe fn call<T: Foreign>(primitive: &Primitive, arguments: &[T]) -> T {
    // System V passes words and floats in separate registers, and a function ignores those that it does not take.
    type Entry<R> = extern "C" fn(i64, i64, i64, i64, i64, f64, f64, f64, f64, f64) -> R;
    scratch(|| {
        let (mut words, mut floats) = (Vec::new(), Vec::new());
        for (value, class) in arguments.iter().map(export).zip(primitive.parameters) {
            match class {
                Class::Value | Class::Immediate => words.push(value.bits()),
                Class::Int64 => words.push(value.as_clamped()),
                Class::Float64 => floats.push(value.as_float()),
            }
        }
        let [a, b, c, d, e] = std::array::from_fn(|index| words.get(index).copied().unwrap_or(0));
        let [p, q, r, s, t] = std::array::from_fn(|index| floats.get(index).copied().unwrap_or(0.0));
        // SAFETY: the address is that of a C function with these classes of arguments and result.
        unsafe {
            if primitive.result == Class::Float64 {
                return T::float(std::mem::transmute::<usize, Entry<f64>>(primitive.address)(
                    a, b, c, d, e, p, q, r, s, t,
                ));
            }
            let word = std::mem::transmute::<usize, Entry<i64>>(primitive.address)(a, b, c, d, e, p, q, r, s, t);
            import(if primitive.result == Class::Int64 { Value::int64(word) } else { Value(word as usize) })
        }
    })
}
