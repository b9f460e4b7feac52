//! Koka source text to a syntax tree: lexing, the layout rule and parsing.
//!
//! Nothing here fails. Each step returns what it could make, beside a list of errors.

pub mod ast;
pub mod deferred;
mod diagnostic;
mod documentation;
mod indentation;
mod layout;
pub mod lazy;
mod lexer;
mod name;
mod parser;
mod pieces;
mod search;
mod token;

pub use diagnostic::{Diagnostic, Span};
pub use lexer::{Tokens, tokenize};
pub use name::{Name, Symbol};
pub use parser::{Fixities, Parsed, parse, parse_header, parse_pieces, prompt};
pub use pieces::{Piece, Role};
pub use search::OpenCall;
