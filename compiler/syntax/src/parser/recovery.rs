//! Going on after a syntax error: at the next statement of a block, or else at the next declaration.

use super::{Parse, Parser};
use crate::ast::{Expr, ExprKind};
use crate::token::{DEFINITION_WORDS, TYPE_WORDS, Token, TokenKind};
use crate::{Diagnostic, Span, Symbol};

/// Skipping a statement reads it again, so past this many errors only declarations are skipped.
const MOST_SKIPPED_STATEMENTS: usize = 100;

pub(super) fn is_any(token: &Token, words: &[&str]) -> bool {
    words.iter().any(|word| token.is(word))
}

/// The names that a broken declaration may have been meant to define.
fn intended_names(tokens: &[Token]) -> Vec<Symbol> {
    let stem = |token: &Token| if let TokenKind::Name(name) = token.kind { Some(name.stem) } else { None };
    let keyword = tokens.iter().position(|token| is_any(token, &DEFINITION_WORDS) || is_any(token, &TYPE_WORDS));
    let first = tokens[keyword.unwrap_or(0)..].iter().filter_map(stem);
    match keyword {
        Some(index) if is_any(&tokens[index], &DEFINITION_WORDS) => first.take(1).collect(),
        None => first.take(2).collect(),
        Some(_) => {
            let is_member = |triple: &&[Token]| {
                is_any(&triple[0], &["{", ";", "con", "lazy", "fun", "val", "ctl"]) || triple[2].is(":")
            };
            first.take(1).chain(tokens.windows(3).filter(is_member).filter_map(|triple| stem(&triple[1]))).collect()
        }
    }
}

impl Parser<'_> {
    /// Goes from `start` to the end of its item. For a statement, that is not within `(..)` or `[..]`.
    fn skip_item(&mut self, start: usize, is_statement: bool) {
        (self.position, self.remainder, self.in_context) = (start, None, false);
        let (mut braces, mut brackets) = (0, 0);
        // After an open bracket the layout rule ends no line, so it cannot tell where the next declaration starts.
        let is_end = |parser: &Self, brackets: i32| {
            parser.at("}")
                || (parser.at(";") && brackets <= 0)
                || (!is_statement && parser.token().starts_declaration())
        };
        while !self.at_end() && (self.position == start || braces > 0 || !is_end(self, brackets)) {
            braces += i32::from(self.at("{")) - i32::from(self.at("}"));
            if is_statement {
                brackets += i32::from(self.at_any(&["(", "["])) - i32::from(self.at_any(&[")", "]"]));
            }
            self.advance();
        }
    }

    /// Parses one statement, or records its error and gives what stands in for it.
    pub(super) fn statement_or_error<T>(
        &mut self,
        parse: impl FnOnce(&mut Self) -> Parse<T>,
    ) -> Parse<Result<T, Expr>> {
        let (start, span, placeholders) = (self.position, self.span(), self.placeholders);
        match parse(self).and_then(|parsed| self.require_end_of_item().map(|()| parsed)) {
            Ok(parsed) => Ok(Ok(parsed)),
            Err(error) if self.errors.len() >= MOST_SKIPPED_STATEMENTS || self.at_end() => Err(error),
            Err(error) => {
                self.record(self.with_hint(start, error));
                self.skip_item(start, true);
                self.placeholders = placeholders;
                Ok(Err(Expr { kind: ExprKind::Error, span: self.since(span) }))
            }
        }
    }

    /// A bracket that is left open also trips the statements around it, at the same place.
    fn record(&mut self, error: Diagnostic) {
        if self.errors.last().is_none_or(|last| last.span.start < error.span.start) {
            self.errors.push(error);
        }
    }

    /// Parses one declaration, or records its error and skips it.
    pub(super) fn recovering(&mut self, parse: impl FnOnce(&mut Self) -> Parse<()>) {
        let (start, earlier_errors) = (self.position, self.errors.len());
        let mut extent = self.span();
        if let Err(error) = parse(self).and_then(|()| self.end_of_item()) {
            let error = self.with_hint(start, error);
            if error.span == extent {
                // This may be the last line of the declaration before, with too little indentation.
                extent.start = self.previous_declaration;
            }
            self.skip_item(start, false);
            // The next declaration is not the place of this one's error.
            let last = self.tokens[self.position - 1].span;
            let is_swallowed = self.token().starts_declaration() && error.span.start >= self.span().start;
            self.record(if is_swallowed { Diagnostic::new(last, "this declaration is not finished") } else { error });
            self.lost.extend(intended_names(&self.tokens[start..=self.position]));
            self.skip_semicolons();
        }
        self.previous_declaration = self.tokens[start].span.start;
        let extent = Span { end: self.span().start.max(extent.start), ..extent };
        let next_bad = self.bad_tokens.partition_point(|error| error.span.start < self.previous_declaration);
        let has_bad_token = self.bad_tokens.get(next_bad).is_some_and(|error| error.span.start < extent.end);
        if has_bad_token || self.errors.len() > earlier_errors {
            self.damaged.push(extent);
        }
        if has_bad_token {
            // Bad tokens confuse the parser, whose errors would be noise.
            self.errors.truncate(earlier_errors);
        }
    }
}
