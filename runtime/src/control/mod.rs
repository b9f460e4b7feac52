//! Effect handlers at run time.

pub mod handlers;
