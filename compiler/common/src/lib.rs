//! What the typed core and the SSA form share, so that neither depends on the other.

mod c_call;
mod graph;
mod operator;
mod position;

pub use c_call::{ForeignCall, Passing};
pub use graph::{component_numbers, strongly_connected};
pub use operator::{Operator, OperatorKind, Rep};
pub use position::{Location, Origin, SourcePosition};
