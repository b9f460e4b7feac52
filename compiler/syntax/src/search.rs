//! Questions about the tokens of a file, which have answers even where it does not parse.

use crate::token::{Token, TokenKind};
use crate::{Name, Span, Tokens};

/// A call whose closing bracket comes after some position.
pub struct OpenCall {
    /// Of the callee's name.
    pub callee: Span,
    /// How many arguments come before the position, with the one before a dot.
    pub given: usize,
    /// The label of the argument at the position.
    pub label: Option<Name>,
}

impl Token {
    fn name(&self) -> Option<(Name, Span)> {
        match self.kind {
            TokenKind::Name(name) => Some((name, self.span)),
            TokenKind::Operator(operator) => Some((operator.into(), self.span)),
            _ => None,
        }
    }
}

impl Tokens {
    /// The tokens that start before `offset`.
    fn before(&self, offset: u32) -> &[Token] {
        &self.tokens[..self.tokens.partition_point(|token| token.span.start < offset)]
    }

    /// The name or operator at `offset`, or else one that ends there.
    pub fn name_at(&self, offset: u32) -> Option<(Name, Span)> {
        let earlier = self.before(offset.saturating_add(1)).iter().rev();
        earlier.take_while(|token| token.span.end >= offset).find_map(Token::name)
    }

    /// All names and operators, in order.
    pub fn names(&self) -> impl Iterator<Item = (Name, Span)> {
        self.tokens.iter().filter_map(Token::name)
    }

    /// The `label` of `label = value`, for the value that starts at `offset`.
    pub fn label_before(&self, offset: u32) -> Option<(Name, Span)> {
        match self.before(offset) {
            [.., label, sign] if sign.is("=") => label.name(),
            _ => None,
        }
    }

    /// The innermost call of a name around `offset`.
    pub fn open_call(&self, offset: u32) -> Option<OpenCall> {
        let tokens: Vec<&Token> = self.before(offset).iter().filter(|token| !token.is_inserted()).collect();
        let (mut depth, mut commas, mut label) = (0, 0, None);
        for (index, token) in tokens.iter().enumerate().rev().take_while(|(_, token)| !token.starts_declaration()) {
            let earlier = |steps: usize| index.checked_sub(steps).map(|place| tokens[place]);
            let is_after = |steps: usize, words: &[&str]| {
                words.iter().any(|word| earlier(steps).is_some_and(|each| each.is(word)))
            };
            let name = earlier(1).filter(|each| matches!(each.kind, TokenKind::Name(_))).and_then(Token::name);
            match token.kind {
                TokenKind::Reserved(")" | "]" | "}") => depth += 1,
                TokenKind::Reserved("(" | "[" | "{") if depth > 0 => depth -= 1,
                TokenKind::Reserved("(") if let Some((_, callee)) = name => {
                    let given = commas + usize::from(is_after(2, &["."]));
                    return (!is_after(2, &["fun", "ctl", "extern"])).then_some(OpenCall { callee, given, label });
                }
                TokenKind::Reserved("(" | "[" | "{") => (commas, label) = (0, None),
                TokenKind::Reserved(",") if depth == 0 => commas += 1,
                TokenKind::Reserved("=") if depth == 0 && commas == 0 && is_after(2, &["(", ","]) => {
                    label = name.map(|(name, _)| name)
                }
                _ => {}
            }
        }
        None
    }
}
