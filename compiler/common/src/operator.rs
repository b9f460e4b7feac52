//! The operators on numbers and words, which are compiled inline, and the representations that they work on.

/// How a value is held in a register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rep {
    /// The uniform form: a word that is immediate or points to an object. The collector must see it.
    Value,
    /// A uniform value that is never an object.
    Immediate,
    Int64,
    Float64,
}

impl Rep {
    pub fn is_uniform(self) -> bool {
        matches!(self, Rep::Value | Rep::Immediate)
    }

    /// Whether it can stand where `wanted` is expected, without a conversion.
    pub fn fits(self, wanted: Rep) -> bool {
        self == wanted || (self, wanted) == (Rep::Immediate, Rep::Value)
    }
}

/// What an operator takes and gives. Each starts with the representation of the operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OperatorKind {
    /// From two `int`s to a third, which is allocated if it is big.
    Unbounded,
    Unary(Rep, Rep),
    Binary(Rep, Rep),
    /// From one operand to a `bool`.
    Test(Rep),
    /// From two operands to a `bool`.
    Comparison(Rep),
}

macro_rules! operators {
    ($($variant:ident = $name:literal, $kind:expr;)*) => {
        /// All are pure, and none can fail: dividing by zero gives zero, and the remainder is then the dividend.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Operator {
            $($variant,)*
        }

        impl Operator {
            pub fn named(name: &str) -> Option<Operator> {
                match name {
                    $($name => Some(Operator::$variant),)*
                    _ => None,
                }
            }

            pub fn name(self) -> &'static str {
                match self {
                    $(Operator::$variant => $name,)*
                }
            }

            pub fn kind(self) -> OperatorKind {
                use {OperatorKind::*, Rep::*};
                match self {
                    $(Operator::$variant => $kind,)*
                }
            }
        }
    };
}

operators! {
    IntAdd = "int/add", Unbounded;
    IntSubtract = "int/subtract", Unbounded;
    IntMultiply = "int/multiply", Unbounded;
    IntDivide = "int/divide", Unbounded;
    IntModulo = "int/modulo", Unbounded;
    IntEqual = "int/equal", Comparison(Value);
    IntLess = "int/less", Comparison(Value);
    IntLessEqual = "int/less-equal", Comparison(Value);
    WordEqual = "word/equal", Comparison(Value);
    WordLess = "word/less", Comparison(Value);
    WordLessEqual = "word/less-equal", Comparison(Value);
    WordAdd = "word/add", Binary(Value, Immediate);
    WordSubtract = "word/subtract", Binary(Value, Immediate);
    WordAnd = "word/and", Binary(Value, Immediate);
    WordOr = "word/or", Binary(Value, Immediate);
    WordXor = "word/xor", Binary(Value, Immediate);
    WordIsImmediate = "word/is-immediate", Test(Value);
    Int64Add = "int64/add", Binary(Int64, Int64);
    Int64Subtract = "int64/subtract", Binary(Int64, Int64);
    Int64Multiply = "int64/multiply", Binary(Int64, Int64);
    Int64Divide = "int64/divide", Binary(Int64, Int64);
    Int64Remainder = "int64/remainder", Binary(Int64, Int64);
    Int64And = "int64/and", Binary(Int64, Int64);
    Int64Or = "int64/or", Binary(Int64, Int64);
    Int64Xor = "int64/xor", Binary(Int64, Int64);
    Int64ShiftLeft = "int64/shift-left", Binary(Int64, Int64);
    Int64ShiftRight = "int64/shift-right", Binary(Int64, Int64);
    Int64ShiftRightSigned = "int64/shift-right-signed", Binary(Int64, Int64);
    Int64RotateLeft = "int64/rotate-left", Binary(Int64, Int64);
    Int64Equal = "int64/equal", Comparison(Int64);
    Int64Less = "int64/less", Comparison(Int64);
    Int64LessEqual = "int64/less-equal", Comparison(Int64);
    Int64LeadingZeros = "int64/leading-zeros", Unary(Int64, Int64);
    Int64TrailingZeros = "int64/trailing-zeros", Unary(Int64, Int64);
    Int64CountOnes = "int64/count-ones", Unary(Int64, Int64);
    Int64FromInt = "int64/from-int", Unary(Value, Int64);
    Int64ToInt = "int64/to-int", Unary(Int64, Value);
    Int64FromInt32 = "int64/from-int32", Unary(Value, Int64);
    Int64ToInt32 = "int64/to-int32", Unary(Int64, Immediate);
    Int64ToFloat64 = "int64/to-float64", Unary(Int64, Float64);
    FloatAdd = "float64/add", Binary(Float64, Float64);
    FloatSubtract = "float64/subtract", Binary(Float64, Float64);
    FloatMultiply = "float64/multiply", Binary(Float64, Float64);
    FloatDivide = "float64/divide", Binary(Float64, Float64);
    FloatNegate = "float64/negate", Unary(Float64, Float64);
    FloatAbs = "float64/abs", Unary(Float64, Float64);
    FloatSqrt = "float64/sqrt", Unary(Float64, Float64);
    FloatRound = "float64/round", Unary(Float64, Float64);
    FloatFloor = "float64/floor", Unary(Float64, Float64);
    FloatCeiling = "float64/ceiling", Unary(Float64, Float64);
    FloatTruncate = "float64/truncate", Unary(Float64, Float64);
    FloatEqual = "float64/equal", Comparison(Float64);
    FloatLess = "float64/less", Comparison(Float64);
    FloatLessEqual = "float64/less-equal", Comparison(Float64);
    FloatToBits = "float64/to-bits", Unary(Float64, Int64);
    FloatFromBits = "float64/from-bits", Unary(Int64, Float64);
    FloatToInt64 = "float64/to-int64", Unary(Float64, Int64);
}

impl Operator {
    /// Whether it gives a `bool`.
    pub fn is_test(self) -> bool {
        matches!(self.kind(), OperatorKind::Test(_) | OperatorKind::Comparison(_))
    }

    /// The representation of its operands, and that of its result.
    pub fn reps(self) -> (Rep, Rep) {
        match self.kind() {
            OperatorKind::Unbounded => (Rep::Value, Rep::Value),
            OperatorKind::Unary(operand, result) | OperatorKind::Binary(operand, result) => (operand, result),
            OperatorKind::Test(operand) | OperatorKind::Comparison(operand) => (operand, Rep::Immediate),
        }
    }
}
