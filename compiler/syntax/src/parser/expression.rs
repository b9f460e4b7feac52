//! Expressions other than operators and handlers.

use super::pattern::tuple_pattern;
use super::types::tuple_name;
use super::{ELEMENTS_PER_STATEMENT, Parse, Parser};
use crate::ast::*;
use crate::token::TokenKind;
use crate::{Name, Role, Span};

/// Adds a last argument to a call, or else makes a call of `function`.
pub(super) fn with_last_argument(mut function: Expr, value: Expr) -> Expr {
    let span = function.span.to(value.span);
    match function.kind {
        ExprKind::Apply(_, ref mut arguments) => {
            arguments.push(Argument { name: None, value });
            Expr { span, ..function }
        }
        ExprKind::Applier(left, right) => Expr::call(*left, [*right, value], span),
        _ => Expr::call(function, [value], span),
    }
}

impl Parser<'_> {
    /// An expression, in which a block is a function without parameters.
    pub(super) fn expression(&mut self) -> Parse<Expr> {
        self.nested(|parser| {
            let start = parser.span();
            if parser.at_any(&["with", "val"]) {
                return parser.binding_expression();
            }
            if !parser.eat("return") {
                return parser.operator_expression();
            }
            let value = Box::new(parser.block_or_expression()?);
            Ok(Expr { kind: ExprKind::Return(value), span: parser.since(start) })
        })
    }

    /// An expression, in which a block is its statements.
    pub(super) fn block_or_expression(&mut self) -> Parse<Expr> {
        if self.at("{") { self.block() } else { self.expression() }
    }

    pub(super) fn head_expression(&mut self) -> Parse<Expr> {
        self.with_trailing_lambdas(false, Self::expression)
    }

    /// Everything of a function after its name.
    pub(super) fn function(&mut self) -> Parse<Function> {
        let (type_parameters, opening, parameters) = (self.type_binders()?, self.span(), self.parameters()?);
        let head = self.since(opening);
        let result = if self.eat_prefix(":") { Some(self.result_type()?) } else { None };
        self.eat("->");
        let start = self.span();
        let body = self.block_or_expression().map_err(|error| match &result {
            Some(ResultType { effect: Some(_), .. }) if error.span == start => error.with_note(RESULT_TYPE_ADVICE),
            _ => error,
        })?;
        Ok(Function { type_parameters, parameters, head, result, body, marks: Vec::new() })
    }

    /// The `some<a>` that may follow `fun` or `fn`.
    pub(super) fn some_binders(&mut self) -> Parse<Vec<TypeBinder>> {
        if self.eat("some") { self.type_binders() } else { Ok(Vec::new()) }
    }

    /// A function in which these type variables are wildcards.
    pub(super) fn function_with(&mut self, wildcards: Vec<TypeBinder>) -> Parse<Function> {
        let outer = self.wildcards.len();
        self.wildcards.extend(wildcards.iter().map(|binder| binder.name));
        let function = self.function();
        self.wildcards.truncate(outer);
        function
    }

    fn at_lambda(&self) -> bool {
        self.at_any(&["fn", "{"]) || (self.at("fun") && self.ahead(1).is("("))
    }

    fn lambda(&mut self) -> Parse<Expr> {
        if self.at("{") {
            return Ok(Expr::lambda(Vec::new(), self.block()?));
        }
        let (start, wildcards) = (self.advance(), self.some_binders()?);
        let kind = ExprKind::Lambda(Box::new(self.function_with(wildcards)?));
        Ok(Expr { kind, span: self.since(start) })
    }

    pub(super) fn operand(&mut self) -> Parse<Expr> {
        if self.at("if") {
            return self.conditional();
        }
        if self.at("lazy") && self.ahead(1).is("match") {
            self.advance();
            return self.match_expression(Matching::Looks);
        }
        if self.at("match") {
            return self.match_expression(Matching::Evaluates);
        }
        let first = if self.at_lambda() { self.lambda()? } else { self.atom()? };
        self.nested(|parser| parser.suffixes(first))
    }

    fn suffixes(&mut self, mut expr: Expr) -> Parse<Expr> {
        let start = expr.span;
        loop {
            let bracket = self.span();
            if self.eat("(") {
                let arguments = self.separated(")", Self::argument)?;
                expr = Expr { kind: ExprKind::Apply(Box::new(expr), arguments), span: self.since(start) };
            } else if self.eat("[") {
                let indices = self.separated("]", Self::expression)?;
                let index = Expr::name(Name::plain("@index"), self.since(bracket));
                expr = Expr::call(index, std::iter::once(expr).chain(indices), self.since(start));
            } else if self.at(".") && self.ahead(1).is("(") {
                self.position += 2;
                expr = self.applier(expr)?;
            } else if self.eat(".") {
                let function = self.atom()?;
                let mut arguments = vec![Argument { name: None, value: expr }];
                if self.eat("(") {
                    arguments.extend(self.separated(")", Self::argument)?);
                }
                expr = Expr { kind: ExprKind::Apply(Box::new(function), arguments), span: self.since(start) };
            } else if self.at_trailing_lambda(&expr) {
                expr = with_last_argument(expr, self.lambda()?);
            } else {
                return Ok(expr);
            }
            self.deepen()?;
        }
    }

    /// In the head of an `if` or a `match` a block is no argument, and nor is the `fn` of `if (c) fn(x) ..`.
    fn at_trailing_lambda(&self, callee: &Expr) -> bool {
        match self.takes_trailing_lambdas {
            true => self.at_lambda(),
            false => self.at("fn") && !matches!(callee.kind, ExprKind::Parenthesized(_)),
        }
    }

    /// What follows `left.(`.
    fn applier(&mut self, left: Expr) -> Parse<Expr> {
        let (start, mut arguments) = (left.span, self.separated(")", Self::argument)?);
        let kind = match arguments.as_slice() {
            [Argument { name: None, .. }] if self.eat("(") => {
                let function = std::mem::replace(&mut arguments[0].value, left);
                arguments.extend(self.separated(")", Self::argument)?);
                ExprKind::Apply(Box::new(function), arguments)
            }
            [Argument { name: None, .. }] => ExprKind::Applier(Box::new(left), Box::new(arguments.remove(0).value)),
            _ => ExprKind::Apply(Box::new(left), arguments),
        };
        Ok(Expr { kind, span: self.since(start) })
    }

    fn argument(&mut self) -> Parse<Argument> {
        Ok(Argument { name: self.label("="), value: self.abbreviated(Self::annotated_expression)? })
    }

    fn annotated_expression(&mut self) -> Parse<Expr> {
        let expr = self.expression()?;
        let Some(ty) = self.annotation()? else { return Ok(expr) };
        Ok(Expr { span: self.since(expr.span), kind: ExprKind::Annotated(Box::new(expr), Box::new(ty)) })
    }

    /// `ctx` is an ordinary name unless a constructor or a hole follows it.
    fn at_context(&self) -> bool {
        self.at("ctx")
            && match self.ahead(1).kind {
                TokenKind::Name(name) => name.is_constructor() || name.stem == "hole",
                TokenKind::Wildcard(_) => true,
                TokenKind::Reserved("(" | "[") => self.ahead(1).span.start > self.span().end,
                _ => false,
            }
    }

    fn atom(&mut self) -> Parse<Expr> {
        let start = self.span();
        self.note(start, Role::Opening);
        let kind = if self.at_handler() {
            return self.handler_expression();
        } else if self.at("mask") || (self.at("inject") && self.ahead(1).is("<")) {
            self.advance();
            let behind = self.eat("behind");
            self.expect("<")?;
            let mut labels = vec![self.ty()?];
            while self.eat(",") {
                self.deepen()?;
                labels.push(self.ty()?);
            }
            self.expect(">")?;
            let mask = masks(labels, behind, self.since(start));
            // Even the head of an `if` or a `match` gives a mask its action.
            let takes_action = !self.takes_trailing_lambdas && self.at_lambda();
            return Ok(if takes_action { with_last_argument(mask, self.lambda()?) } else { mask });
        } else if self.at_context() {
            self.advance();
            let outer = std::mem::replace(&mut self.in_context, true);
            let constructor = self.atom()?;
            let arguments = if self.eat("(") { Some(self.separated(")", Self::argument)?) } else { None };
            self.in_context = outer;
            ExprKind::Context(Box::new(match arguments {
                Some(arguments) => {
                    Expr { kind: ExprKind::Apply(Box::new(constructor), arguments), span: self.since(start) }
                }
                None => constructor,
            }))
        } else if self.eat("(") {
            let components = self.separated(")", Self::annotated_expression)?;
            return tuple(components, self.since(start));
        } else if self.eat("[") {
            ExprKind::List(
                self.separated("]", |parser| parser.lengthen(1).and_then(|()| parser.annotated_expression()))?,
            )
        } else {
            let kind = match &self.token().kind {
                TokenKind::Name(name) => ExprKind::Name(*name),
                TokenKind::Wildcard(_) => ExprKind::Hole,
                TokenKind::Literal(literal) => ExprKind::Literal((**literal).clone()),
                _ => return self.unexpected("an expression"),
            };
            self.placeholders += usize::from(matches!(kind, ExprKind::Hole) && !self.in_context);
            self.advance();
            kind
        };
        Ok(Expr { kind, span: self.since(start) })
    }

    fn conditional(&mut self) -> Parse<Expr> {
        let start = self.advance();
        let is_parenthesized = self.at("(");
        let condition = self.head_expression()?;
        if !self.eat("then") && !self.at("return") && !is_parenthesized {
            return self.unexpected("`then`");
        }
        let consequent = self.block_or_expression()?;
        let alternative = match () {
            () if self.at("elif") => Some(Box::new(self.nested(Self::conditional)?)),
            () if self.eat("else") => Some(Box::new(self.block_or_expression()?)),
            () => None,
        };
        Ok(Expr { kind: ExprKind::If(Box::new(condition), Box::new(consequent), alternative), span: self.since(start) })
    }

    fn match_expression(&mut self, matching: Matching) -> Parse<Expr> {
        let start = self.advance();
        let scrutinee = self.head_expression()?;
        if !self.at("{") {
            return self.unexpected("the cases of the match, indented");
        }
        let arms = self.braced(Self::arm)?;
        Ok(Expr { kind: ExprKind::Match(Box::new(scrutinee), arms, matching), span: self.since(start) })
    }

    fn arm(&mut self) -> Parse<Arm> {
        let start = self.span();
        let mut patterns = vec![self.pattern()?];
        while self.eat(",") {
            patterns.push(self.pattern()?);
        }
        let pattern = tuple_pattern(patterns, self.since(start))?;
        let mut guards = Vec::new();
        self.lengthen(ELEMENTS_PER_STATEMENT)?;
        while self.eat("|") {
            self.lengthen(ELEMENTS_PER_STATEMENT * guards.len().min(1))?;
            let condition = Some(self.head_expression()?).filter(|condition| !matches!(condition.kind, ExprKind::Hole));
            guards.push((condition, self.arm_body()?));
        }
        if guards.is_empty() {
            guards.push((None, self.arm_body()?));
        }
        Ok(Arm { pattern, guards })
    }

    fn arm_body(&mut self) -> Parse<Expr> {
        self.note(self.span(), Role::Arm);
        if !self.at("{") || self.token().is_inserted() {
            self.expect("->")?;
        }
        self.block_or_expression()
    }
}

/// `mask<a,b>` is `fn(action) mask<a> { mask<b>(action) }`.
fn masks(mut labels: Vec<Type>, behind: bool, span: Span) -> Expr {
    let mask = |label: Type| Expr { kind: ExprKind::Mask { label: Box::new(label), behind }, span };
    let innermost = mask(labels.pop().expect("a mask has a label"));
    if labels.is_empty() {
        return innermost;
    }
    let action = Name::plain("@action");
    let body = labels.into_iter().rfold(Expr::call(innermost, [Expr::name(action, span)], span), |inner, label| {
        Expr::call(mask(label), [Expr::lambda(Vec::new(), inner)], span)
    });
    Expr::lambda(vec![Parameter::plain(Pattern { kind: PatternKind::Bind(action, None), span }, None)], body)
}

fn tuple(mut components: Vec<Expr>, span: Span) -> Parse<Expr> {
    Ok(match components.len() {
        0 => Expr::name(tuple_name(0, true, span)?, span),
        1 => Expr { kind: ExprKind::Parenthesized(Box::new(components.remove(0))), span },
        count => Expr::call(Expr::name(tuple_name(count, true, span)?, span), components, span),
    })
}
