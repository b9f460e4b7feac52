//! The core as indented text.

use std::fmt::{self, Write};

use rustc_hash::FxHashMap;

use crate::types::{Type, TypePrinter, TypeVar};
use crate::*;

impl fmt::Display for Program {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.definitions.iter().try_for_each(|definition| writeln!(formatter, "{definition}\n"))
    }
}

impl fmt::Display for Definition {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let mut printer = Printer::default();
        printer.indented(&self.body);
        write!(formatter, "def {} : {} ={}", self.global.name, self.global.ty, printer.text)
    }
}

/// The start of a term, for an error message.
pub(crate) struct Excerpt<'expr>(pub &'expr Expr);

impl fmt::Display for Excerpt<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let mut printer = Printer::default();
        printer.expr(self.0);
        write!(formatter, "`{}`", printer.text.chars().take(300).collect::<String>())
    }
}

#[derive(Default)]
struct Printer {
    text: String,
    depth: usize,
    types: TypePrinter,
    names: FxHashMap<Var, String>,
    namesakes: FxHashMap<&'static str, usize>,
}

impl Printer {
    fn put(&mut self, text: impl fmt::Display) -> &mut Self {
        write!(self.text, "{text}").expect("a string takes any text");
        self
    }

    fn line(&mut self) -> &mut Self {
        let indentation = "  ".repeat(self.depth);
        self.put("\n").put(indentation)
    }

    fn indented(&mut self, expr: &Expr) -> &mut Self {
        self.depth += 1;
        self.line().expr(expr);
        self.depth -= 1;
        self
    }

    /// On the same line, unless it takes several.
    fn part(&mut self, expr: &Expr) -> &mut Self {
        match expr {
            Expr::Let(..) | Expr::LetRec(..) | Expr::Mutable(..) | Expr::Join(_) | Expr::Case(_) | Expr::Handle(_) => {
                self.indented(expr)
            }
            _ => self.expr(expr),
        }
    }

    fn ty(&mut self, ty: &Type) -> &mut Self {
        let text = self.types.print(ty);
        self.put(text)
    }

    fn var(&mut self, var: &Var) -> &mut Self {
        let name = self.names.entry(var.clone()).or_insert_with(|| {
            let earlier = self.namesakes.entry(var.name.as_str()).and_modify(|count| *count += 1).or_default();
            if *earlier == 0 { var.name.to_string() } else { format!("{}.{earlier}", var.name) }
        });
        self.text.push_str(name);
        self
    }

    fn binder(&mut self, var: &Var) -> &mut Self {
        self.var(var).put(" : ").ty(&var.ty)
    }

    fn list<T>(
        &mut self,
        brackets: &str,
        items: &[T],
        print: for<'a> fn(&'a mut Self, &T) -> &'a mut Self,
    ) -> &mut Self {
        self.put(&brackets[..1]);
        for (index, item) in items.iter().enumerate() {
            print(self.put(if index == 0 { "" } else { ", " }), item);
        }
        self.put(&brackets[1..])
    }

    fn type_binders(&mut self, variables: &[TypeVar]) -> &mut Self {
        if variables.is_empty() {
            self
        } else {
            self.list("<>", variables, |printer, each| printer.ty(&(*each).into()))
        }
    }

    fn arguments(&mut self, arguments: &[Expr]) -> &mut Self {
        self.list("()", arguments, Self::part)
    }

    fn expr(&mut self, expr: &Expr) -> &mut Self {
        match expr {
            Expr::Var(var) => self.var(var),
            Expr::Global(global) => self.put(global.name),
            Expr::Literal(Literal::Int(number)) => self.put(number),
            Expr::Literal(Literal::Float(number)) => self.put(format_args!("{number:?}")),
            Expr::Literal(Literal::Char(character)) => self.put(format_args!("{character:?}")),
            Expr::Literal(Literal::String(text)) => self.put(format_args!("{text:?}")),
            Expr::Lambda(lambda) => {
                self.put("fn").list("()", &lambda.parameters, Self::binder);
                self.put(" : ").ty(&lambda.effect).put(" ").ty(&lambda.result).indented(&lambda.body)
            }
            Expr::Apply(function, arguments, _) if function.as_lambda().is_some() => {
                self.put("(").part(function).put(")").arguments(arguments)
            }
            Expr::Apply(function, arguments, _) => self.part(function).arguments(arguments),
            Expr::TypeLambda(variables, body) => self.put("forall").type_binders(variables).put(" ").part(body),
            Expr::TypeApply(function, types) => self.part(function).list("[]", types, Self::ty),
            Expr::Open(function, effect) => self.put("open[").ty(effect).put("](").part(function).put(")"),
            Expr::Let(var, value, body) => self.put("val ").binder(var).put(" = ").part(value).line().expr(body),
            Expr::LetRec(functions, body) => {
                for (var, function) in functions {
                    self.put("rec ").var(var).put(" = ").part(function).line();
                }
                self.expr(body)
            }
            Expr::Construct(construct) if construct.fields.is_empty() => self.put(construct.constructor.name),
            Expr::Construct(construct) => self.put(construct.constructor.name).arguments(&construct.fields),
            Expr::Case(case) => self.case(case),
            Expr::Join(join) => {
                self.put("join ").var(&join.label).list("()", &join.parameters, Self::binder);
                self.indented(&join.body).line().expr(&join.scope)
            }
            Expr::Jump(label, arguments, _) => self.put("jump ").var(label).arguments(arguments),
            Expr::Primitive(primitive, arguments, ..) => self.put("#").put(primitive).arguments(arguments),
            Expr::Mutable(var, value, body) => {
                self.put("var ").var(var).put(" : ").ty(var.content_type()).put(" := ").part(value).line().expr(body)
            }
            Expr::Read(var) => self.put("!").var(var),
            Expr::Write(var, value) => self.var(var).put(" := ").part(value),
            Expr::Handle(handler) => self.handler(handler),
            Expr::Perform(perform) => {
                self.put("perform ");
                if let Some((name, _)) = &perform.instance {
                    self.part(name).put(".");
                }
                self.put(perform.effect.operations[perform.operation].name).arguments(&perform.arguments)
            }
            Expr::Mask(mask) => self
                .put(if mask.behind { "mask behind<" } else { "mask<" })
                .ty(&mask.label)
                .put(">")
                .indented(&mask.body),
            Expr::Exit(value, _) => self.put("exit ").part(value),
        }
    }

    fn case(&mut self, case: &Case) -> &mut Self {
        self.put("match ").part(&case.scrutinee).depth += 1;
        for alternative in &case.alternatives {
            match &alternative.test {
                Test::Constructor(constructor) => {
                    self.line().put(constructor.name).type_binders(&alternative.existentials)
                }
                Test::Scalar(number) => self.line().put(number),
            };
            if !alternative.fields.is_empty() {
                self.list("()", &alternative.fields, Self::var);
            }
            self.put(" -> ").part(&alternative.body);
        }
        if let Some(default) = &case.default {
            self.line().put("_ -> ").part(default);
        }
        self.depth -= 1;
        self
    }

    fn handler(&mut self, handler: &Handler) -> &mut Self {
        self.put(if handler.is_shallow { "shallow handle<" } else { "handle<" }).ty(&handler.label).put(">");
        if let Some(instance) = &handler.instance {
            self.put(" as ").var(instance);
        }
        self.indented(&handler.action).line().put("with").depth += 1;
        if let Some((var, body)) = &handler.on_return {
            self.line().put("return(").binder(var).put(")").indented(body);
        }
        for (clause, operation) in handler.clauses.iter().zip(&handler.effect.operations) {
            match &clause.kind {
                ClauseKind::InPlace => self.line().put("in place "),
                ClauseKind::Capturing { resume, .. } => self.line().put("capturing ").var(resume).put(" at "),
            };
            self.put(operation.name).type_binders(&clause.type_parameters);
            self.list("()", &clause.parameters, Self::binder).indented(&clause.body);
        }
        self.depth -= 1;
        self
    }
}
