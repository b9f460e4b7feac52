//! Text to tokens.

mod literal;

use std::ops::Range;

use crate::diagnostic::MOST_SYNTAX_ERRORS;
use crate::indentation::{self, TAB_WIDTH};
use crate::token::{Token, TokenKind, reserved};
use crate::{Diagnostic, Name, Span, Symbol, layout};

/// The tokens of a file, after the layout rule.
#[derive(Debug, Default, PartialEq)]
pub struct Tokens {
    pub(crate) tokens: Vec<Token>,
    pub comments: Vec<Span>,
    pub(crate) errors: Vec<Diagnostic>,
    /// Whether an error, such as a comment that is never closed, leaves in doubt where declarations start.
    pub(crate) is_garbled: bool,
    /// Declarations that mix tabs and spaces, each with the error to give if it has any.
    pub mixtures: Vec<(Span, Diagnostic)>,
}

pub fn tokenize(text: &str) -> Tokens {
    tokenize_parts(text, std::slice::from_ref(&(0..text.len())))
}

/// The kind of the token that the text starts with.
pub(crate) fn first_token(text: &str) -> Option<TokenKind> {
    Lexer::new(text, 0).token()
}

/// Reads only these ranges of whole lines, as if there were nothing between them.
pub(crate) fn tokenize_parts(text: &str, parts: &[Range<usize>]) -> Tokens {
    let mut lexer = Lexer::new(text, parts.iter().map(Range::len).sum::<usize>() / 4);
    for part in parts {
        (lexer.text, lexer.position, lexer.line_start) = (&text[..part.end], part.start, part.start);
        lexer.run();
    }
    lexer.push(lexer.position, TokenKind::End);
    let mut output = lexer.output;
    let mut unmatched = Vec::new();
    output.mixtures = indentation::mixtures(text, &output.tokens);
    output.tokens = layout::insert_braces_and_semicolons(output.tokens, &mut unmatched);
    output.is_garbled |= !unmatched.is_empty();
    output.errors.extend(unmatched);
    if !output.mixtures.is_empty() && indentation::contradicts_tab_width(text) {
        output.errors.extend(output.mixtures.iter().map(|(_, error)| error.clone()));
    }
    output.errors.sort_by_key(|error| error.span.start);
    output
}

struct Lexer<'text> {
    text: &'text str,
    position: usize,
    /// The position whose column is `column`.
    counted: usize,
    column: u32,
    starts_line: bool,
    /// Just after the last line break between tokens.
    line_start: usize,
    output: Tokens,
}

fn is_symbol(byte: u8) -> bool {
    matches!(byte, b'!' | b'#'..=b'&' | b'*' | b'+' | b'-' | b'.' | b':' | b'<'..=b'?' | b'\\' | b'^' | b'|' | b'~')
}

impl<'text> Lexer<'text> {
    fn new(text: &'text str, expected_tokens: usize) -> Self {
        let output = Tokens { tokens: Vec::with_capacity(expected_tokens), ..Tokens::default() };
        Lexer { text, position: 0, counted: 0, column: 1, starts_line: true, line_start: 0, output }
    }

    fn peek(&self, ahead: usize) -> u8 {
        self.text.as_bytes().get(self.position + ahead).copied().unwrap_or(0)
    }

    fn rest(&self) -> &str {
        &self.text[self.position..]
    }

    fn skip_while(&mut self, wanted: impl Fn(u8) -> bool) {
        self.position += self.rest().bytes().take_while(|byte| wanted(*byte)).count();
    }

    fn error(&mut self, start: usize, message: impl Into<String>) {
        if self.output.errors.len() < MOST_SYNTAX_ERRORS {
            self.output.errors.push(Diagnostic::new(Span::new(start, self.position), message));
        }
    }

    fn push(&mut self, start: usize, kind: TokenKind) {
        if self.counted < self.line_start {
            (self.counted, self.column) = (self.line_start, 1);
        }
        for byte in self.text[self.counted..start].bytes() {
            match byte {
                b'\n' => self.column = 1,
                b'\t' => self.column = self.column.next_multiple_of(TAB_WIDTH) + 1,
                0x80..0xC0 => {}
                _ => self.column += 1,
            }
        }
        self.counted = start;
        let (span, starts_line) = (Span::new(start, self.position), std::mem::take(&mut self.starts_line));
        let has_sign = matches!(kind, TokenKind::Literal(_)) && self.text[start..].starts_with('-');
        self.output.tokens.push(Token { kind, span, column: self.column, starts_line, has_sign });
    }

    fn run(&mut self) {
        while self.position < self.text.len() && self.output.errors.len() < MOST_SYNTAX_ERRORS {
            let start = self.position;
            match (self.peek(0), self.peek(1)) {
                (b' ' | b'\t' | b'\r', _) => self.position += 1,
                (b'\n', _) => (self.position, self.line_start, self.starts_line) = (start + 1, start + 1, true),
                (b'/', b'/') => self.line_comment(),
                (b'#', _) if start == 0 || self.text.as_bytes()[start - 1] == b'\n' => self.line_comment(),
                (b'/', b'*') => self.block_comment(),
                _ => {
                    if let Some(kind) = self.token() {
                        self.push(start, kind);
                    }
                }
            }
        }
        self.output.is_garbled |= self.position < self.text.len();
    }

    fn line_comment(&mut self) {
        let start = self.position;
        self.skip_while(|byte| byte != b'\n');
        self.output.comments.push(Span::new(start, self.position));
    }

    fn block_comment(&mut self) {
        let start = self.position;
        let mut depth = 0;
        loop {
            match (self.peek(0), self.peek(1)) {
                _ if self.position >= self.text.len() => {
                    let opening = Span::new(start, start + 2);
                    self.output.is_garbled = true;
                    return self.output.errors.push(Diagnostic::new(opening, "this comment is never closed"));
                }
                (b'/', b'*') => (depth, self.position) = (depth + 1, self.position + 2),
                (b'*', b'/') => (depth, self.position) = (depth - 1, self.position + 2),
                (byte, _) => {
                    self.starts_line |= byte == b'\n';
                    self.position += 1;
                }
            }
            if depth == 0 {
                return self.output.comments.push(Span::new(start, self.position));
            }
        }
    }

    fn token(&mut self) -> Option<TokenKind> {
        let start = self.position;
        if let Some(literal) = self.literal() {
            return Some(TokenKind::Literal(Box::new(literal)));
        }
        match self.peek(0) {
            b'_' => {
                self.word(false);
                Some(TokenKind::Wildcard(Symbol::new(&self.text[start..self.position])))
            }
            _ if self.starts_name(0) => Some(self.name()),
            b'?' if self.starts_name(1) => {
                self.position += 1;
                match self.name() {
                    TokenKind::Name(name) => Some(TokenKind::Name(Name { is_implicit: true, ..name })),
                    other => Some(other),
                }
            }
            b'(' | b')' | b'[' | b']' | b'{' | b'}' | b',' | b';' => {
                self.position += 1;
                reserved(&self.text[start..self.position]).map(TokenKind::Reserved)
            }
            byte if byte == b'/' || is_symbol(byte) => Some(self.operator()),
            _ => {
                let character = self.rest().chars().next()?;
                self.position += character.len_utf8();
                // It moves the first token of its line, and so changes the layout.
                self.output.is_garbled |= start == self.line_start;
                // One error covers a pair of curly quotes, or a word in another alphabet.
                let is_same_line = |earlier: &Diagnostic| earlier.span.start as usize >= self.line_start;
                if !self.output.errors.last().is_some_and(is_same_line) {
                    self.error(start, unexpected_character(character));
                }
                None
            }
        }
    }

    /// The length of the operator in parentheses that starts `ahead` bytes on, if there is one.
    fn parenthesized_operator(&self, ahead: usize) -> Option<usize> {
        let inside = self.rest().get(ahead..)?.strip_prefix('(')?;
        let length = if inside.starts_with('/') { 1 } else { inside.bytes().take_while(|b| is_symbol(*b)).count() };
        (length > 0 && inside[length..].starts_with(')')).then_some(length)
    }

    fn starts_name(&self, ahead: usize) -> bool {
        let byte = self.peek(ahead);
        byte.is_ascii_alphabetic()
            || (byte == b'@' && self.peek(ahead + 1).is_ascii_alphabetic())
            || self.parenthesized_operator(ahead).is_some()
    }

    /// `n-1` is a subtraction, but `a/n-1` is one name, as in Koka.
    fn word(&mut self, is_qualified: bool) {
        self.position += 1;
        loop {
            self.skip_while(|byte| byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'@');
            let goes_on = self.peek(1).is_ascii_alphabetic() || (is_qualified && self.peek(1).is_ascii_digit());
            if self.peek(0) != b'-' || !goes_on {
                return self.skip_while(|byte| byte == b'\'');
            }
            self.position += 1;
        }
    }

    fn name(&mut self) -> TokenKind {
        let start = self.position;
        loop {
            let stem_start = self.position;
            let qualifier = (stem_start > start).then(|| &self.text[start..stem_start - 1]);
            let stem = if let Some(length) = self.parenthesized_operator(0) {
                self.position += length + 2;
                &self.text[stem_start + 1..self.position - 1]
            } else {
                let may_qualify = self.peek(0).is_ascii_lowercase();
                self.word(qualifier.is_some());
                if may_qualify && self.peek(0) == b'/' && self.starts_name(1) {
                    self.position += 1;
                    continue;
                }
                let word = &self.text[stem_start..self.position];
                if let (None, Some(keyword)) = (qualifier, reserved(word)) {
                    return TokenKind::Reserved(keyword);
                }
                word
            };
            return TokenKind::Name(Name { qualifier: qualifier.map(Symbol::new), ..Name::plain(stem) });
        }
    }

    fn operator(&mut self) -> TokenKind {
        let start = self.position;
        if self.peek(0) == b'/' {
            self.position += 1;
        } else {
            self.skip_while(is_symbol);
        }
        let text = &self.text[start..self.position];
        // `>>` closes two lists of type arguments, and `.?name` unpacks an implicit parameter.
        let is_before_implicit = matches!(text, ".?" | "^?" | "^.?") || (text == "=?" && self.starts_name(0));
        if is_before_implicit || (text != "||" && text.bytes().all(|byte| b"<>|".contains(&byte))) {
            self.position = start + 1;
        }
        let text = &self.text[start..self.position];
        reserved(text).map_or_else(|| TokenKind::Operator(Symbol::new(text)), TokenKind::Reserved)
    }
}

fn unexpected_character(character: char) -> String {
    match character {
        '\u{A0}' | '\u{2007}' | '\u{202F}' => "a non-breaking space cannot stand here: use a plain space".to_owned(),
        '\u{201C}' | '\u{201D}' | '\u{201E}' => "a curly quote cannot start a string: use a plain `\"`".to_owned(),
        '\u{2018}' | '\u{2019}' => "a curly quote cannot start a character: use a plain `'`".to_owned(),
        '`' => "a backquote means nothing in Koka: a string stands between `\"`".to_owned(),
        '@' => "a letter must follow the `@` that starts a name".to_owned(),
        _ if character.is_control() => format!("unexpected control character U+{:04X}", character as u32),
        _ => format!("unexpected character U+{:04X}: outside strings and comments, code is ASCII", character as u32),
    }
}
