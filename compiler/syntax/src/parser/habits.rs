//! Hints for syntax errors that come from the habits of other languages.

use super::Parser;
use super::recovery::is_any;
use crate::Diagnostic;
use crate::token::{Token, TokenKind};

fn variable(token: &Token) -> Option<String> {
    match token.kind {
        TokenKind::Name(name) if !name.is_constructor() => Some(name.to_string()),
        _ => None,
    }
}

/// By the first words of a statement or a declaration.
fn for_opening([first, second, third]: [&Token; 3]) -> Option<String> {
    let name = variable(if second.is("mut") { third } else { second });
    let starts_operand = matches!(second.kind, TokenKind::Name(_) | TokenKind::Literal(_));
    match name {
        Some(_) if first.is("var") && first.column == 1 => {
            Some("a `var` belongs inside a function: at the top level, write `val`".to_owned())
        }
        _ if is_any(first, &["let", "const"]) && (name.is_some() || second.is("(")) => {
            let name = name.unwrap_or_else(|| "x".to_owned());
            Some(format!("write `val {name} = ..`, or `var {name} := ..` for a variable that changes"))
        }
        Some(name) if is_any(first, &["def", "function", "func", "fn"]) => {
            Some(format!("a function is defined as `fun {name}(..)`, with its body indented below"))
        }
        Some(name) if first.is("for") => Some(for_loop(&name)),
        None if first.is("for") && third.is("in") => Some(for_loop("_")),
        _ if first.is("while") && starts_operand => {
            Some("the condition is a function too: write `while { .. }`, with the body below".to_owned())
        }
        Some(_) if is_any(first, &["switch", "case"]) => {
            Some("write `match value`, and below it a line `pattern -> result` for each case".to_owned())
        }
        _ => None,
    }
}

fn for_loop(name: &str) -> String {
    format!("a loop is a call: write `for(1, 10) fn({name})` for a range, or `xs.foreach fn({name})` for a list")
}

/// By the token at which the error is, and its neighbours.
fn for_token(first: &Token, [earlier, before, token, after]: [&Token; 4], is_top_level: bool) -> Option<String> {
    let stands_as_name = is_any(before, &["val", "var", "fun", "type", "struct", "."])
        || (is_any(after, &[":", "=", ":=", ",", ")"]) && !is_any(token, &["then", "else", "elif"]));
    match token.kind {
        TokenKind::Reserved(word) if word.starts_with(char::is_alphabetic) && stands_as_name => {
            Some(format!("`{word}` is a reserved word: choose another name, such as `{word}'`"))
        }
        _ if token.is("=") && is_any(first, &["if", "elif"]) => {
            Some("to compare, write `==`; to assign, `:=`".to_owned())
        }
        _ if token.is("=") && earlier.is(".") && !is_top_level => {
            variable(before).map(|name| format!("a field never changes: `value({name} = ..)` makes a changed copy"))
        }
        _ if token.is("=") && (before == first || (earlier.is(")") && !is_top_level)) => variable(before)
            .map(|name| format!("write `val {name} = ..` to define it, or `{name} := ..` to assign to a `var`")),
        _ if token.is("=") && before.is("]") => Some("to assign, write `:=`".to_owned()),
        _ if is_top_level && token == first && after.is("=") => {
            variable(first).map(|name| format!("write `val {name} = ..` to define it"))
        }
        _ if token.is("=>") => Some("the arrow is `->`".to_owned()),
        _ => None,
    }
}

impl Parser<'_> {
    /// `start` is the first token of the statement or the declaration that has the error.
    pub(super) fn with_hint(&self, start: usize, mut error: Diagnostic) -> Diagnostic {
        let at = |index: usize| &self.tokens[index.min(self.tokens.len() - 1)];
        let mut place = self.tokens.partition_point(|token| token.span.start < error.span.start);
        while at(place).span != error.span && at(place).is_inserted() && place + 1 < self.tokens.len() {
            place += 1;
        }
        // A reserved word that starts a statement is taken at its word, so the error is at what follows.
        let word = if place == start + 1 && is_any(at(place), &["=", ":="]) && variable(at(start)).is_none() {
            start
        } else {
            place
        };
        let around = [at(word.saturating_sub(2)), at(word.saturating_sub(1)), at(word), at(word + 1)];
        let opening = |first: usize| for_opening([at(first), at(first + 1), at(first + 2)]);
        // Within a line, `let` or `for` is read as a variable, so the error is at the next word.
        let within = place.checked_sub(1).filter(|first| *first > start && variable(at(*first)).is_some());
        // `for(1, 10) fn(i)` is Koka, so `for (` shows a habit only if the error comes before any `fn`.
        let is_loop = at(start).is("for") && at(start + 1).is("(") && !(start..place).any(|index| at(index).is("fn"));
        let hint = opening(start + usize::from(at(start).is("pub")))
            .or_else(|| opening(within?))
            .or_else(|| is_loop.then(|| for_loop(&variable(at(start + 2)).unwrap_or_else(|| "i".to_owned()))))
            .or_else(|| for_token(at(start), around, at(start).column == 1));
        error.notes.extend(hint.filter(|_| error.notes.is_empty()));
        error
    }
}
