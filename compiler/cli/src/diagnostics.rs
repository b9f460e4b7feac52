//! Printing errors, and the exit statuses.

use std::fmt::Display;
use std::io::{IsTerminal, Write};
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::ExitStatus;

use clap::builder::styling::{AnsiColor, Style};
use codespan_reporting::diagnostic::{Diagnostic, Label};
use codespan_reporting::files::SimpleFile;
use codespan_reporting::term::termcolor::{Buffer, WriteColor};
use codespan_reporting::term::{self, Config, DisplayStyle};
use tancho_infer::{Report, Step, Workspace};
use tancho_runtime::platform::Blocking;
use tancho_runtime::process::{INTERNAL_ERROR, INTERNAL_ERROR_HEADING};

pub const FAILURE: u8 = 1;
pub const MISUSE: u8 = 2;
const MOST_ERRORS_SHOWN: usize = 100;
/// Of a long chain, an error shows only so much.
const STEPS_AT_EACH_END: usize = 3;
/// A longer line is not quoted.
const LONGEST_EXCERPT: usize = 1000;

/// An error has been printed, and the process should end with this status.
pub type Status<T = ()> = Result<T, u8>;

/// Writes a line to standard error.
pub fn note(message: impl Display) {
    // There is nowhere left to report a failure.
    let _ = Blocking::error().write_all(format!("{message}\n").as_bytes());
}

pub fn error(message: impl Display) -> u8 {
    note(format_args!("{}: {message}", painted("error", AnsiColor::Red, &std::io::stderr())));
    FAILURE
}

/// That of a child, as a shell would report it.
pub fn status_of(ending: ExitStatus) -> Status {
    match ending.code().or(ending.signal().map(|signal| 128 + signal)) {
        Some(0) => Ok(()),
        code => Err(code.map_or(FAILURE, |code| code as u8)),
    }
}

/// An error in the command line.
pub fn misuse(message: impl Display) -> u8 {
    error(message);
    MISUSE
}

pub fn internal_error(message: impl Display) -> u8 {
    note(format_args!("{INTERNAL_ERROR_HEADING}{message}"));
    INTERNAL_ERROR
}

/// Writes a message, with the source that its labels mark.
fn excerpt(output: &mut dyn WriteColor, path: &str, text: &str, shown: &Diagnostic<()>) {
    let is_long = |label: &Label<()>| {
        let (before, after) = text.split_at(text.floor_char_boundary(label.range.start));
        let (before, after) = (before.rsplit('\n').next(), after.split('\n').next());
        before.map_or(0, str::len) + after.map_or(0, str::len) > LONGEST_EXCERPT
    };
    let display_style = if shown.labels.iter().any(is_long) { DisplayStyle::Medium } else { DisplayStyle::Rich };
    let file = SimpleFile::new(path, text);
    let _ = term::emit_to_write_style(output, &Config { display_style, ..Config::default() }, &file, shown);
}

/// Writes the way from a function to the source of an effect.
pub fn write_chain(output: &mut dyn WriteColor, workspace: &Workspace, steps: &[Step]) {
    for Step { module, span, message } in steps {
        let note = Diagnostic::note().with_message(message).with_label(Label::primary((), span.range()));
        excerpt(output, workspace.path(*module), workspace.text(*module), &note);
    }
}

pub fn is_coloured(stream: &impl IsTerminal) -> bool {
    stream.is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && std::env::var_os("TERM").is_some_and(|terminal| terminal != "dumb")
}

/// The text as it is to be written to `stream`.
pub fn painted(text: &str, colour: AnsiColor, stream: &impl IsTerminal) -> String {
    let style = if is_coloured(stream) { colour.on_default().bold() } else { Style::new() };
    format!("{style}{text}{style:#}")
}

fn error_buffer() -> Buffer {
    if is_coloured(&std::io::stderr()) { Buffer::ansi() } else { Buffer::no_color() }
}

fn labelled(diagnostic: &tancho_syntax::Diagnostic, is_warning: bool) -> Diagnostic<()> {
    let (own, others): (Vec<_>, Vec<_>) = diagnostic.related.iter().partition(|(span, _)| *span == diagnostic.span);
    let primary =
        Label::primary((), diagnostic.span.range()).with_message(own.first().map_or("", |(_, message)| message));
    let secondary = others.iter().map(|(span, message)| Label::secondary((), span.range()).with_message(message));
    let shown = if is_warning { Diagnostic::warning() } else { Diagnostic::error() };
    shown
        .with_message(&diagnostic.message)
        .with_label(primary)
        .with_labels_iter(secondary)
        .with_notes(diagnostic.notes.clone())
}

/// Prints errors in a text that is no module of a workspace.
pub fn report_in(path: &Path, text: &str, errors: &[tancho_syntax::Diagnostic]) -> u8 {
    let mut stderr = error_buffer();
    for error in errors.iter().take(MOST_ERRORS_SHOWN) {
        excerpt(&mut stderr, &path.to_string_lossy(), text, &labelled(error, false));
    }
    let _ = Blocking::error().write_all(stderr.as_slice());
    FAILURE
}

pub fn report(workspace: &Workspace, reports: &[Report]) -> u8 {
    let mut stderr = error_buffer();
    for report @ Report { module, diagnostic, is_warning, .. } in reports.iter().take(MOST_ERRORS_SHOWN) {
        excerpt(&mut stderr, workspace.path(*module), workspace.text(*module), &labelled(diagnostic, *is_warning));
        match workspace.chain(report).as_slice() {
            steps if steps.len() <= 2 * STEPS_AT_EACH_END + 1 => write_chain(&mut stderr, workspace, steps),
            steps => {
                write_chain(&mut stderr, workspace, &steps[..STEPS_AT_EACH_END]);
                let _ =
                    writeln!(stderr, "note: and so on, through {} more calls\n", steps.len() - 2 * STEPS_AT_EACH_END);
                write_chain(&mut stderr, workspace, &steps[steps.len() - STEPS_AT_EACH_END..]);
            }
        }
        let _ = Blocking::error().write_all(stderr.as_slice());
        stderr.clear();
    }
    if reports.len() > MOST_ERRORS_SHOWN {
        let (word, colour) =
            if reports[0].is_warning { ("warning", AnsiColor::Yellow) } else { ("error", AnsiColor::Red) };
        note(format_args!(
            "{}: and {} more",
            painted(word, colour, &std::io::stderr()),
            reports.len() - MOST_ERRORS_SHOWN
        ));
    }
    FAILURE
}

/// A reader that closes the pipe has seen enough, which is no error.
pub fn print(text: impl Display) -> Status {
    let mut stdout = std::io::BufWriter::new(Blocking::output());
    match write!(stdout, "{text}").and_then(|()| stdout.flush()) {
        Err(failure) if failure.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(error(format_args!("cannot write to standard output: {failure}")))
        }
        _ => Ok(()),
    }
}
