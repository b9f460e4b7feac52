//! Text that is typed at a prompt, which may be statements and may be unfinished.

use super::statement::block_of;
use super::{Fixities, Parsed, Parser, parse};
use crate::ast::{Definition, DefinitionBody, Function, Inlining, Module, TypeBody};
use crate::token::TokenKind;
use crate::{Name, Tokens, layout, tokenize};

/// The function that [`parse_statements`] gives. No one can write this name.
pub const STATEMENTS: &str = "the entry";

/// Reads the text as the body of a function without parameters.
pub fn parse_statements(tokens: &Tokens, fixities: &Fixities) -> Parsed {
    let mut parser = Parser::new(tokens, fixities);
    let (start, mut lines) = (parser.span(), Vec::new());
    while !parser.at_end() && !parser.at("}") {
        parser.recovering(|parser| parser.line().map(|line| lines.push(line)));
    }
    let span = parser.since(start);
    let function = Function::plain(Vec::new(), span, block_of(lines, span));
    let definition = Definition {
        name: Name::plain(STATEMENTS),
        span,
        extent: span,
        is_public: false,
        is_added: false,
        inlining: Inlining::Never,
        body: DefinitionBody::Function(function),
    };
    let parsed = parser.finish(Module { definitions: vec![definition], ..Module::default() }, tokens);
    // A statement that was skipped leaves the rest in doubt.
    Parsed { is_garbled: !parsed.errors.is_empty(), ..parsed }
}

/// How far the lines so far have come.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Progress {
    /// Only blanks and comments.
    Empty,
    /// The next line belongs to it, whatever that is: a bracket or a comment is open, or an operand is missing.
    Open,
    /// It starts with `var` or `with`, whose scope is the statements that follow.
    Scope,
    /// It is the head of something whose indented block is still to come.
    Head,
    Complete,
}

pub fn progress(text: &str) -> Progress {
    let tokens = tokenize(text);
    let written = || tokens.tokens.iter().filter(|token| !token.is_inserted() && token.kind != TokenKind::End);
    let count = |brackets: [&str; 3]| written().filter(|token| brackets.iter().any(|each| token.is(each))).count();
    if let Some(error) = tokens.errors.first() {
        return if error.message.ends_with("never closed") { Progress::Open } else { Progress::Complete };
    }
    let (Some(first), Some(last)) = (written().next(), written().next_back()) else { return Progress::Empty };
    if count(["(", "[", "{"]) > count([")", "]", "}"]) || layout::continues_on_next_line(last) {
        return Progress::Open;
    }
    let (declarations, statements) =
        (parse(&tokens, &Fixities::default()), parse_statements(&tokens, &Fixities::default()));
    let is_cut_short = |parsed: &Parsed| parsed.errors.first().is_some_and(|error| error.span.start >= last.span.end);
    let is_bare_type = declarations.module.types.last().is_some_and(|declaration| match &declaration.body {
        TypeBody::Alias(_) => false,
        TypeBody::Data { constructors, .. } => {
            !last.is(")") && constructors.iter().all(|each| each.span == declaration.span && each.fields.is_empty())
        }
        TypeBody::Effect(effect) => effect.operations.is_empty(),
    });
    let is_well_formed = declarations.errors.is_empty() || statements.errors.is_empty();
    match () {
        () if first.is("var") || (first.is("with") && !written().any(|token| token.is("in"))) => Progress::Scope,
        () if is_bare_type || (!is_well_formed && (is_cut_short(&declarations) || is_cut_short(&statements))) => {
            Progress::Head
        }
        () => Progress::Complete,
    }
}

/// Whether a line goes on with the one before, by its indentation or its first word.
pub fn continues(line: &str) -> bool {
    line.starts_with([' ', '\t']) || starts_with(line, &["then", "else", "elif", "{", "."])
}

/// Whether the first token is one of these.
pub fn starts_with(text: &str, words: &[&str]) -> bool {
    let tokens = tokenize(text);
    words.iter().any(|word| tokens.tokens[0].is(word))
}
