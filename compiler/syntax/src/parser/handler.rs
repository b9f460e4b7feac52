//! Handlers and their clauses.

use super::{Parse, Parser};
use crate::ast::*;
use crate::token::TokenKind;
use crate::{Diagnostic, Span};

/// Names that earlier versions of Koka had for the sorts of operation.
const FORMER_SORTS: [(&str, OperationSort); 5] = [
    ("control", OperationSort::Control),
    ("rcontrol", OperationSort::Raw),
    ("rawctl", OperationSort::Raw),
    ("except", OperationSort::Final),
    ("brk", OperationSort::Final),
];

fn thunk(body: Expr) -> Function {
    Function::plain(Vec::new(), body.span, body)
}

impl Parser<'_> {
    fn former_sort(&self) -> Option<OperationSort> {
        let is_before_name = matches!(self.ahead(1).kind, TokenKind::Name(_));
        FORMER_SORTS.iter().find(|(word, _)| is_before_name && self.at(word)).map(|(_, sort)| *sort)
    }

    pub(super) fn at_operation_sort(&self) -> bool {
        self.at_any(&["val", "fun", "ctl", "final", "raw"]) || self.former_sort().is_some()
    }

    pub(super) fn operation_sort(&mut self) -> Parse<Option<OperationSort>> {
        if let Some(sort) = self.former_sort() {
            self.advance();
            return Ok(Some(sort));
        }
        Ok(Some(match () {
            () if self.eat("val") => OperationSort::Value,
            () if self.eat("fun") => OperationSort::Function,
            () if self.eat("ctl") => OperationSort::Control,
            () if self.eat("final") => self.expect("ctl").map(|()| OperationSort::Final)?,
            () if self.eat("raw") => self.expect("ctl").map(|()| OperationSort::Raw)?,
            () => return Ok(None),
        }))
    }

    pub(super) fn at_handler(&self) -> bool {
        let is_keyword = |count: usize| self.ahead(count).is("handler") || self.ahead(count).is("handle");
        self.at_any(&["handler", "handle", "named", "override"])
            || (self.at_any(&["shallow", "scoped"]) && is_keyword(1))
    }

    /// After `with`, clauses need no `handler` before them.
    pub(super) fn at_bare_clauses(&self) -> bool {
        self.at_operation_sort() || self.at_any(&["{", "return", "<"])
    }

    fn handler_modifiers(&mut self, handler: &mut Handler) {
        loop {
            match () {
                () if self.eat("named") => handler.is_named = true,
                () if self.eat("override") => handler.is_override = true,
                () if self.eat("shallow") => handler.is_shallow = true,
                () if self.eat("scoped") => {}
                () => return,
            }
        }
    }

    pub(super) fn handler_expression(&mut self) -> Parse<Expr> {
        let start = self.span();
        let mut handler = Handler::default();
        self.handler_modifiers(&mut handler);
        let takes_action = self.eat("handle");
        if takes_action || self.eat("handler") {
            self.handler_modifiers(&mut handler);
        }
        if self.eat("<") {
            handler.label = Some(self.ty()?);
            self.expect(">")?;
            self.eat("scoped");
        }
        let mut arguments = Vec::new();
        if takes_action {
            arguments.push(if self.eat("(") { self.parenthesized_action()? } else { self.head_expression()? });
        }
        if self.eat("(") {
            let mut parameter = self.parameter()?;
            self.expect(")")?;
            arguments.splice(0..0, parameter.default.take().filter(|_| takes_action));
            handler.parameter = Some(parameter);
        }
        if self.at("{") {
            self.braced(|parser| parser.clause(&mut handler))?;
        } else if handler.label.is_none() || self.require_end_of_item().is_err() {
            self.clause(&mut handler)?;
        }
        let handler = Expr { kind: ExprKind::Handler(Box::new(handler)), span: start };
        if !takes_action {
            return Ok(handler);
        }
        let call = Expr::call(handler, arguments, self.since(start));
        Ok(Expr { span: call.span, kind: ExprKind::Parenthesized(Box::new(call)) })
    }

    fn parenthesized_action(&mut self) -> Parse<Expr> {
        let action = self.with_trailing_lambdas(true, Self::expression)?;
        self.expect(")").map(|()| action)
    }

    fn clause(&mut self, handler: &mut Handler) -> Parse<()> {
        let start = self.span();
        if self.eat("return") {
            let function = if self.at("(") { self.function()? } else { self.bare_return_clause()? };
            return set_once(&mut handler.on_return, function, "return", start);
        }
        if self.eat("finally") {
            let function = if self.at("(") { self.function()? } else { thunk(self.block_or_expression()?) };
            return set_once(&mut handler.finally, function, "finally", start);
        }
        if self.eat("initially") {
            let function = if self.at("(") { self.function()? } else { thunk(self.block_or_expression()?) };
            return set_once(&mut handler.initially, function, "initially", start);
        }
        let sort = self.operation_sort()?;
        let (name, span) = self.identifier("a clause of the handler")?;
        let function = if sort == Some(OperationSort::Value) {
            let result = self.annotation()?.map(|value| ResultType { effect: None, value });
            self.expect("=")?;
            Function { result, ..thunk(self.block_or_expression()?) }
        } else if self.eat("->") || (sort.is_some() && self.at("{")) {
            thunk(self.block_or_expression()?)
        } else {
            self.function()?
        };
        handler.clauses.push(Clause { name, span, sort, function });
        Ok(())
    }

    /// `return x -> e`.
    fn bare_return_clause(&mut self) -> Parse<Function> {
        let parameter = Parameter::plain(self.pattern()?, None);
        self.eat("->");
        Ok(Function { parameters: vec![parameter], ..thunk(self.block_or_expression()?) })
    }
}

fn set_once(slot: &mut Option<Function>, function: Function, word: &str, span: Span) -> Parse<()> {
    match slot.replace(function) {
        Some(_) => Err(Diagnostic::new(span, format!("this handler already has a `{word}` clause"))),
        None => Ok(()),
    }
}
