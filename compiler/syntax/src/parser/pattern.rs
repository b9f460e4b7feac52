//! Patterns and parameters.

use super::types::tuple_name;
use super::{ELEMENTS_PER_STATEMENT, Parse, Parser};
use crate::ast::*;
use crate::token::TokenKind;
use crate::{Name, Role, Span};

impl Parser<'_> {
    pub(super) fn parameters(&mut self) -> Parse<Vec<Parameter>> {
        self.expect("(")?;
        self.separated(")", Self::parameter)
    }

    pub(super) fn parameter(&mut self) -> Parse<Parameter> {
        let (is_borrowed, unpacks) = (self.eat("^"), self.eat("."));
        let (pattern, ty) = (self.pattern()?, self.annotation()?);
        let default = if self.eat("=") { Some(self.expression()?) } else { None };
        Ok(Parameter { pattern, ty, default, unpacks, is_borrowed })
    }

    pub(super) fn annotated_pattern(&mut self) -> Parse<Pattern> {
        let pattern = self.pattern()?;
        let Some(ty) = self.annotation()? else { return Ok(pattern) };
        Ok(Pattern { span: self.since(pattern.span), kind: PatternKind::Annotated(Box::new(pattern), Box::new(ty)) })
    }

    pub(super) fn pattern(&mut self) -> Parse<Pattern> {
        self.nested(|parser| {
            let pattern = parser.atomic_pattern()?;
            if !parser.eat("as") {
                return Ok(pattern);
            }
            let start = pattern.span;
            let kind = match pattern.kind {
                PatternKind::Bind(name, None) => PatternKind::Bind(name, Some(Box::new(parser.pattern()?))),
                _ => PatternKind::Bind(parser.identifier("a name")?.0, Some(Box::new(pattern))),
            };
            Ok(Pattern { kind, span: parser.since(start) })
        })
    }

    fn atomic_pattern(&mut self) -> Parse<Pattern> {
        let start = self.span();
        let token = self.token().clone();
        if token.is("(") || token.is("[") {
            self.note(start, Role::Opening);
            self.advance();
            let parts = self.separated(if token.is("(") { ")" } else { "]" }, |parser| {
                parser.lengthen(ELEMENTS_PER_STATEMENT).and_then(|()| parser.annotated_pattern())
            })?;
            let span = self.since(start);
            return if token.is("(") { tuple_pattern(parts, span) } else { Ok(list_pattern(parts, span)) };
        }
        let mut kind = match token.kind {
            TokenKind::Wildcard(_) => PatternKind::Wildcard,
            TokenKind::Literal(literal) => PatternKind::Literal(*literal),
            TokenKind::Name(name) if name.is_constructor() => PatternKind::Constructor(name, Vec::new()),
            TokenKind::Name(name) => PatternKind::Bind(name, None),
            _ => return self.unexpected("a pattern"),
        };
        self.advance();
        if let PatternKind::Constructor(_, fields) = &mut kind
            && self.eat("(")
        {
            *fields = self.separated(")", |parser| Ok((parser.label("="), parser.annotated_pattern()?)))?;
        }
        Ok(Pattern { kind, span: self.since(start) })
    }
}

fn constructor_pattern(name: Name, fields: Vec<Pattern>, span: Span) -> Pattern {
    Pattern { kind: PatternKind::Constructor(name, fields.into_iter().map(|field| (None, field)).collect()), span }
}

pub(super) fn tuple_pattern(mut components: Vec<Pattern>, span: Span) -> Parse<Pattern> {
    match components.len() {
        1 => Ok(components.remove(0)),
        count => Ok(constructor_pattern(tuple_name(count, true, span)?, components, span)),
    }
}

fn list_pattern(elements: Vec<Pattern>, span: Span) -> Pattern {
    let empty = constructor_pattern(Name::qualified(TYPES_MODULE, "Nil"), Vec::new(), span);
    elements.into_iter().rfold(empty, |rest, element| {
        constructor_pattern(Name::qualified(TYPES_MODULE, "Cons"), vec![element, rest], span)
    })
}
