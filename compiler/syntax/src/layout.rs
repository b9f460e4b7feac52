//! The layout rule: indentation becomes braces, and aligned lines get semicolons between them.
//!
//! Beyond Koka's rule, a closing bracket also ends the indented blocks that began inside its brackets.

use crate::diagnostic::MOST_SYNTAX_ERRORS;
use crate::token::{Token, TokenKind};
use crate::{Diagnostic, Span};

struct Block {
    column: u32,
    /// The written brace that opened it, if any.
    brace: Option<Span>,
    /// Parentheses and square brackets open within it.
    open_brackets: u32,
}

struct Layout<'errors> {
    blocks: Vec<Block>,
    output: Vec<Token>,
    errors: &'errors mut Vec<Diagnostic>,
}

pub(crate) fn continues_previous_line(token: &Token) -> bool {
    match &token.kind {
        TokenKind::Reserved(text) => {
            matches!(
                *text,
                "then" | "else" | "elif" | ")" | "]" | "}" | "{" | "," | "->" | "=" | "|" | ":" | "::" | "." | ":="
            )
        }
        TokenKind::Operator(operator) => !matches!(operator.as_str(), "!" | "~" | "^"),
        _ => false,
    }
}

pub(crate) fn continues_on_next_line(token: &Token) -> bool {
    match &token.kind {
        TokenKind::Reserved(text) => matches!(*text, "(" | "[" | "{" | "," | "." | ":"),
        TokenKind::Operator(operator) => *operator != ">",
        _ => false,
    }
}

pub(crate) fn insert_braces_and_semicolons(tokens: Vec<Token>, errors: &mut Vec<Diagnostic>) -> Vec<Token> {
    let file = Block { column: tokens[0].column, brace: None, open_brackets: 0 };
    let mut layout = Layout { blocks: vec![file], output: Vec::with_capacity(tokens.len() * 5 / 4), errors };
    let mut tokens = tokens.into_iter().peekable();
    while let Some(token) = tokens.next() {
        layout.add(token, tokens.peek());
    }
    layout.output
}

impl Layout<'_> {
    fn block(&mut self) -> &mut Block {
        self.blocks.last_mut().expect("the file's block stays")
    }

    fn error(&mut self, span: Span, message: &str) {
        self.errors.extend((self.errors.len() < MOST_SYNTAX_ERRORS).then(|| Diagnostic::new(span, message)));
    }

    fn in_indented_block(&mut self) -> bool {
        self.blocks.len() > 1 && self.block().brace.is_none()
    }

    fn insert(&mut self, text: &'static str, span: Span) {
        self.output.push(Token {
            kind: TokenKind::Reserved(text),
            span,
            column: 0,
            starts_line: false,
            has_sign: false,
        });
    }

    fn insert_after_last(&mut self, text: &'static str) {
        let end = self.output.last().map_or(0, |last| last.span.end);
        self.insert(text, Span { start: end, end });
    }

    fn close_block(&mut self) {
        self.blocks.pop();
        self.insert_after_last("}");
    }

    fn start_line(&mut self, token: &Token) {
        while token.column < self.block().column && self.in_indented_block() {
            self.close_block();
        }
        if continues_previous_line(token) || self.output.last().is_none_or(continues_on_next_line) {
            return;
        }
        if token.column > self.block().column {
            self.blocks.push(Block { column: token.column, brace: None, open_brackets: 0 });
            self.insert("{", token.span);
        } else {
            self.insert_after_last(";");
            self.block().open_brackets = 0;
        }
    }

    fn add(&mut self, token: Token, next: Option<&Token>) {
        if token.kind == TokenKind::End {
            while self.blocks.len() > 1 {
                if let Some(brace) = self.block().brace {
                    self.error(brace, "this `{` is never closed");
                }
                self.close_block();
            }
        } else if token.starts_line {
            self.start_line(&token);
            // A bracket that an earlier declaration left open must not end the blocks of this one.
            if token.starts_declaration() && !next.is_some_and(|next| next.is("(")) {
                self.blocks[0].open_brackets = 0;
            }
        }
        match token.kind {
            TokenKind::Reserved("{") => {
                self.blocks.push(Block {
                    column: next.map_or(0, |next| next.column),
                    brace: Some(token.span),
                    open_brackets: 0,
                });
            }
            TokenKind::Reserved("}") => {
                while self.in_indented_block() {
                    self.close_block();
                }
                if self.blocks.len() == 1 {
                    return self.error(token.span, "this `}` closes nothing");
                }
                self.blocks.pop();
            }
            TokenKind::Reserved("(" | "[") => self.block().open_brackets += 1,
            TokenKind::Reserved(")" | "]") => {
                let mut around = self.blocks.iter().rev();
                let is_open = around
                    .find(|block| block.open_brackets > 0 || block.brace.is_some())
                    .is_some_and(|block| block.open_brackets > 0);
                while is_open && self.block().open_brackets == 0 {
                    self.close_block();
                }
                self.block().open_brackets = self.block().open_brackets.saturating_sub(1);
            }
            _ => {}
        }
        self.output.push(token);
    }
}
