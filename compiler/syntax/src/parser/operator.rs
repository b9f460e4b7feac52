//! Infix and prefix operators, by precedence climbing.

use super::{Parse, Parser};
use crate::ast::*;
use crate::token::{Token, TokenKind};
use crate::{Diagnostic, Name, Role, Span, Symbol};

const UNDECLARED: Fixity = Fixity { precedence: 50, associativity: Associativity::Left };

impl Parser<'_> {
    pub(super) fn operator_expression(&mut self) -> Parse<Expr> {
        let first = self.prefixed()?;
        let left = self.climb(first, 0)?;
        if !self.eat(":=") {
            return Ok(left);
        }
        let value = self.block_or_expression()?;
        Ok(Expr { span: self.since(left.span), kind: ExprKind::Assign(Box::new(left), Box::new(value)) })
    }

    /// In `n-1` and `f(x)-1` the lexer sees a negative number, but only subtraction makes sense.
    fn at_attached_negative_number(&self) -> bool {
        self.token().has_sign && self.tokens[self.position - 1].span.end == self.span().start
    }

    fn peek_operator(&self) -> Option<(Symbol, Fixity)> {
        let operator = match self.token().kind {
            TokenKind::Operator(operator) if operator != "!" && operator != "~" => operator,
            _ if self.at_attached_negative_number() => Symbol::new("-"),
            _ => return None,
        };
        Some((operator, self.fixities.get(&operator).copied().unwrap_or(UNDECLARED)))
    }

    fn take_operator(&mut self) -> Span {
        let mut token = Token { has_sign: false, ..self.token().clone() };
        let TokenKind::Literal(literal) = &mut token.kind else { return self.advance() };
        match &mut **literal {
            Literal::Int(number) => *number = -&*number,
            Literal::Float(number) => *number = -*number,
            _ => {}
        }
        let sign = Span { end: token.span.start + 1, ..token.span };
        token.span.start += 1;
        self.cut(token);
        sign
    }

    /// Extends `left` with all operators of at least the given precedence.
    fn climb(&mut self, mut left: Expr, least: u32) -> Parse<Expr> {
        while let Some((operator, fixity)) = self.peek_operator().filter(|(_, fixity)| fixity.precedence >= least) {
            self.deepen()?;
            let operator_span = self.take_operator();
            self.note(operator_span, Role::Infix);
            let mut right = self.prefixed()?;
            while let Some((next, following)) = self.peek_operator() {
                if following.precedence > fixity.precedence {
                    right = self.climb(right, fixity.precedence + 1)?;
                } else if following.precedence < fixity.precedence {
                    break;
                } else if fixity.associativity == Associativity::None || following.associativity == Associativity::None
                {
                    let message = format!("`{operator}` and `{next}` cannot be chained: add parentheses");
                    return Err(Diagnostic::new(self.span(), message));
                } else if fixity.associativity == Associativity::Right {
                    right = self.climb(right, fixity.precedence)?;
                } else {
                    break;
                }
            }
            let span = left.span.to(right.span);
            left = Expr::call(Expr::name(operator.into(), operator_span), [left, right], span);
        }
        Ok(left)
    }

    fn prefixed(&mut self) -> Parse<Expr> {
        let start = self.span();
        let operator = match () {
            () if self.eat_prefix("!") => "!",
            () if self.eat_prefix("~") || self.eat("-") => "~",
            () => return self.operand(),
        };
        self.note(start, Role::Prefix);
        let operand = self.nested(Self::prefixed)?;
        Ok(Expr::call(Expr::name(Name::plain(operator), start), [operand], self.since(start)))
    }
}
