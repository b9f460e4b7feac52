//! Types, and the explicitly typed core: System F with effect rows, as in figures 5 and 6 of "Type Directed
//! Compilation of Row-Typed Algebraic Effects" (Leijen, 2017), with data types, join points and variables added.

mod check;
mod declaration;
mod expr;
pub mod foreign;
mod primitive;
mod print;
pub mod types;
mod walk;

pub use check::Signatures;
pub use declaration::{Constructor, ConstructorInfo, Effect, EffectInfo, OperationInfo, Position};
pub use expr::*;
pub use primitive::{Control, Primitive, Storage};
pub use tancho_common::{Location, Operator, Origin, SourcePosition, component_numbers, strongly_connected};
pub use tancho_syntax::ast::{Inlining, Literal, OperationSort};
pub use walk::{Rewrite, Substitution};

/// A number that no other variable of this process has.
fn fresh_id() -> u32 {
    use std::sync::atomic::{AtomicU32, Ordering};
    static NEXT: AtomicU32 = AtomicU32::new(0);
    NEXT.fetch_add(1, Ordering::Relaxed)
}
