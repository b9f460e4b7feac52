//! Types and kinds.

use super::{Parse, Parser};
use crate::ast::*;
use crate::token::TokenKind;
use crate::{Diagnostic, Name, Role, Span, Symbol};

/// The most components that a tuple may have.
const WIDEST_TUPLE: usize = 5;

/// The name of the tuple type of `count` components. Its constructor is the same with a capital.
pub(super) fn tuple_name(count: usize, is_constructor: bool, span: Span) -> Parse<Name> {
    if count > WIDEST_TUPLE {
        return Err(Diagnostic::new(span, format!("a tuple has at most {WIDEST_TUPLE} components: use a struct")));
    }
    let stem = match (count, is_constructor) {
        (0, false) => "unit".to_owned(),
        (0, true) => "Unit".to_owned(),
        (_, false) => format!("tuple{count}"),
        (_, true) => format!("Tuple{count}"),
    };
    Ok(Name::qualified(TYPES_MODULE, &stem))
}

impl Parser<'_> {
    pub(super) fn annotation(&mut self) -> Parse<Option<Type>> {
        if self.eat_prefix(":") { self.ty().map(Some) } else { Ok(None) }
    }

    pub(super) fn ty(&mut self) -> Parse<Type> {
        self.nested(|parser| {
            let start = parser.span();
            let kind = if parser.eat("forall") {
                TypeKind::Forall(parser.type_binders()?, Box::new(parser.ty()?))
            } else if parser.eat("some") {
                TypeKind::Some(parser.type_binders()?, Box::new(parser.ty()?))
            } else {
                return parser.arrow_type();
            };
            Ok(Type { kind, span: parser.since(start) })
        })
    }

    fn arrow_type(&mut self) -> Parse<Type> {
        let start = self.span();
        self.note(start, Role::Opening);
        let parameters =
            if self.eat("(") { self.separated(")", Self::parameter_type)? } else { vec![(None, self.atomic_type()?)] };
        if !self.eat("->") {
            return self.tuple_type(parameters, start);
        }
        let kind = TypeKind::Function(parameters, Box::new(self.result_type()?));
        Ok(Type { kind, span: self.since(start) })
    }

    fn parameter_type(&mut self) -> Parse<(Option<Name>, Type)> {
        self.eat("^");
        Ok((self.label(":"), self.type_argument()?))
    }

    fn type_argument(&mut self) -> Parse<Type> {
        let ty = self.ty()?;
        if !self.eat("::") {
            return Ok(ty);
        }
        let span = ty.span;
        Ok(Type { kind: TypeKind::Kinded(Box::new(ty), self.kind()?), span })
    }

    fn tuple_type(&self, components: Vec<(Option<Name>, Type)>, start: Span) -> Parse<Type> {
        let mut components: Vec<Type> = components.into_iter().map(|(_, ty)| ty).collect();
        if components.len() == 1 {
            return Ok(components.remove(0));
        }
        let span = self.since(start);
        Ok(Type { kind: TypeKind::Named(tuple_name(components.len(), false, span)?, components), span })
    }

    /// An optional effect, then a type.
    pub(super) fn result_type(&mut self) -> Parse<ResultType> {
        let first = self.atomic_type()?;
        let is_followed = self.peek_name().is_some_and(|name| !name.is_constructor())
            || matches!(self.token().kind, TokenKind::Wildcard(_))
            || self.at("(");
        let result = if is_followed {
            ResultType { effect: Some(first), value: self.atomic_type()? }
        } else {
            ResultType { effect: None, value: first }
        };
        // A heap constraint, which inference finds by itself.
        if self.at("with") && self.ahead(1).is("(") {
            self.advance();
            self.atomic_type()?;
        }
        Ok(result)
    }

    fn optional_type(ty: Type) -> Type {
        Type { span: ty.span, kind: TypeKind::Named(Name::qualified(TYPES_MODULE, "@optional"), vec![ty]) }
    }

    pub(super) fn atomic_type(&mut self) -> Parse<Type> {
        let start = self.span();
        self.note(start, Role::Opening);
        let kind = match self.token().kind.clone() {
            TokenKind::Wildcard(name) => {
                self.advance();
                TypeKind::Wildcard(name)
            }
            TokenKind::Name(name) if name.is_plain() && self.wildcards.contains(&name.stem) => {
                self.advance();
                TypeKind::Wildcard(Symbol::new(&format!("_{name}")))
            }
            TokenKind::Name(name) if !name.is_constructor() => {
                self.advance();
                let arguments =
                    if self.eat_prefix("<") { self.separated(">", Self::type_argument)? } else { Vec::new() };
                let kind = TypeKind::Named(Name { is_implicit: false, ..name }, arguments);
                if name.is_implicit {
                    return Ok(Self::optional_type(Type { kind, span: self.since(start) }));
                }
                kind
            }
            _ if self.eat("?") => return self.nested(Self::atomic_type).map(Self::optional_type),
            _ if self.eat("(") => {
                let components = self.separated(")", Self::parameter_type)?;
                return self.tuple_type(components, start);
            }
            _ if self.eat("[") => {
                TypeKind::Named(Name::qualified(TYPES_MODULE, "list"), self.separated("]", Self::ty)?)
            }
            _ if self.eat_prefix("<") => self.row()?,
            _ => return self.unexpected("a type"),
        };
        Ok(Type { kind, span: self.since(start) })
    }

    fn row(&mut self) -> Parse<TypeKind> {
        let mut labels = Vec::new();
        while !self.eat_prefix(">") {
            if self.eat("|") {
                let tail = self.ty()?;
                self.expect(">")?;
                return Ok(TypeKind::Row(labels, Some(Box::new(tail))));
            }
            if !labels.is_empty() && !self.eat(",") {
                return self.unexpected("`,`, `|` or `>`");
            }
            labels.push(self.ty()?);
        }
        Ok(TypeKind::Row(labels, None))
    }

    /// `<a, b :: K>`, if it is there.
    pub(super) fn type_binders(&mut self) -> Parse<Vec<TypeBinder>> {
        if !self.eat_prefix("<") {
            return Ok(Vec::new());
        }
        self.separated(">", |parser| {
            let (name, span) = parser.identifier("a type variable")?;
            Ok(TypeBinder { name: name.stem, span, kind: if parser.eat("::") { Some(parser.kind()?) } else { None } })
        })
    }

    pub(super) fn kind(&mut self) -> Parse<Kind> {
        self.note(self.span(), Role::Opening);
        self.nested(|parser| {
            let mut parameters = match parser.peek_name() {
                Some(name) => vec![Kind::Named(name.stem, parser.advance())],
                None if parser.eat("(") => parser.separated(")", Self::kind)?,
                None => return parser.unexpected("a kind"),
            };
            if parameters.len() == 1 && !parser.at("->") {
                return Ok(parameters.remove(0));
            }
            parser.expect("->")?;
            Ok(Kind::Arrow(parameters, Box::new(parser.kind()?)))
        })
    }
}
