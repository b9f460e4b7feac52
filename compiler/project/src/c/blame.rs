//! Turning a failure of the C compiler into an error on the `extern` that most likely caused it.

use tancho_core::foreign::{Extern, Foreign};
use tancho_runtime::libraries::{Home, Linkage};
use tancho_syntax::Diagnostic;

use super::Error;
use super::compiler::Failure;

/// Of the compiler's output, an error shows only so much.
const MOST_LINES: usize = 24;
/// How GCC, Clang and their linkers introduce a name that they do not know.
const UNKNOWN_NAME: [&str; 7] = [
    "undefined reference to ",
    "undefined symbol: ",
    "implicit declaration of function ",
    "call to undeclared function ",
    "unknown type name ",
    "use of undeclared identifier ",
    "error: ",
];

fn identifiers(text: &str) -> impl Iterator<Item = &str> {
    text.split(|each: char| !each.is_ascii_alphanumeric() && each != '_').filter(|word| !word.is_empty())
}

fn unknown_names(output: &str) -> impl Iterator<Item = &str> {
    output.lines().filter_map(|line| {
        let (words, rest) = UNKNOWN_NAME.iter().find_map(|words| Some((*words, line.split_once(words)?.1)))?;
        identifiers(rest).next().filter(|_| words != "error: " || rest.contains("' undeclared"))
    })
}

/// The compiler's output from its first error on, since warnings come of any C.
fn from_first_error(output: &str) -> Vec<&str> {
    let first = output.lines().position(|line| line.contains("error: ")).unwrap_or(0);
    // A message's excerpt is indented. Those about Tancho's own macros and functions would only confuse.
    let mut is_hidden = false;
    let is_shown = |line: &&str| {
        let is_own = ["tancho-", "kklib/"].iter().any(|file| line.starts_with(file)) && line.contains("note: ");
        is_hidden = if line.starts_with(' ') { is_hidden } else { is_own || line.contains("In function 'tancho_") };
        !is_hidden
    };
    output.lines().skip(first).filter(is_shown).collect()
}

/// The linker's complaints, each once, without the places in object files.
fn complaints(output: &str) -> Vec<&str> {
    let mut found = Vec::new();
    for line in output.lines().filter(|line| !line.contains(": in function `") && !line.contains(": more undefined")) {
        let complaint = &line[line.find("undefined reference").unwrap_or(0)..];
        found.extend((!found.contains(&complaint)).then_some(complaint));
    }
    found
}

/// The `extern` at the line of the first error, or else one that calls a function that the output names.
fn culprit<'a>(foreign: &Foreign, externs: &[&'a Extern], output: &str, first_line: &str) -> Option<&'a Extern> {
    let is_at_error = |each: &&Extern| {
        let module = foreign.modules.iter().find(|module| module.name == each.module);
        let mut lines = each.line..each.line + each.code.lines().count();
        lines.any(|line| module.is_some_and(|module| first_line.starts_with(&format!("{}:{line}:", module.path))))
    };
    let named = |name: &str| {
        // The compiler may have inlined the function that the `extern` calls.
        let inlined = name.strip_prefix("tancho_code_").and_then(|index| externs.get(index.parse::<usize>().ok()?));
        inlined.or_else(|| externs.iter().find(|each| identifiers(&each.code).any(|word| word == name))).copied()
    };
    let functions = output.lines().filter_map(|line| identifiers(line.split_once("n function ")?.1).next());
    externs.iter().copied().find(is_at_error).or_else(|| unknown_names(output).chain(functions).find_map(named))
}

pub(super) fn diagnose(foreign: &Foreign, linkage: &Linkage, externs: &[&Extern], failure: Failure) -> Error {
    let (module, output, lines) = match &failure {
        Failure::Compiling { module, output } => (Some(module.as_str()), output.as_str(), from_first_error(output)),
        Failure::Linking(output) => (None, output.as_str(), complaints(output)),
        _ => (None, "", Vec::new()),
    };
    let shown = lines[..lines.len().min(MOST_LINES)].join("\n");
    let is_suspect = |each: &&Extern| module.map_or(!each.call.is_wrapped, |module| each.module == module);
    let culprit = culprit(foreign, externs, output, &shown).or(externs.iter().copied().find(is_suspect));
    let culprit = culprit.unwrap_or(externs[0]);
    let name = culprit.name;
    let (message, mut notes) = match &failure {
        Failure::NoCompiler(program) => (
            format!("`{name}` needs a C compiler"),
            vec![format!("cannot find `{program}`: install it, or name another in `CC`")],
        ),
        Failure::Compiling { .. } => (format!("the C for `{name}` does not compile"), vec![shown]),
        Failure::Linking(_) => (format!("the C for `{name}` does not link"), vec![shown]),
        Failure::Unloadable(reason) => (format!("cannot load the C for `{name}`"), vec![reason.clone()]),
        Failure::Io(error) => (format!("cannot compile the C for `{name}`"), vec![error.to_string()]),
    };
    if let Some(lacking) = unknown_names(output).find(|name| name.starts_with("kk_") || name.starts_with("KK_")) {
        notes.push(format!("`{lacking}` is neither in the program's C nor in Tancho's kklib.h"));
    }
    let mut diagnostic = Diagnostic { notes, ..Diagnostic::new(culprit.span, message) };
    if !culprit.call.is_wrapped {
        diagnostic.message = format!("cannot find the C function `{}`", culprit.code);
        let names = foreign.with_imports([culprit.module]).into_iter().flat_map(|module| &module.libraries);
        let libraries = names.map(|name| linkage.open(&Home::Named(name.clone())));
        let advice = "it is not in the C library, nor in one that an `extern import` names".to_owned();
        diagnostic.notes.splice(0..0, [advice].into_iter().chain(libraries.filter_map(Result::err)));
    }
    (culprit.module, Box::new(diagnostic))
}
