//! The tokens of Koka.

use std::fmt;

use crate::ast::Literal;
use crate::{Name, Span, Symbol};

pub(crate) const DEFINITION_WORDS: [&str; 3] = ["fun", "val", "extern"];
pub(crate) const TYPE_WORDS: [&str; 4] = ["type", "struct", "alias", "effect"];

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum TokenKind {
    /// A variable, a constructor or an operator in parentheses.
    Name(Name),
    Wildcard(Symbol),
    /// A reserved word, a reserved operator or punctuation.
    Reserved(&'static str),
    Operator(Symbol),
    Literal(Box<Literal>),
    End,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Token {
    pub kind: TokenKind,
    pub span: Span,
    /// Counted in characters from 1. Zero for a token that the layout rule inserted.
    pub column: u32,
    pub starts_line: bool,
    /// Whether it is a number with a `-`, which the value of `-0` does not tell.
    pub has_sign: bool,
}

impl Token {
    /// Whether this is the given reserved token, operator or unqualified word.
    /// Inlined, so that `text` is a constant.
    #[inline(always)]
    pub fn is(&self, text: &str) -> bool {
        match &self.kind {
            TokenKind::Reserved(reserved) => *reserved == text,
            TokenKind::Operator(operator) => *operator == text,
            TokenKind::Name(name) => {
                text.as_bytes().first().is_some_and(u8::is_ascii_alphabetic) && name.stem == text && name.is_plain()
            }
            _ => false,
        }
    }

    /// Whether this is the given word that starts with `@`, such as `@open`.
    pub fn is_mark(&self, text: &str) -> bool {
        matches!(self.kind, TokenKind::Name(name) if name.stem == text && name.is_plain())
    }

    /// Whether this is the first word of a declaration, in the first column.
    pub fn starts_declaration(&self) -> bool {
        self.column == 1 && DEFINITION_WORDS.iter().chain(&TYPE_WORDS).chain(&["pub"]).any(|word| self.is(word))
    }

    pub fn is_inserted(&self) -> bool {
        self.column == 0
    }
}

impl fmt::Display for Token {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match &self.kind {
            TokenKind::Reserved("{") if self.is_inserted() => write!(formatter, "an indented block"),
            TokenKind::Reserved("}") if self.is_inserted() => write!(formatter, "the end of the block"),
            TokenKind::Reserved(_) if self.is_inserted() => write!(formatter, "the end of the line"),
            TokenKind::Reserved(text) => write!(formatter, "`{text}`"),
            TokenKind::Name(name) => write!(formatter, "`{name}`"),
            TokenKind::Wildcard(text) | TokenKind::Operator(text) => write!(formatter, "`{text}`"),
            TokenKind::Literal(literal) => formatter.write_str(match **literal {
                Literal::Int(_) | Literal::Float(_) => "a number",
                Literal::Char(_) => "a character",
                Literal::String(_) => "a string",
            }),
            TokenKind::End => write!(formatter, "the end of the file"),
        }
    }
}

macro_rules! reserved {
    ($text:expr, $($word:literal)*) => {
        match $text {
            $($word => Some($word),)*
            _ => None,
        }
    };
}

pub(crate) fn reserved(text: &str) -> Option<&'static str> {
    reserved!(text,
        "infix" "infixl" "infixr" "module" "import" "as" "pub" "abstract" "type" "struct" "alias" "effect" "con"
        "forall" "exists" "some" "fun" "fn" "val" "var" "extern" "if" "then" "else" "elif" "match" "return" "with" "in"
        "handle" "handler" "mask" "ctl" "final" "raw" "override" "named"
        "=" "." ":" "->" "<-" ":=" "::" "|" "?" "(" ")" "[" "]" "{" "}" "," ";")
}
