//! Conversions between Koka's types and the Rust types that primitives are written with.
//!
//! | Koka | Rust |
//! |---|---|
//! | `int` | `IBig`; or `isize` or `usize`, to which an argument is clamped |
//! | `int64`, `int32`, `float64`, `bool`, `char`, `()` | `i64`, `i32`, `f64`, `bool`, `char`, `()` |
//! | `string` | `&str`, `String` |
//! | `order` | `Ordering` |
//! | `maybe<a>`, `either<a,b>`, `list<a>`, tuples | `Option<A>`, `Result<B, A>`, `Vec<A>`, tuples |
//! | anything | `Value` |

use std::cmp::Ordering;

use dashu_int::IBig;

use crate::value::{INT32_SHIFT, Value};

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

    fn from_value(value: Value) -> Self;
    fn into_value(self) -> Value;
    fn receive(passed: Self::Passed) -> Self;
    fn send(self) -> Self::Passed;
}

macro_rules! passed_as_value {
    ([$($parameter:ident),*] $rust:ty, $class:ident, $from:expr, $into:expr) => {
        impl<$($parameter: Convert),*> Convert for $rust {
            const CLASS: Class = Class::$class;
            type Passed = Value;

            fn from_value(value: Value) -> Self {
                let from: fn(Value) -> Self = $from;
                from(value)
            }

            fn into_value(self) -> Value {
                let into: fn(Self) -> Value = $into;
                into(self)
            }

            fn receive(passed: Value) -> Self {
                Self::from_value(passed)
            }

            fn send(self) -> Value {
                self.into_value()
            }
        }
    };
}

macro_rules! passed_unboxed {
    ($rust:ty, $class:ident, $from:expr, $into:expr) => {
        impl Convert for $rust {
            const CLASS: Class = Class::$class;
            type Passed = Self;

            fn from_value(value: Value) -> Self {
                $from(value)
            }

            fn into_value(self) -> Value {
                $into(self)
            }

            fn receive(passed: Self) -> Self {
                passed
            }

            fn send(self) -> Self {
                self
            }
        }
    };
}

passed_unboxed!(i64, Int64, Value::as_clamped, Value::int64);
passed_unboxed!(f64, Float64, Value::as_float, Value::float);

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
passed_as_value!([] isize, Value, |value| value.as_clamped() as isize, |number| Value::int64(number as i64));
passed_as_value!([] usize, Value, |value| value.as_clamped().max(0) as usize, |number| Value::int64(number as i64));
passed_as_value!([] IBig, Value, Value::as_integer, |number| Value::integer(&number));
passed_as_value!([] &'static str, Value, Value::as_str, Value::string);
passed_as_value!([] String, Value, |value| value.as_str().to_owned(), |text| Value::string(&text));
passed_as_value!(
    [A] Option<A>,
    Value,
    |value| value.is_object().then(|| A::from_value(value.field(0))),
    |option| option.map_or(Value::UNIT, |content| Value::construct(1, &[content.into_value()]))
);
passed_as_value!(
    [A, B] Result<B, A>,
    Value,
    |value| if value.tag() == 0 { Err(A::from_value(value.field(0))) } else { Ok(B::from_value(value.field(0))) },
    |result| match result {
        Err(left) => Value::construct(0, &[left.into_value()]),
        Ok(right) => Value::construct(1, &[right.into_value()]),
    }
);
passed_as_value!(
    [A] Vec<A>,
    Value,
    |value| value.elements().map(A::from_value).collect(),
    |elements| Value::list(elements.into_iter().map(A::into_value), Value::UNIT)
);
passed_as_value!([A, B](A, B), Value, |value| (A::from_value(value.field(0)), B::from_value(value.field(1))), |(
    a,
    b,
)| {
    Value::construct(0, &[a.into_value(), b.into_value()])
});
passed_as_value!(
    [A, B, C](A, B, C),
    Value,
    |value| (A::from_value(value.field(0)), B::from_value(value.field(1)), C::from_value(value.field(2))),
    |(a, b, c)| Value::construct(0, &[a.into_value(), b.into_value(), c.into_value()])
);
