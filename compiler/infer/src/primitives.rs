//! The calls into the runtime that the starts of programs make.

use tancho_core::types::{Type, builtin};
use tancho_core::{Definition, Expr, Global, GlobalName, Inlining, Primitive, Var};
use tancho_syntax::{Name, Symbol};

pub(crate) fn runtime(name: &str, arguments: Vec<Expr>, result: Type) -> Expr {
    Expr::primitive(Primitive::Runtime(Symbol::new(name)), arguments, result)
}

pub(crate) fn fail(message: &str) -> Expr {
    runtime("console/fail", vec![Expr::string(message)], builtin::unit())
}

pub(crate) fn print_line(text: Expr) -> Expr {
    runtime("console/print-line", vec![text], builtin::unit())
}

/// The optimizer must assume that this looks at the value.
pub(crate) fn used(value: Expr) -> Expr {
    runtime("tools/use", vec![value], builtin::unit())
}

pub(crate) fn measure_again() -> Expr {
    runtime("tools/measure-again", Vec::new(), builtin::bool())
}

/// What the runtime calls a value that it keeps between the entries of a REPL.
pub(crate) fn key(name: GlobalName) -> String {
    format!("{} {}", name.module, name.name)
}

pub(crate) fn keep(name: GlobalName, value: Expr) -> Expr {
    keep_as(&key(name), value)
}

pub(crate) fn keep_as(key: &str, value: Expr) -> Expr {
    runtime("tools/keep", vec![Expr::string(key), value], builtin::unit())
}

pub(crate) fn read_kept(global: &Global) -> Expr {
    runtime("tools/read-kept", vec![Expr::string(&key(global.name))], global.ty.clone())
}

/// Each of `steps` gives `()`.
pub(crate) fn sequence(steps: impl Iterator<Item = Expr>, last: Expr) -> Expr {
    Expr::bind_all(steps.map(|step| (Var::named("_", builtin::unit()), step)).collect(), last)
}

pub(crate) fn start(module: Symbol, body: Expr) -> Definition {
    let global = Global { name: GlobalName { module, name: Name::plain("@start:") }, ty: body.ty() };
    Definition { global, inlining: Inlining::Never, body }
}

/// The start of a program that reaches these definitions, and calls none.
pub(crate) fn start_reaching(module: Symbol, globals: impl Iterator<Item = Global>) -> Definition {
    let body = sequence(globals.map(|global| used(Expr::Global(global))), Expr::unit());
    start(module, Expr::lambda(Vec::new(), builtin::total(), builtin::unit(), body))
}
