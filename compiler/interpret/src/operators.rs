//! The δ rules: what each primitive computes.

use dashu_int::IBig;
use dashu_int::ops::{DivEuclid, RemEuclid};
use tancho_core::types::{Type, builtin};
use tancho_core::{Operator, Storage};
use tancho_runtime::primitives::foreign::{self, Foreign};
use tancho_runtime::{primitives, process};

use crate::value::Value;

const INT32_SHIFT: u32 = 31;
const LONGEST_VECTOR: i64 = 1 << 31;

pub(crate) fn operator<'core>(operator: Operator, operands: &[Value<'core>]) -> Value<'core> {
    use Operator::*;
    let (a, b) = (&operands[0], &operands[operands.len() - 1]);
    let (ints, words, floats) =
        (|| (a.as_int(), b.as_int()), || (a.as_i64(), b.as_i64()), || (a.as_float(), b.as_float()));
    let int = |compute: fn(IBig, IBig) -> IBig| Value::Int(compute(ints().0, ints().1));
    let int64 = |compute: fn(i64, i64) -> i64| Value::int(compute(words().0, words().1));
    // A word has 63 bits.
    let word = |compute: fn(i64, i64) -> i64| Value::int(compute(words().0, words().1) << 1 >> 1);
    let float = |compute: fn(f64, f64) -> f64| Value::Float(compute(floats().0, floats().1));
    match operator {
        IntAdd => int(|x, y| x + y),
        IntSubtract => int(|x, y| x - y),
        IntMultiply => int(|x, y| x * y),
        IntDivide => int(|x, y| if y.is_zero() { y } else { x.div_euclid(y) }),
        IntModulo => int(|x, y| if y.is_zero() { x } else { x.rem_euclid(y).into() }),
        IntEqual | Int64Equal => Value::int(ints().0 == ints().1),
        IntLess | WordLess | Int64Less => Value::int(ints().0 < ints().1),
        IntLessEqual | WordLessEqual | Int64LessEqual => Value::int(ints().0 <= ints().1),
        WordEqual => Value::int(a.is_same(b)),
        WordAdd => word(i64::wrapping_add),
        WordSubtract => word(i64::wrapping_sub),
        WordIsImmediate => Value::int(matches!(a, Value::Int(_)) && a.as_i64().checked_mul(2).is_some()),
        WordAnd | Int64And => int64(|x, y| x & y),
        WordOr | Int64Or => int64(|x, y| x | y),
        WordXor | Int64Xor => int64(|x, y| x ^ y),
        Int64Add => int64(i64::wrapping_add),
        Int64Subtract => int64(i64::wrapping_sub),
        Int64Multiply => int64(i64::wrapping_mul),
        Int64Divide => int64(|x, y| if y == 0 { 0 } else { x.wrapping_div(y) }),
        Int64Remainder => int64(|x, y| if y == 0 { x } else { x.wrapping_rem(y) }),
        Int64ShiftLeft => int64(|x, y| x.wrapping_shl(y as u32)),
        Int64ShiftRight => int64(|x, y| (x as u64).wrapping_shr(y as u32) as i64),
        Int64ShiftRightSigned => int64(|x, y| x.wrapping_shr(y as u32)),
        Int64RotateLeft => int64(|x, y| x.rotate_left(y as u32)),
        Int64LeadingZeros => int64(|x, _| x.leading_zeros().into()),
        Int64TrailingZeros => int64(|x, _| x.trailing_zeros().into()),
        Int64CountOnes => int64(|x, _| x.count_ones().into()),
        Int64FromInt | Int64ToInt => int64(|x, _| x),
        Int64FromInt32 => int64(|x, _| x >> INT32_SHIFT),
        Int64ToInt32 => int64(|x, _| i64::from(x as i32) << INT32_SHIFT),
        Int64ToFloat64 => Value::Float(a.as_i64() as f64),
        FloatAdd => float(|x, y| x + y),
        FloatSubtract => float(|x, y| x - y),
        FloatMultiply => float(|x, y| x * y),
        FloatDivide => float(|x, y| x / y),
        FloatNegate => float(|x, _| -x),
        FloatAbs => float(|x, _| x.abs()),
        FloatSqrt => float(|x, _| x.sqrt()),
        FloatRound => float(|x, _| x.round_ties_even()),
        FloatFloor => float(|x, _| x.floor()),
        FloatCeiling => float(|x, _| x.ceil()),
        FloatTruncate => float(|x, _| x.trunc()),
        FloatEqual => Value::int(floats().0 == floats().1),
        FloatLess => Value::int(floats().0 < floats().1),
        FloatLessEqual => Value::int(floats().0 <= floats().1),
        FloatToBits => Value::int(a.as_float().to_bits() as i64),
        FloatFromBits => Value::Float(f64::from_bits(a.as_i64() as u64)),
        FloatToInt64 => Value::int(a.as_float() as i64),
    }
}

pub(crate) fn storage<'core>(operation: Storage, operands: &[Value<'core>]) -> Value<'core> {
    use Storage::*;
    let (a, b) = (&operands[0], &operands[operands.len() - 1]);
    let index = || usize::try_from(operands[1].as_i64()).unwrap_or(usize::MAX);
    match operation {
        CellNew => Value::cell(a.clone()),
        CellRead => a.as_cell().borrow().clone(),
        CellWrite => {
            a.as_cell().replace(b.clone());
            Value::UNIT
        }
        VectorFilled if a.as_i64() > LONGEST_VECTOR => process::out_of_memory(),
        VectorFilled => Value::vector((0..a.as_i64()).map(|_| b.clone()).collect()),
        VectorUpdated => Value::vector(a.as_vector().borrow().update(index(), b.clone())),
        VectorLength => Value::int(a.as_vector().borrow().len()),
        VectorHasIndex => Value::int(index() < a.as_vector().borrow().len()),
        VectorElement => a.as_vector().borrow()[index()].clone(),
        VectorInitialize => {
            a.as_vector().borrow_mut().set(index(), b.clone());
            Value::UNIT
        }
    }
}

/// A function of the runtime, whose result has type `ty`. Those that hold any values are done here.
pub(crate) fn runtime<'core>(name: &str, operands: &[Value<'core>], ty: &Type) -> Value<'core> {
    match (name, operands) {
        ("vector/copied", [vector]) => Value::vector(vector.as_vector().borrow().clone()),
        ("vector/assign", _) => storage(Storage::VectorInitialize, operands),
        ("control/forget-variables", [Value::Resumption(resumption)]) => {
            resumption.0.variables.take();
            Value::UNIT
        }
        // No worker could run a closure of the interpreter, so a task gets no ticket.
        ("task/offer", _) => Value::small(0),
        ("vector/from-list", [list]) => Value::vector(list.elements().collect()),
        ("vector/to-list", [vector, tail]) => vector
            .as_vector()
            .borrow()
            .iter()
            .rfold(tail.clone(), |rest, first| Value::object(1, vec![first.clone(), rest])),
        _ => {
            let primitive = primitives::find(name).unwrap_or_else(|| panic!("the runtime has no primitive {name}"));
            // SAFETY: the program is well typed.
            let result = unsafe { foreign::call(primitive, operands) };
            if builtin::is(ty, "vector") {
                Value::vector(result.fields()[0].fields().iter().cloned().collect())
            } else {
                result
            }
        }
    }
}
