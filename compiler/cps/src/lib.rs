//! The selective translation to continuation-passing style (CPS), from the typed core to flow. It is section 5 of "Type
//! Directed Compilation of Row-Typed Algebraic Effects" (Leijen, 2017), with closure conversion.
//!
//! A function has up to two translations, each made only if something calls it. The direct one uses the native
//! stack. The CPS one takes a continuation, and each call in it that may capture is a tail call. No operation that
//! direct code performs captures its continuation.

mod analysis;
pub mod explain;
mod translate;

pub use translate::{Duplication, MOST_CAPTURED, Series, duplication, translate};
