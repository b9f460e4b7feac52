//! The operations that `extern`s name.

use std::fmt;

use tancho_common::{ForeignCall, Operator};
use tancho_syntax::Symbol;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    /// Changes the type and nothing else.
    Cast,
    Operator(Operator),
    Storage(Storage),
    Control(Control),
    /// A function of the runtime.
    Runtime(Symbol),
    Foreign(&'static ForeignCall),
    /// Adds one to this counter of a profile.
    Count(usize),
}

macro_rules! named_enum {
    ($(#[$attribute:meta])* $enum:ident { $($variant:ident = $name:literal,)* }) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $enum {
            $($variant,)*
        }

        impl $enum {
            fn named(name: &str) -> Option<$enum> {
                match name {
                    $($name => Some($enum::$variant),)*
                    _ => None,
                }
            }

            pub fn name(self) -> &'static str {
                match self {
                    $($enum::$variant => $name,)*
                }
            }
        }
    };
}

named_enum! {
    /// Works on a cell or a vector. The translation makes loads and stores of it.
    Storage {
        CellNew = "cell/new",
        CellRead = "cell/read",
        CellWrite = "cell/write",
        VectorFilled = "vector/filled",
        VectorLength = "vector/length",
        VectorHasIndex = "vector/has-index",
        VectorElement = "vector/element",
        VectorUpdated = "vector/updated",
        VectorInitialize = "vector/initialize",
    }
}

named_enum! {
    /// Works on the handler stack. `std/core/hnd` says what each does.
    Control {
        CurrentStack = "control/current-stack",
        Callers = "control/callers",
        WithFinalizer = "control/with-finalizer",
        WithInitializer = "control/with-initializer",
        Escape = "control/escape",
        CallBelow = "control/call-below",
        ResumeWith = "control/resume-with",
        ResumeWithoutHandler = "control/resume-without-handler",
    }
}

impl Primitive {
    pub fn named(name: Symbol) -> Primitive {
        if name == "cast" {
            return Primitive::Cast;
        }
        (Operator::named(&name).map(Primitive::Operator))
            .or(Storage::named(&name).map(Primitive::Storage))
            .or(Control::named(&name).map(Primitive::Control))
            .unwrap_or(Primitive::Runtime(name))
    }

    /// Whether it gives a `bool` that a match can branch on directly.
    pub fn is_test(self) -> bool {
        self == Primitive::Storage(Storage::VectorHasIndex)
            || matches!(self, Primitive::Operator(each) if each.is_test())
    }

    /// Whether a call whose result is unused may be left out.
    pub fn is_removable(self) -> bool {
        use Storage::*;
        match self {
            Primitive::Cast | Primitive::Operator(_) => true,
            // A new vector stays, because making it may run out of memory.
            Primitive::Storage(storage) => {
                !matches!(storage, CellWrite | VectorInitialize | VectorFilled | VectorUpdated)
            }
            Primitive::Control(_) | Primitive::Runtime(_) | Primitive::Foreign(_) | Primitive::Count(_) => false,
        }
    }

    /// Whether it may look at the handler stack. C may, by calling Koka.
    pub fn sees_handlers(self) -> bool {
        matches!(self, Primitive::Control(_) | Primitive::Foreign(ForeignCall { is_wrapped: true, .. }))
    }
}

impl fmt::Display for Primitive {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Primitive::Cast => "cast",
            Primitive::Operator(operator) => operator.name(),
            Primitive::Storage(storage) => storage.name(),
            Primitive::Control(control) => control.name(),
            Primitive::Runtime(name) => name,
            Primitive::Foreign(call) => return write!(formatter, "c:{}", call.key),
            Primitive::Count(counter) => return write!(formatter, "count-{counter}"),
        })
    }
}
