//! `tancho explain`: how each function and clause of a file is compiled, and what that costs.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use tancho_core::types::{Type, TypePrinter};
use tancho_core::{Expr, GlobalName, Program};
use tancho_cps::explain::{self, ClauseUse, Explanation, Function, Need, Reason, Resumption, Users};

use crate::arguments::{CompileOptions, Input};
use crate::diagnostics::{self, Status, internal_error, print};
use crate::pipeline::{self, Timings};

const OPTIONS: CompileOptions = CompileOptions { optimize: 1, verify: false, stress_collector: false };

pub fn show(input: &Input) -> Status {
    let (workspace, root) = pipeline::open(input)?;
    let report = |reports: Vec<_>| diagnostics::report(workspace, &reports);
    let mut survey = workspace.survey(root).map_err(report)?;
    // A program whose `main` cannot run is taken as a module.
    let program = workspace.link(root).ok();
    let users = if program.is_some() { Users::Known } else { Users::Unknown(&survey.effects) };
    let names: Vec<GlobalName> = survey.definitions.iter().map(|(name, _)| *name).collect();
    let module = names.first().map_or("", |name| name.module.as_str());
    let compiled = match program {
        Some(program) => compile(program, module, users, |_| true)?,
        None => compile(survey.program.clone(), module, users, |function| {
            names.iter().any(|name| is_part(function, *name))
        })?,
    };
    tancho_optimize::prepare(&mut survey.program);
    let explanations = explain::explain(&survey.program, &names, users);
    let mut text = listing(&survey.definitions, &explanations);
    text += &shares(&explanations.iter().filter_map(|each| each.function.as_ref()).collect::<Vec<&Function>>());
    let Compiled { needed, duplicated, savings } = compiled;
    let whose = if matches!(users, Users::Known) { "the program's" } else { "the module's" };
    print(format_args!(
        "{text}{savings}Duplication adds {duplicated} bytes to {whose} {needed} bytes of code ({}).\n",
        percentage(duplicated, needed)
    ))
}

fn listing(definitions: &[(GlobalName, usize)], explanations: &[Explanation]) -> String {
    let width = definitions.iter().map(|(name, _)| name.name.to_string().len()).max().unwrap_or(0);
    let digits = definitions.iter().map(|(_, line)| line.to_string().len()).max().unwrap_or(0);
    let mut text = String::new();
    for ((name, line), Explanation { function, clauses }) in definitions.iter().zip(explanations) {
        let (kind, reason) = match function {
            Some(function) => verdict(&function.reason),
            None if clauses.is_empty() => continue,
            None => ("value", "it is computed once".to_owned()),
        };
        // Writing to a string cannot fail.
        let _ = writeln!(text, "{line:>digits$}  {:<width$}  {kind:<6}  {reason}", name.name.to_string());
        for ClauseUse { effect, operation, resumption } in clauses {
            let _ = writeln!(text, "{:digits$}    clause {operation} of {effect}: {}", "", describe(*resumption));
        }
    }
    if text.is_empty() { text } else { text + "\n" }
}

fn verdict(reason: &Reason) -> (&'static str, String) {
    let list = |labels: &[Type]| {
        let mut printer = TypePrinter::default();
        labels.iter().map(|label| format!("`{}`", printer.print(label))).collect::<Vec<String>>().join(" or ")
    };
    match reason {
        Reason::Total => ("direct", "it is total".to_owned()),
        Reason::NoOperations => ("direct", "its effects have no operations".to_owned()),
        Reason::InPlace(labels) => ("direct", format!("no clause for {} captures its continuation", list(labels))),
        Reason::NothingCaptures => ("direct", "no clause in the program captures its continuation".to_owned()),
        Reason::HarmlessBody => ("direct", "its type allows a capture, but its body reaches none".to_owned()),
        Reason::Captures(labels) => ("CPS", format!("a clause for {} may capture its continuation", list(labels))),
        Reason::NamedHandler => ("CPS", "a named handler, which shows in no type, may capture".to_owned()),
        Reason::Polymorphic => ("both", "its effect is polymorphic, so each caller picks one".to_owned()),
    }
}

fn describe(resumption: Resumption) -> &'static str {
    match resumption {
        Resumption::Last => "tail-resumptive, so it runs as a call",
        Resumption::Never => "never-resuming, so it unwinds to its handler",
        Resumption::Scoped => "scoped, so it captures a continuation that it only calls",
        Resumption::General => "general, so it captures a continuation that may outlive it",
    }
}

fn percentage(part: usize, whole: usize) -> String {
    format!("{:.0}%", 100.0 * part as f64 / whole.max(1) as f64)
}

fn shares(functions: &[&Function]) -> String {
    let share = |needs: &dyn Fn(&Function) -> bool| {
        let count = functions.iter().filter(|function| needs(function)).count();
        format!("{count} of {} ({})", functions.len(), percentage(count, functions.len()))
    };
    let line = |heading: &str, is_needed: fn(Need) -> bool| {
        let (with, without) = (share(&|each| is_needed(each.with_close)), share(&|each| is_needed(each.without_close)));
        format!("Functions in CPS, {heading}: {with} with CLOSE, {without} without.\n")
    };
    line("by their types alone", |need| need.by_type) + &line("by their bodies too", |need| need.by_body)
}

struct Compiled {
    /// Bytes of machine code.
    needed: usize,
    duplicated: usize,
    /// A line for each handler that is gone, and for each function that reuses cells.
    savings: String,
}

/// The name of translated code starts with that of its definition.
fn is_part(function: &str, definition: GlobalName) -> bool {
    let rest = function.strip_prefix(definition.module.as_str()).and_then(|rest| rest.strip_prefix('/'));
    rest.and_then(|rest| rest.strip_prefix(&definition.name.to_string()))
        .is_some_and(|rest| rest.starts_with([' ', '.']))
}

/// The line, the column and the effect of each handler that is written in a module, and that runs.
fn handlers(program: &Program, module: &str) -> BTreeSet<(u32, u32, String)> {
    let mut found = BTreeSet::new();
    for definition in &program.definitions {
        definition.body.for_each(&mut |expr| {
            if let Expr::Handle(handler) = expr
                && let Some(place) = handler.place.chain().first().filter(|place| place.origin.module == module)
                && !handler.is_vacant
            {
                found.insert((place.line, place.column, handler.effect.name.name.to_string()));
            }
        });
    }
    found
}

fn compile(program: Program, module: &str, users: Users, counts: impl Fn(&str) -> bool) -> Status<Compiled> {
    let written = handlers(&program, module);
    let program = pipeline::optimized(program, OPTIONS, &mut Timings::start())?;
    let found = tancho_cps::duplication(&program, users).map_err(diagnostics::error)?;
    let image = tancho_codegen::generate(&pipeline::lowered(found.program, OPTIONS)?, OPTIONS.into())
        .map_err(internal_error)?;
    let mut compiled = Compiled { needed: 0, duplicated: 0, savings: String::new() };
    for function in image.functions.iter().filter(|each| !found.wrappers.contains(&each.id) && counts(&each.name)) {
        let total =
            if found.duplicates.contains(&function.id) { &mut compiled.duplicated } else { &mut compiled.needed };
        *total += function.range.len();
    }
    for (line, _, effect) in written.difference(&handlers(&program, module)) {
        compiled.savings += &format!("The handler of `{effect}` in line {line} is compiled away.\n");
    }
    let mut reused: BTreeMap<String, BTreeSet<String>> = BTreeMap::new();
    for (function, constructor) in found.reused.iter().filter(|(function, _)| counts(&format!("{function} "))) {
        // `main` may be inlined into the hidden function that starts it.
        let definition = function.split('.').next().unwrap_or_default().replace("@start:", "main");
        reused.entry(definition).or_default().insert(format!("`{constructor}`"));
    }
    for (function, constructors) in reused {
        let constructors = Vec::from_iter(constructors).join(" and ");
        compiled.savings += &format!("`{function}` reuses cells of {constructors}.\n");
    }
    Ok(compiled)
}
