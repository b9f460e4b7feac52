//! Calling primitives without generated code, as the reference interpreter does.

use dashu_int::IBig;

use super::{Class, Primitive};
use crate::current::Part;
use crate::heap::vector::Vector;
use crate::heap::{self, Heap, objects};
use crate::value::{Encoded, Integer, Value, View as _};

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
    /// The words of the object, header first.
    words: Box<[u64]>,
}

impl Raw {
    pub fn string(text: &str) -> Raw {
        let Encoded::Object(words) = Encoded::string(text) else { unreachable!("no string is immediate") };
        Raw { words: words.into() }
    }

    pub fn as_integer(&self) -> IBig {
        // SAFETY: the words are those of a raw object, and any of those reads as some integer.
        unsafe { Integer::of(Value::at(self.words.as_ptr().cast())) }.to_big()
    }

    pub fn as_float(&self) -> f64 {
        f64::from_bits(self.words[1])
    }

    fn on_heap(&self) -> Value {
        // SAFETY: the header counts the words that follow it.
        unsafe {
            let object = heap::allocate(self.words[0] as usize);
            object.address().cast::<u64>().copy_from_nonoverlapping(self.words.as_ptr(), self.words.len());
            object
        }
    }
}

/// The float that a primitive gave in a word.
pub fn small_as_float(number: i64) -> f64 {
    // SAFETY: every immediate is some float.
    unsafe { Value::small(number).as_float() }
}

fn export<T: Foreign>(foreign: &T) -> Value {
    let all = |parts: &[T]| parts.iter().map(export).collect::<Vec<Value>>();
    match foreign.view() {
        View::Integer(number) => objects::integer(number),
        View::Float(number) => objects::float(number),
        View::Raw(raw) => raw.on_heap(),
        View::Object(tag, fields) => objects::construct(tag, &all(fields)),
        View::Vector(elements) => Vector::from_slice(&all(&elements)).value(),
        View::Opaque => Value::UNIT,
    }
}

fn import<T: Foreign>(value: Value) -> T {
    let Some(shape) = value.shape() else { return T::small(value.as_small()) };
    if shape.is_raw() {
        // SAFETY: it is an object.
        return T::raw(Raw { words: [[shape.0 as u64].as_slice(), unsafe { value.words() }].concat().into() });
    }
    // SAFETY: it is an object that is not raw.
    T::object(shape.tag(), unsafe { value.fields() }.iter().copied().map(import).collect())
}

/// A vector comes back as an object whose first field has the elements.
///
/// # Safety
/// The arguments have the types that the primitive's `extern` declares. This thread has called `process::prepare`, and
/// runs no generated code.
pub unsafe fn call<T: Foreign>(primitive: &Primitive, arguments: &[T]) -> T {
    // Both processors pass words and floats in separate registers, and a function ignores those that it does not take.
    type Entry<R> = unsafe extern "C" fn(i64, i64, i64, i64, i64, f64, f64, f64, f64, f64) -> R;
    let (mut words, mut floats) = (Vec::new(), Vec::new());
    // SAFETY: the caller's promise, and the address is that of a C function with these classes of arguments and result.
    // Once the result is copied out of the heap, nothing there is in use.
    unsafe {
        for (value, class) in arguments.iter().map(export).zip(primitive.parameters) {
            match class {
                Class::Value | Class::Immediate => words.push(value.bits()),
                Class::Int64 => words.push(Integer::of(value).clamped()),
                Class::Float64 => floats.push(value.as_float()),
            }
        }
        let [a, b, c, d, e] = std::array::from_fn(|index| words.get(index).copied().unwrap_or(0));
        let [p, q, r, s, t] = std::array::from_fn(|index| floats.get(index).copied().unwrap_or(0.0));
        let float = || std::mem::transmute::<usize, Entry<f64>>(primitive.address)(a, b, c, d, e, p, q, r, s, t);
        let word = || std::mem::transmute::<usize, Entry<i64>>(primitive.address)(a, b, c, d, e, p, q, r, s, t);
        let result = match primitive.result {
            Class::Float64 => T::float(float()),
            Class::Int64 => import(objects::int64(word())),
            Class::Value | Class::Immediate => import(Value::from_word(word() as usize)),
        };
        Heap::with(|heap| heap.clear());
        result
    }
}
