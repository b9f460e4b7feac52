//! The formatter.
//!
//! It decides the spaces, the indentation and the braces. The author's line breaks stay, and a line that is too long gets
//! more. It works on tokens and not on the syntax tree, so it cannot lose notation:
//!
//! | Module | Job |
//! |---|---|
//! | `tree` | Nests the tokens by their brackets and blocks, and decides which braces stay. |
//! | `printer` | Makes a document of that for the `pretty` crate. |
//! | `columns` | Renders it, and lines up arrows and comments. |
//! | `meaning` | Compares the result with the input. |
//!
//! A break that one round adds is the author's in the next, which may indent it otherwise. So rounds follow until one changes
//! nothing, and a second run then cannot either.

mod columns;
mod meaning;
mod printer;
mod tree;

use meaning::Meaning;
use tancho_syntax::{Diagnostic, parse_pieces, tokenize};

const WIDTH: usize = 120;
/// Each round after the second only adds breaks, so few are needed.
const MOST_ROUNDS: usize = 20;

#[derive(Debug)]
pub enum Failure {
    Syntax(Vec<Diagnostic>),
    /// The formatter would have damaged the text, in this way.
    Fault(&'static str),
}

/// What a text means, and the text after one round.
fn round(text: &str) -> Result<(Meaning, String), Vec<Diagnostic>> {
    let tokens = tokenize(text);
    let (parsed, pieces) = parse_pieces(text, &tokens);
    if !parsed.errors.is_empty() {
        return Err(parsed.errors);
    }
    let printed = printer::print(text, &tokens.comments, &tree::items(&pieces));
    Ok((Meaning::of(text, &tokens, &parsed.module, &pieces), printed))
}

/// The lines of `text` end in line feeds alone.
pub fn format(text: &str) -> Result<String, Failure> {
    let (meaning, mut latest) = round(text).map_err(Failure::Syntax)?;
    if latest == text {
        return Ok(latest);
    }
    for _ in 0..MOST_ROUNDS {
        let (found, next) = round(&latest).map_err(|_| Failure::Fault("the result has a syntax error"))?;
        meaning.require_same(&found).map_err(Failure::Fault)?;
        if next == latest {
            return Ok(latest);
        }
        latest = next;
    }
    Err(Failure::Fault("the result does not settle"))
}
