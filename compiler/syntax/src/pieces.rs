//! A file's tokens, each with what the parser took it for. The tree has lost the notation, and a formatter needs that.

use rustc_hash::FxHashMap;

use crate::layout::{continues_on_next_line, continues_previous_line};
use crate::token::{Token, TokenKind};
use crate::{Span, Tokens};

/// What only the parser can tell of a token.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Infix,
    Prefix,
    /// It starts an expression, a pattern or a type. Such a bracket does not belong to what stands before it.
    Opening,
    /// The `->` of an arm, or the `{` that stands for one.
    Arm,
}

#[derive(Clone, Copy, Debug)]
pub struct Piece<'text> {
    pub text: &'text str,
    pub span: Span,
    pub role: Option<Role>,
    /// Counted from 1. It is zero for a brace or a semicolon that the layout rule inserted.
    pub column: u32,
    pub starts_line: bool,
    /// Whether a line that starts with it goes on with the line before, and whether one that ends with it does with the next.
    pub joins_previous: bool,
    pub joins_next: bool,
}

/// What the parser has noted, by offsets in the text.
#[derive(Default)]
pub(crate) struct Notes {
    pub roles: FxHashMap<u32, Role>,
    /// Where it took a token apart, as it does the `>=` of `val xs : list<a>= []`.
    pub cuts: Vec<u32>,
}

impl Notes {
    pub fn pieces<'text>(mut self, text: &'text str, tokens: &Tokens) -> Vec<Piece<'text>> {
        self.cuts.sort_unstable();
        self.cuts.dedup();
        let (mut cuts, mut pieces) = (self.cuts.into_iter().peekable(), Vec::new());
        for token in tokens.tokens.iter().filter(|token| token.kind != TokenKind::End) {
            let Token { span, column, starts_line, .. } = *token;
            let (joins_previous, joins_next) = (continues_previous_line(token), continues_on_next_line(token));
            if let (TokenKind::Reserved(text), 0) = (&token.kind, column) {
                pieces.push(Piece { text, span, role: None, column, starts_line, joins_previous, joins_next });
                continue;
            }
            let mut start = span.start;
            while start < span.end {
                let part = Span { start, end: cuts.next_if(|cut| *cut < span.end).unwrap_or(span.end) };
                let (text, role) = (&text[part.range()], self.roles.get(&start).copied());
                let starts_line = starts_line && start == span.start;
                pieces.push(Piece { text, span: part, role, column, starts_line, joins_previous, joins_next });
                start = part.end;
            }
        }
        pieces
    }
}
