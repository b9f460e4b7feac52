//! The signature of a C function, as generated code sees it.

use crate::Rep;

/// How generated code calls a C function.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct ForeignCall {
    /// The name under which the runtime has its address.
    pub key: &'static str,
    pub parameters: Vec<Passing>,
    pub result: Passing,
    /// A wrapper is generated C around the `extern`'s code. It first takes the handler stack, and may allocate and call
    /// Koka. Any other call goes straight to a library.
    pub is_wrapped: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Passing {
    /// The uniform word.
    Value,
    Int64,
    Float32,
    Float64,
    /// As a result: what C counts as true becomes a `bool`.
    Truth,
}

impl Passing {
    /// How generated code holds the value before or after the call.
    pub fn rep(self) -> Rep {
        match self {
            Passing::Value => Rep::Value,
            Passing::Truth => Rep::Immediate,
            Passing::Int64 => Rep::Int64,
            Passing::Float32 | Passing::Float64 => Rep::Float64,
        }
    }
}
