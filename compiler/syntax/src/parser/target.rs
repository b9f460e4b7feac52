//! Target guards, such as `c` or `js [os=windows,arch="x64"|"arm64"]`, which choose among imports and extern bodies.
//!
//! Tancho counts as Koka's C back end for the machine that it runs on.

use super::{Parse, Parser};
use crate::Role;
use crate::ast::Literal;
use crate::token::TokenKind;

const BACKENDS: [&str; 4] = ["c", "js", "cs", "default"];

fn holds(attribute: &str, value: &str) -> bool {
    let architectures: &[&str] =
        if cfg!(target_arch = "aarch64") { &["arm64", "aarch64"] } else { &["x64", "x86_64", "amd64"] };
    match attribute {
        "backend" => ["c", "default"].contains(&value),
        "host" => value == "libc",
        "target" => ["c", "c64"].contains(&value),
        "platform" => value == "64",
        "os" => [std::env::consts::OS, std::env::consts::FAMILY].contains(&value),
        "arch" => architectures.contains(&value),
        // Tancho defines no build flags.
        "buildcfg" => value.is_empty(),
        // As in Koka, an unknown attribute rules nothing out.
        _ => true,
    }
}

impl Parser<'_> {
    /// Reads a guard, which may be empty, and gives whether it holds. A name must follow.
    pub(super) fn target_guard(&mut self) -> Parse<bool> {
        let is_followed = self.ahead(1).is("[") || matches!(self.ahead(1).kind, TokenKind::Name(_));
        let backend = BACKENDS.iter().find(|backend| is_followed && self.eat(backend));
        Ok(self.target_attributes()? && backend.is_none_or(|backend| holds("backend", backend)))
    }

    /// Reads the part in brackets, if it is there, and gives whether it holds.
    pub(super) fn target_attributes(&mut self) -> Parse<bool> {
        let start = self.span();
        if !self.eat("[") {
            return Ok(true);
        }
        self.note(start, Role::Opening);
        let verdicts = self.separated("]", |parser| {
            let attribute = parser.word_or_string()?;
            parser.expect("=")?;
            let mut any = holds(&attribute, &parser.word_or_string()?);
            while parser.eat("|") {
                any |= holds(&attribute, &parser.word_or_string()?);
            }
            Ok(any)
        })?;
        Ok(!verdicts.contains(&false))
    }

    fn word_or_string(&mut self) -> Parse<String> {
        let text = match &self.token().kind {
            TokenKind::Name(name) => name.to_string(),
            TokenKind::Literal(literal) if let Literal::String(text) = &**literal => text.to_string(),
            _ => return self.unexpected("a word or a string"),
        };
        self.advance();
        Ok(text)
    }
}
