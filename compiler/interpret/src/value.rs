//! Values and environments.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use dashu_int::IBig;
use rustc_hash::FxBuildHasher;
use tancho_core::{Expr, Lambda, Var};
use tancho_runtime::primitives::foreign::{self, Foreign, Raw, View};

use crate::control::{Captured, Next};

pub(crate) type Environment<'core> = im::GenericHashMap<u32, Value<'core>, FxBuildHasher, im::shared_ptr::RcK>;

/// A function, the recursive functions that were defined with it, and what it captured.
type Closure<'core> = (&'core Lambda, &'core [(Var, Expr)], Environment<'core>);

#[derive(Clone)]
pub(crate) enum Value<'core> {
    /// Also an `int64`, a character, and the index of a constructor without fields. An `int32` is shifted left by 31.
    Int(IBig),
    Float(f64),
    Raw(Rc<Raw>),
    Object(u16, Rc<[Value<'core>]>),
    Vector(Rc<RefCell<im::Vector<Value<'core>>>>),
    Cell(Rc<RefCell<Value<'core>>>),
    Closure(Rc<Closure<'core>>),
    /// A finalizer, as a function.
    Suspended(Rc<Next<'core>>),
    /// A function of `std/core/hnd`, by name.
    Builtin(&'static str),
    /// With the number of times that it was called, unless it is raw.
    Resumption(Rc<(Captured<'core>, Option<Cell<usize>>)>),
}

impl<'core> Value<'core> {
    pub const UNIT: Self = Value::Int(IBig::ZERO);

    pub fn int(number: impl Into<IBig>) -> Self {
        Value::Int(number.into())
    }

    pub fn vector(elements: im::Vector<Self>) -> Self {
        Value::Vector(Rc::new(RefCell::new(elements)))
    }

    pub fn cell(content: Self) -> Self {
        Value::Cell(Rc::new(RefCell::new(content)))
    }

    pub fn as_int(&self) -> IBig {
        match self {
            Value::Int(number) => number.clone(),
            Value::Raw(raw) => raw.as_integer(),
            _ => panic!("an integer is expected"),
        }
    }

    /// The nearest `int64`.
    pub fn as_i64(&self) -> i64 {
        let number = self.as_int();
        i64::try_from(&number).unwrap_or(if number < IBig::ZERO { i64::MIN } else { i64::MAX })
    }

    pub fn as_float(&self) -> f64 {
        match self {
            Value::Float(number) => *number,
            Value::Raw(raw) => raw.as_float(),
            other => foreign::small_as_float(other.as_i64()),
        }
    }

    pub fn as_cell(&self) -> &Rc<RefCell<Self>> {
        let Value::Cell(cell) = self else { panic!("a cell is expected") };
        cell
    }

    pub fn as_vector(&self) -> &RefCell<im::Vector<Self>> {
        let Value::Vector(elements) = self else { panic!("a vector is expected") };
        elements
    }

    pub fn fields(&self) -> &[Self] {
        if let Value::Object(_, fields) = self { fields } else { &[] }
    }

    pub fn elements(&self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |list| list.fields().get(1)).filter_map(|list| list.fields().first().cloned())
    }

    pub fn is_same(&self, other: &Self) -> bool {
        match (self, other) {
            (Value::Int(a), Value::Int(b)) => a == b,
            (Value::Cell(a), Value::Cell(b)) => Rc::ptr_eq(a, b),
            (Value::Object(_, a), Value::Object(_, b)) => Rc::ptr_eq(a, b),
            _ => false,
        }
    }
}

impl Foreign for Value<'_> {
    fn view(&self) -> View<'_, Self> {
        match self {
            Value::Int(number) => View::Integer(number),
            Value::Float(number) => View::Float(*number),
            Value::Raw(raw) => View::Raw(raw),
            Value::Object(tag, fields) => View::Object(*tag, fields),
            Value::Vector(elements) => View::Vector(elements.borrow().iter().cloned().collect()),
            _ => View::Opaque,
        }
    }

    fn small(number: i64) -> Self {
        Value::int(number)
    }

    fn float(number: f64) -> Self {
        Value::Float(number)
    }

    fn raw(raw: Raw) -> Self {
        Value::Raw(Rc::new(raw))
    }

    fn object(tag: u16, fields: Vec<Self>) -> Self {
        Value::Object(tag, fields.into())
    }
}
