//! Conversions between Koka's types and the Rust types that primitives are written with.
//!
//! | Koka | Rust |
//! |---|---|
//! | `int` | `IBig`; or `isize` or `usize`, to which an argument is clamped |
//! | `int64`, `int32`, `float64`, `bool`, `char`, `()` | `i64`, `i32`, `f64`, `bool`, `char`, `()` |
//! | `string` | `&str`, `String` |
//! | `order` | `Ordering` |
//! | `maybe<a>`, `either<a,b>`, `list<a>`, tuples | `Option<A>`, `Result<B, A>`, `Vec<A>`, tuples |
//! | a value that is only passed on | `Value` |
//! | a value that is used where it lies | a [`View`] such as `Text`, `Integer` or `Vector`; or [`List`] |

use std::cmp::Ordering;
use std::marker::PhantomData;

use dashu_int::IBig;

use crate::c::handles::Bytes;
use crate::control::handlers::{Hook, Node, Resumption};
use crate::heap::objects::{self, construct};
use crate::heap::vector::Vector;
use crate::value::{INT32_SHIFT, Integer, Text, Value, View};

/// How a primitive's argument or result is passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Value,
    /// A value that is never an object.
    Immediate,
    Int64,
    Float64,
}

/// A Rust type that stands for a Koka type.
pub(crate) trait Convert: Sized {
    const CLASS: Class = Class::Value;
    /// What a register holds.
    type Passed;

    /// # Safety
    /// The value has the Koka type that this one stands for, and the result is not used after a collection.
    unsafe fn from_value(value: Value) -> Self;
    fn into_value(self) -> Value;
    /// # Safety
    /// As for [`Convert::from_value`].
    unsafe fn receive(passed: Self::Passed) -> Self;
    fn send(self) -> Self::Passed;
}

/// A `list<a>`, as an iterator over its elements.
pub(crate) struct List<A>(Value, PhantomData<A>);

impl<A: Convert> Iterator for List<A> {
    type Item = A;

    fn next(&mut self) -> Option<A> {
        // SAFETY: a list that is not empty has an element and a list.
        self.0.is_object().then(|| unsafe {
            let first = field(self.0, 0);
            self.0 = self.0.field(1);
            first
        })
    }
}

/// # Safety
/// The object has such a field, of the type that `A` stands for.
unsafe fn field<A: Convert>(object: Value, index: usize) -> A {
    // SAFETY: the caller's promise.
    unsafe { A::from_value(object.field(index)) }
}

/// Takes the type's parameters, the type, its class, and the conversions. The first may rely on the value's type.
macro_rules! passed_as_value {
    ([$($parameter:ident),*] $rust:ty, $class:ident, |$value:pat_param| $from:expr, $into:expr) => {
        impl<$($parameter: Convert),*> Convert for $rust {
            const CLASS: Class = Class::$class;
            type Passed = Value;

            #[allow(unused_unsafe, reason = "the conversion of an immediate is safe")]
            #[inline]
            unsafe fn from_value($value: Value) -> Self {
                // SAFETY: the caller's promise.
                unsafe { $from }
            }

            #[inline]
            fn into_value(self) -> Value {
                let into: fn(Self) -> Value = $into;
                into(self)
            }

            #[inline]
            unsafe fn receive(passed: Value) -> Self {
                // SAFETY: the caller's promise.
                unsafe { Self::from_value(passed) }
            }

            #[inline]
            fn send(self) -> Value {
                self.into_value()
            }
        }
    };
}

macro_rules! passed_as_view {
    ($($view:ty),*) => { $(passed_as_value!([] $view, Value, |value| View::of(value), View::value);)* };
}

macro_rules! passed_unboxed {
    ($rust:ty, $class:ident, |$value:ident| $from:expr, $into:expr) => {
        impl Convert for $rust {
            const CLASS: Class = Class::$class;
            type Passed = Self;

            unsafe fn from_value($value: Value) -> Self {
                // SAFETY: the caller's promise.
                unsafe { $from }
            }

            fn into_value(self) -> Value {
                $into(self)
            }

            unsafe fn receive(passed: Self) -> Self {
                passed
            }

            fn send(self) -> Self {
                self
            }
        }
    };
}

passed_unboxed!(i64, Int64, |value| Integer::of(value).clamped(), objects::int64);
passed_unboxed!(f64, Float64, |value| value.as_float(), objects::float);

passed_as_view!(Text, Bytes, Integer, Vector, Node, Resumption, Hook);

passed_as_value!([] Value, Value, |value| value, |value| value);
passed_as_value!([](), Immediate, |_| (), |()| Value::UNIT);
passed_as_value!([] bool, Immediate, |value| value != Value::UNIT, |truth| Value::small(truth.into()));
passed_as_value!([] Ordering, Immediate, |value| value.as_small().cmp(&1), |order| Value::small(order as i64 + 1));
passed_as_value!(
    [] char,
    Immediate,
    |value| u32::try_from(value.as_small()).ok().and_then(char::from_u32).unwrap_or(char::REPLACEMENT_CHARACTER),
    |character| Value::small(character as i64)
);
passed_as_value!([] i32, Immediate, |value| (value.bits() >> INT32_SHIFT) as i32, |number| {
    Value::immediate(i64::from(number) << INT32_SHIFT)
});
passed_as_value!([] isize, Value, |value| i64::from_value(value) as isize, |number| objects::int64(number as i64));
passed_as_value!([] usize, Value, |value| i64::from_value(value).max(0) as usize, |number| objects::int64(number as i64));
passed_as_value!([] IBig, Value, |value| Integer::of(value).to_big(), |number| objects::integer(&number));
passed_as_value!([] &'static str, Value, |value| Text::of(value).as_str(), objects::string);
passed_as_value!([] String, Value, |value| Text::of(value).as_str().to_owned(), |text| objects::string(&text));
passed_as_value!(
    [A] Option<A>,
    Value,
    |value| value.is_object().then(|| field(value, 0)),
    |option| option.map_or(Value::UNIT, |content| construct(1, &[content.into_value()]))
);
passed_as_value!(
    [A, B] Result<B, A>,
    Value,
    |value| if value.object_shape().tag() == 0 { Err(field(value, 0)) } else { Ok(field(value, 0)) },
    |result| match result {
        Err(left) => construct(0, &[left.into_value()]),
        Ok(right) => construct(1, &[right.into_value()]),
    }
);
passed_as_value!([A] List<A>, Value, |value| List(value, PhantomData), |list| list.0);
passed_as_value!(
    [A] Vec<A>,
    Value,
    |value| List::from_value(value).collect(),
    |elements| objects::list(elements.into_iter().map(A::into_value), Value::UNIT)
);
passed_as_value!([A, B](A, B), Value, |value| (field(value, 0), field(value, 1)), |(a, b)| {
    construct(0, &[a.into_value(), b.into_value()])
});
passed_as_value!([A, B, C](A, B, C), Value, |value| (field(value, 0), field(value, 1), field(value, 2)), |(
    a,
    b,
    c,
)| {
    construct(0, &[a.into_value(), b.into_value(), c.into_value()])
});
