//! Numbers: the fast paths of unbounded integers, machine arithmetic, and boxing.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{self, InstBuilder, MemFlagsData, Value};
use tancho_flow::{Atom, Operator, Rep};
use tancho_runtime::abi::SlowPath;
use tancho_runtime::value::{FLOAT_BIAS, FLOAT_ROTATION, INT32_SHIFT, POINTER_TAG, WORD};

use super::Lowering;

impl Lowering<'_, '_> {
    /// The result of `fast`, or of `slow` if `fast` leaves for the block that it is given.
    fn with_slow_path(
        &mut self,
        fast: impl FnOnce(&mut Self, ir::Block) -> Value,
        slow: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        let (cold, after) = (self.cold_block(), self.new_block());
        let result = self.builder.append_block_param(after, I64);
        let value = fast(self, cold);
        self.builder.ins().jump(after, &[value.into()]);
        self.builder.switch_to_block(cold);
        let value = slow(self);
        self.builder.ins().jump(after, &[value.into()]);
        self.builder.switch_to_block(after);
        result
    }

    pub(super) fn convert(&mut self, atom: Atom, target: Rep) -> Value {
        let value = self.atom(atom);
        match (self.function.rep(atom), target) {
            (Rep::Float64, Rep::Value | Rep::Immediate) => {
                let bits = self.builder.ins().bitcast(I64, MemFlagsData::new(), value);
                let fast = |this: &mut Self, slow| {
                    let biased = this.builder.ins().iadd_imm_s(bits, FLOAT_BIAS as i64);
                    let word = this.builder.ins().rotl_imm_u(biased, i64::from(FLOAT_ROTATION));
                    this.leave_if_object(word, slow);
                    word
                };
                self.with_slow_path(fast, |this| this.slow_result(SlowPath::BoxFloat, &[bits]))
            }
            (Rep::Value | Rep::Immediate, Rep::Float64) => {
                let fast = |this: &mut Self, slow| {
                    this.leave_if_object(value, slow);
                    let biased = this.builder.ins().rotr_imm_u(value, i64::from(FLOAT_ROTATION));
                    this.builder.ins().iadd_imm_s(biased, -(FLOAT_BIAS as i64))
                };
                let bits = self.with_slow_path(fast, |this| this.load(value, (WORD - POINTER_TAG) as i32));
                self.builder.ins().bitcast(F64, MemFlagsData::new(), bits)
            }
            (Rep::Int64, Rep::Value | Rep::Immediate) => {
                let fast = |this: &mut Self, slow| {
                    let (word, overflows) = this.builder.ins().sadd_overflow(value, value);
                    this.leave_if(overflows, slow);
                    word
                };
                self.with_slow_path(fast, |this| this.slow_result(SlowPath::BoxInt64, &[value]))
            }
            (Rep::Immediate, Rep::Int64) => self.builder.ins().sshr_imm_u(value, 1),
            (Rep::Value, Rep::Int64) => {
                let fast = |this: &mut Self, slow| {
                    this.leave_if_object(value, slow);
                    this.builder.ins().sshr_imm_u(value, 1)
                };
                self.with_slow_path(fast, |this| this.slow_result(SlowPath::UnboxInt64, &[value]))
            }
            _ => value,
        }
    }

    /// The result for small operands, and whether it overflowed if it can. A divisor must be positive.
    pub(super) fn small_arithmetic(&mut self, operator: Operator, atoms: &[Atom]) -> (Value, Option<Value>) {
        if let (Operator::IntAdd | Operator::IntMultiply, [constant @ Atom::Word(_), other @ Atom::Reg(_)]) =
            (operator, atoms)
        {
            return self.small_arithmetic(operator, &[*other, *constant]);
        }
        let (x, y) = (self.atom(atoms[0]), self.atom(atoms[1]));
        let (result, overflows) = match (operator, atoms[1]) {
            // Adding a constant can overflow in one direction only, and that comparison fuses with its branch.
            (Operator::IntAdd | Operator::IntSubtract, Atom::Word(constant)) if constant != i64::MIN => {
                let step = if operator == Operator::IntAdd { constant } else { -constant };
                let wrong_way = if step < 0 { IntCC::SignedGreaterThan } else { IntCC::SignedLessThan };
                let result = self.builder.ins().iadd_imm_s(x, step);
                (result, self.builder.ins().icmp(wrong_way, result, x))
            }
            (Operator::IntAdd, _) => self.builder.ins().sadd_overflow(x, y),
            (Operator::IntSubtract, _) => self.builder.ins().ssub_overflow(x, y),
            (Operator::IntMultiply, _) => {
                let factor = self.builder.ins().sshr_imm_u(y, 1);
                self.builder.ins().smul_overflow(x, factor)
            }
            (_, divisor) => return (self.small_division(operator, [x, y], divisor), None),
        };
        (result, Some(overflows))
    }

    /// Euclidean division by a positive number. For a negative `x` it is that of `!x`, with the bits flipped back.
    fn small_division(&mut self, operator: Operator, [x, y]: [Value; 2], divisor: Atom) -> Value {
        let quotient = match divisor {
            Atom::Word(word @ 1..) if word.count_ones() == 1 && operator == Operator::IntModulo => {
                return self.builder.ins().band_imm_u(x, word - 1);
            }
            Atom::Word(word @ 1..) if word.count_ones() == 1 => {
                self.builder.ins().sshr_imm_u(x, i64::from(word.trailing_zeros()))
            }
            _ => {
                let sign = self.builder.ins().sshr_imm_u(x, 63);
                let magnitude = self.builder.ins().bxor(x, sign);
                let quotient = self.builder.ins().udiv(magnitude, y);
                self.builder.ins().bxor(quotient, sign)
            }
        };
        if operator == Operator::IntDivide {
            return self.builder.ins().iadd(quotient, quotient);
        }
        let product = self.builder.ins().imul(quotient, y);
        self.builder.ins().isub(x, product)
    }

    /// Truncating division, which must not trap on a divisor of 0 or -1.
    fn machine_division(&mut self, operator: Operator, x: Value, y: Value) -> Value {
        let fast = |this: &mut Self, slow| {
            let shifted = this.builder.ins().iadd_imm_s(y, 1);
            let is_unusual = this.builder.ins().icmp_imm_s(IntCC::UnsignedLessThan, shifted, 2);
            this.leave_if(is_unusual, slow);
            if operator == Operator::Int64Divide {
                this.builder.ins().sdiv(x, y)
            } else {
                this.builder.ins().srem(x, y)
            }
        };
        self.with_slow_path(fast, |this| {
            if operator == Operator::Int64Divide {
                this.builder.ins().imul(x, y)
            } else {
                this.builder.ins().band_not(x, y)
            }
        })
    }

    pub(super) fn operator(&mut self, operator: Operator, atoms: &[Atom]) -> Value {
        use Operator::*;
        let values = self.atoms(atoms);
        let (x, y) = (values[0], values[values.len() - 1]);
        let path = match operator {
            IntAdd => SlowPath::Add,
            IntSubtract => SlowPath::Subtract,
            IntMultiply => SlowPath::Multiply,
            IntDivide => SlowPath::Divide,
            IntModulo => SlowPath::Modulo,
            Int64Divide if matches!(atoms[1], Atom::Int64(1..)) => return self.builder.ins().sdiv(x, y),
            Int64Remainder if matches!(atoms[1], Atom::Int64(1..)) => return self.builder.ins().srem(x, y),
            Int64Divide | Int64Remainder => return self.machine_division(operator, x, y),
            _ => return self.machine_operator(operator, x, y),
        };
        let fast = |this: &mut Self, slow| {
            this.leave_if_big(atoms, slow);
            if matches!(operator, IntDivide | IntModulo) && !matches!(atoms[1], Atom::Word(1..)) {
                let is_unusual = this.builder.ins().icmp_imm_s(IntCC::SignedLessThanOrEqual, y, 0);
                this.leave_if(is_unusual, slow);
            }
            let (result, overflows) = this.small_arithmetic(operator, atoms);
            overflows.into_iter().for_each(|overflows| this.leave_if(overflows, slow));
            result
        };
        self.with_slow_path(fast, |this| this.slow_result(path, &[x, y]))
    }

    fn machine_operator(&mut self, operator: Operator, x: Value, y: Value) -> Value {
        use Operator::*;
        let ins = self.builder.ins();
        match operator {
            WordAdd | Int64Add => ins.iadd(x, y),
            WordSubtract | Int64Subtract => ins.isub(x, y),
            WordAnd | Int64And => ins.band(x, y),
            WordOr | Int64Or => ins.bor(x, y),
            WordXor | Int64Xor => ins.bxor(x, y),
            Int64Multiply => ins.imul(x, y),
            Int64ShiftLeft => ins.ishl(x, y),
            Int64ShiftRight => ins.ushr(x, y),
            Int64ShiftRightSigned => ins.sshr(x, y),
            Int64RotateLeft => ins.rotl(x, y),
            Int64LeadingZeros => ins.clz(x),
            Int64TrailingZeros => ins.ctz(x),
            Int64CountOnes => ins.popcnt(x),
            Int64FromInt32 => ins.sshr_imm_u(x, i64::from(INT32_SHIFT)),
            Int64ToInt32 => ins.ishl_imm_u(x, i64::from(INT32_SHIFT)),
            Int64ToFloat64 => ins.fcvt_from_sint(F64, x),
            FloatAdd => ins.fadd(x, y),
            FloatSubtract => ins.fsub(x, y),
            FloatMultiply => ins.fmul(x, y),
            FloatDivide => ins.fdiv(x, y),
            FloatNegate => ins.fneg(x),
            FloatAbs => ins.fabs(x),
            FloatSqrt => ins.sqrt(x),
            FloatRound => ins.nearest(x),
            FloatFloor => ins.floor(x),
            FloatCeiling => ins.ceil(x),
            FloatTruncate => ins.trunc(x),
            FloatToBits => ins.bitcast(I64, MemFlagsData::new(), x),
            FloatFromBits => ins.bitcast(F64, MemFlagsData::new(), x),
            FloatToInt64 => ins.fcvt_to_sint_sat(I64, x),
            _ => unreachable!("{} is a test or a conversion", operator.name()),
        }
    }
}
