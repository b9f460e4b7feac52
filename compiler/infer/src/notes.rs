//! What the checker notes about a definition for warnings and for the editor. Spans are those of the text that was checked.

use rustc_hash::FxHashMap;
use tancho_core::types::Type;
use tancho_syntax::{Name, Span};

use crate::module::Module;

/// What a piece of syntax refers to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Referent {
    Item(Module, Name),
    /// By the place that binds it.
    Local(Span),
}

pub enum Finding {
    /// The arms before this pattern match all that it does.
    Unreachable(Span),
    /// A statement of this type has no effect.
    Dropped(Span, Type),
    /// The start of a `match`, or a pattern that stands alone, and values that it does not cover.
    Incomplete(Span, Vec<MissingCase>),
}

/// Values that no arm matches.
pub struct MissingCase {
    /// A pattern for all of them, such as `Just(_)`.
    pub pattern: String,
    /// The same with a number or a character where only some are missing, such as `Just(2)`.
    pub example: String,
}

/// A local name.
pub struct Binder {
    pub span: Span,
    /// As far as it was known at that place.
    pub ty: Type,
}

#[derive(Default)]
pub struct Notes {
    /// By the ids of their variables.
    pub binders: FxHashMap<u32, Binder>,
    /// Each use of a name. That of an implicit argument has the span of its call.
    pub mentions: Vec<(Span, Referent)>,
    /// Each argument or field that has a label, with the function or constructor that takes it.
    pub labelled: Vec<(Span, Referent)>,
    pub findings: Vec<Finding>,
}
