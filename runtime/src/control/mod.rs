//! Effect handlers at run time.

pub mod handlers;
pub(crate) mod interrupt;
