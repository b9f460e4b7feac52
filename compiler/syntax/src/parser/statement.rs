//! Blocks and their statements.

use super::expression::with_last_argument;
use super::{ELEMENTS_PER_STATEMENT, Parse, Parser};
use crate::Span;
use crate::ast::*;
use crate::token::TokenKind;

/// A statement, or a `with` that has yet to be given the rest of its block.
pub(super) enum Line {
    Statement(Statement),
    With(Option<Parameter>, Expr),
}

fn apply_with(parameter: Option<Parameter>, function: Expr, rest: Expr) -> Expr {
    with_last_argument(function, Expr::lambda(parameter.into_iter().collect(), rest))
}

pub(super) fn block_of(lines: Vec<Line>, span: Span) -> Expr {
    let block = |mut reversed: Vec<Statement>, span: Span| {
        reversed.reverse();
        Expr { kind: ExprKind::Block(reversed), span }
    };
    let mut reversed = Vec::new();
    for line in lines.into_iter().rev() {
        match line {
            Line::Statement(statement) => reversed.push(statement),
            Line::With(parameter, function) => {
                let rest = block(std::mem::take(&mut reversed), Span { start: function.span.end, ..span });
                reversed.push(Statement::Expr(apply_with(parameter, function, rest)));
            }
        }
    }
    block(reversed, span)
}

impl Parser<'_> {
    pub(super) fn block(&mut self) -> Parse<Expr> {
        let start = self.span();
        let line = |parser: &mut Self| {
            parser.lengthen(ELEMENTS_PER_STATEMENT)?;
            Ok(parser.statement_or_error(Self::line)?.unwrap_or_else(|error| Line::Statement(Statement::Expr(error))))
        };
        let lines = self.nested(|parser| parser.braced(line))?;
        Ok(block_of(lines, self.since(start)))
    }

    fn at_local_function(&self) -> bool {
        let is_modifier =
            |word: &&str| self.at(word) && ["fun", "tail", "fip", "fbip"].iter().any(|next| self.ahead(1).is(next));
        let has_budget = self.at_any(&["fip", "fbip"]) && self.ahead(1).is("(") && self.ahead(4).is("fun");
        (self.at("fun") && !self.ahead(1).is("("))
            || has_budget
            || ["inline", "noinline", "tail", "fip", "fbip"].iter().any(is_modifier)
    }

    pub(super) fn line(&mut self) -> Parse<Line> {
        let start = self.span();
        let statement = if self.at_any(&["with", "val"]) {
            let binding = self.binding()?;
            if !self.eat("in") {
                return Ok(binding);
            }
            Statement::Expr(self.scope_of(binding, start)?)
        } else if self.eat("var") {
            let ((name, span), ty) = (self.defined_name("the name of a variable")?, self.annotation()?);
            if !self.eat("=") {
                self.expect(":=")?;
            }
            Statement::Var { name, span, ty, value: self.block_or_expression()? }
        } else if self.at_local_function() {
            let (_, marks) = self.function_modifiers()?;
            self.expect("fun")?;
            let (wildcards, (name, span)) = (self.some_binders()?, self.defined_name("the name of a function")?);
            Statement::Fun { name, span, function: Function { marks, ..self.function_with(wildcards)? } }
        } else {
            Statement::Expr(self.block_or_expression()?)
        };
        Ok(Line::Statement(statement))
    }

    /// `val .. in ..` or `with .. in ..`.
    pub(super) fn binding_expression(&mut self) -> Parse<Expr> {
        let start = self.span();
        let binding = self.binding()?;
        self.expect("in")?;
        self.scope_of(binding, start)
    }

    fn scope_of(&mut self, binding: Line, start: Span) -> Parse<Expr> {
        let body = Line::Statement(Statement::Expr(self.block_or_expression()?));
        Ok(block_of(vec![binding, body], self.since(start)))
    }

    fn binding(&mut self) -> Parse<Line> {
        if self.eat("val") {
            let pattern = self.annotated_pattern()?;
            self.expect("=")?;
            return Ok(Line::Statement(Statement::Val(pattern, self.abbreviated(Self::block_or_expression)?)));
        }
        self.advance();
        self.deepen()?;
        let parameter = self.with_parameter();
        let function = if self.at_bare_clauses() { self.handler_expression()? } else { self.expression()? };
        Ok(Line::With(parameter, function))
    }

    /// The `x <-` of a `with`, if it has one.
    fn with_parameter(&mut self) -> Option<Parameter> {
        let start = self.position;
        if matches!(self.token().kind, TokenKind::Name(_) | TokenKind::Wildcard(_) | TokenKind::Reserved("("))
            && let Ok(pattern) = self.pattern()
            && let Ok(ty) = self.annotation()
            && (self.eat("<-") || self.eat("="))
        {
            return Some(Parameter::plain(pattern, ty));
        }
        (self.position, self.remainder) = (start, None);
        None
    }
}
