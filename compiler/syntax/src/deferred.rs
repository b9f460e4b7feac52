//! Reading a file without most of its definitions, each of which is parsed when it is first needed.
//!
//! Every run loads the library, and uses little of it. This is only for text that is known to be right and laid out as
//! the library is: a definition starts in the first column, and goes on for as long as lines are indented or empty, or
//! close its parameters.

use std::ops::Range;

use crate::ast::Definition;
use crate::lexer::tokenize_parts;
use crate::token::TokenKind;
use crate::{Diagnostic, Fixities, Name, Span, Tokens};

/// A `fun` or an `extern` that has not been parsed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Deferred {
    pub name: Name,
    pub is_public: bool,
    pub is_added: bool,
    pub extent: Span,
}

/// Gives the tokens of all that is not deferred, and the definitions that are.
pub fn tokenize(text: &str) -> (Tokens, Vec<Deferred>) {
    let (mut parts, mut deferred) = (Vec::<Range<usize>>::new(), Vec::new());
    let mut start = 0;
    while start < text.len() {
        let is_continued = |end: &usize| matches!(text.as_bytes().get(*end), Some(b' ' | b'\n' | b')'));
        let mut line_ends = text[start..].match_indices('\n').map(|(index, _)| start + index + 1);
        let end = line_ends.find(|end| !is_continued(end)).unwrap_or(text.len());
        match (Deferred::of(text, start..end), parts.last_mut()) {
            (Some(definition), _) => deferred.push(definition),
            _ if text[start..].starts_with("//") => {}
            (None, Some(last)) if last.end == start => last.end = end,
            (None, _) => parts.push(start..end),
        }
        start = end;
    }
    (tokenize_parts(text, &parts), deferred)
}

impl Deferred {
    fn of(text: &str, extent: Range<usize>) -> Option<Deferred> {
        let mut rest = &text[extent.clone()];
        let mut eat = |word: &str| rest.strip_prefix(word).inspect(|after| rest = after).is_some();
        let (is_public, is_added, _) = (eat("pub "), eat("@added "), eat("inline ") || eat("noinline "));
        // An `extern` whose parameters have defaults makes two definitions.
        if !(eat("fun ") || eat("extern ") && !rest.contains(" = ")) {
            return None;
        }
        let TokenKind::Name(name) = crate::lexer::first_token(rest)? else { return None };
        Some(Deferred { name, is_public, is_added, extent: Span::new(extent.start, extent.end) })
    }

    /// `text` is that of the whole file.
    pub fn parse(&self, text: &str, fixities: &Fixities) -> Result<Definition, Vec<Diagnostic>> {
        let mut parsed = crate::parse(&tokenize_parts(text, &[self.extent.range()]), fixities);
        let definition = parsed.module.definitions.pop().filter(|_| parsed.errors.is_empty()).ok_or(parsed.errors)?;
        Ok(Definition { is_public: self.is_public, ..definition })
    }
}
