//! Numbers: the fast paths of unbounded integers, machine arithmetic, comparisons and boxing.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{self, InstBuilder, MemFlagsData, Value};
use tancho_core::Operator;
use tancho_cps::flow::{Atom, BlockId, Rep};
use tancho_runtime::abi::SlowPath;
use tancho_runtime::value::{FLOAT_BIAS, FLOAT_ROTATION, INT32_SHIFT, POINTER_TAG, WORD};

use crate::function::Lowering;

impl Lowering<'_> {
    /// Goes to `slow` if `condition` is not zero.
    fn leave_if(&mut self, condition: Value, slow: ir::Block) {
        let fast = self.new_block();
        self.builder.ins().brif(condition, slow, &[], fast, &[]);
        self.builder.switch_to_block(fast);
    }

    fn leave_if_object(&mut self, word: Value, slow: ir::Block) {
        let tag = self.builder.ins().band_imm_u(word, POINTER_TAG as i64);
        self.leave_if(tag, slow);
    }

    /// Goes to `slow` if any operand is a big integer.
    fn leave_if_big(&mut self, atoms: &[Atom], values: &[Value], slow: ir::Block) {
        let unknown = atoms
            .iter()
            .zip(values)
            .filter(|(atom, _)| self.function.rep(**atom) == Rep::Value)
            .map(|(_, value)| *value);
        let unknown: Vec<Value> = unknown.collect();
        if let Some(either) = unknown.into_iter().reduce(|a, b| self.builder.ins().bor(a, b)) {
            self.leave_if_object(either, slow);
        }
    }

    /// The result of `fast`, or of `slow` if `fast` leaves for the block that it is given.
    fn usually(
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

    pub fn convert(&mut self, atom: Atom, target: Rep) -> Value {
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
                self.usually(fast, |this| this.slow_result(SlowPath::BoxFloat, &[bits]))
            }
            (Rep::Value | Rep::Immediate, Rep::Float64) => {
                let fast = |this: &mut Self, slow| {
                    this.leave_if_object(value, slow);
                    let biased = this.builder.ins().rotr_imm_u(value, i64::from(FLOAT_ROTATION));
                    this.builder.ins().iadd_imm_s(biased, -(FLOAT_BIAS as i64))
                };
                let bits = self.usually(fast, |this| this.load(value, (WORD - POINTER_TAG) as i32));
                self.builder.ins().bitcast(F64, MemFlagsData::new(), bits)
            }
            (Rep::Int64, Rep::Value | Rep::Immediate) => {
                let fast = |this: &mut Self, slow| {
                    let (word, overflows) = this.builder.ins().sadd_overflow(value, value);
                    this.leave_if(overflows, slow);
                    word
                };
                self.usually(fast, |this| this.slow_result(SlowPath::BoxInt64, &[value]))
            }
            (Rep::Immediate, Rep::Int64) => self.builder.ins().sshr_imm_u(value, 1),
            (Rep::Value, Rep::Int64) => {
                let fast = |this: &mut Self, slow| {
                    this.leave_if_object(value, slow);
                    this.builder.ins().sshr_imm_u(value, 1)
                };
                self.usually(fast, |this| this.slow_result(SlowPath::UnboxInt64, &[value]))
            }
            _ => value,
        }
    }

    /// The result for small operands, and whether it overflowed if it can. A divisor must be positive.
    pub fn small_arithmetic(&mut self, operator: Operator, atoms: [Atom; 2]) -> (Value, Option<Value>) {
        if let (Operator::IntAdd | Operator::IntMultiply, [constant @ Atom::Word(_), other @ Atom::Reg(_)]) =
            (operator, atoms)
        {
            return self.small_arithmetic(operator, [other, constant]);
        }
        let [x, y] = atoms.map(|atom| self.atom(atom));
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
        self.usually(fast, |this| {
            if operator == Operator::Int64Divide {
                this.builder.ins().imul(x, y)
            } else {
                this.builder.ins().band_not(x, y)
            }
        })
    }

    pub fn operator(&mut self, operator: Operator, atoms: &[Atom]) -> Value {
        use Operator::*;
        let values = self.atoms(atoms);
        let (x, y) = (values[0], values[values.len() - 1]);
        let path = match operator {
            IntAdd => SlowPath::Add,
            IntSubtract => SlowPath::Subtract,
            IntMultiply => SlowPath::Multiply,
            IntDivide => SlowPath::Divide,
            IntModulo => SlowPath::Modulo,
            Int64Divide | Int64Remainder => return self.machine_division(operator, x, y),
            _ => return self.machine_operator(operator, x, y),
        };
        let fast = |this: &mut Self, slow| {
            this.leave_if_big(atoms, &values, slow);
            if matches!(operator, IntDivide | IntModulo) && !matches!(atoms[1], Atom::Word(1..)) {
                let is_unusual = this.builder.ins().icmp_imm_s(IntCC::SignedLessThanOrEqual, y, 0);
                this.leave_if(is_unusual, slow);
            }
            let (result, overflows) = this.small_arithmetic(operator, [atoms[0], atoms[1]]);
            overflows.into_iter().for_each(|overflows| this.leave_if(overflows, slow));
            result
        };
        self.usually(fast, |this| this.slow_result(path, &[x, y]))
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
            _ => unreachable!("the translation expands {}", operator.name()),
        }
    }

    pub fn test(&mut self, test: Operator, atoms: &[Atom], targets: &[BlockId]) {
        use Operator::*;
        let values = self.atoms(atoms);
        let (x, y) = (values[0], values[values.len() - 1]);
        let condition = match test {
            IntLess | WordLess | Int64Less => IntCC::SignedLessThan,
            IntLessEqual | WordLessEqual | Int64LessEqual => IntCC::SignedLessThanOrEqual,
            VectorHasIndex => IntCC::UnsignedLessThan,
            _ => IntCC::Equal,
        };
        // Each integer has one form, so a small one is equal only to the same word.
        let may_be_big = |atom: &Atom| self.function.rep(*atom) == Rep::Value;
        let needs_slow_path = if test == IntEqual {
            atoms.iter().all(may_be_big)
        } else {
            matches!(test, IntLess | IntLessEqual) && atoms.iter().any(may_be_big)
        };
        self.branch(targets, |this, blocks| {
            let (mut yes, mut no, slow) = (blocks[0], blocks[1], needs_slow_path.then(|| this.cold_block()));
            let telling = if test == IntEqual { &atoms[..1] } else { atoms };
            slow.into_iter().for_each(|slow| this.leave_if_big(telling, &values, slow));
            if test == VectorHasIndex {
                this.leave_if_big(atoms, &values, no);
            }
            let holds = match test {
                FloatEqual => this.builder.ins().fcmp(FloatCC::Equal, x, y),
                FloatLess => this.builder.ins().fcmp(FloatCC::LessThan, x, y),
                FloatLessEqual => this.builder.ins().fcmp(FloatCC::LessThanOrEqual, x, y),
                WordIsImmediate => {
                    (yes, no) = (no, yes);
                    this.builder.ins().band_imm_u(x, POINTER_TAG as i64)
                }
                _ => this.builder.ins().icmp(condition, x, y),
            };
            this.builder.ins().brif(holds, yes, &[], no, &[]);
            if let Some(slow) = slow {
                this.builder.switch_to_block(slow);
                let order = this.slow_result(SlowPath::Compare, &[x, y]);
                let holds = this.builder.ins().icmp_imm_s(condition, order, 0);
                this.builder.ins().brif(holds, yes, &[], no, &[]);
            }
        });
    }
}
