//! `tancho repl`. Each entry is compiled as a program of its own, which shares the heap with the earlier ones.

mod completion;
mod entries;
mod lines;
mod session;

use tancho_runtime::tools::checkpoint::{self, Worker};

use crate::arguments::Repl;
use crate::diagnostics::{self, Status, print};
use entries::Entry;
use lines::Lines;
use session::Session;

const HELP: &str = "\
An expression is evaluated, and a declaration is kept. A blank line ends an entry of several lines.
:type EXPRESSION    the type and the effect, without evaluating
:doc NAME           the types and comments of a value, a type or a module
:why NAME [EFFECT]  where the effects of a function come from
:load FILE          makes the definitions of a file visible
:reload             reads the loaded and imported files again
:{ LINES :}         one entry, for functions that call each other
:help               this text
:quit               or Ctrl-D
";
const COMMANDS: [&str; 7] = ["type", "doc", "why", "load", "reload", "help", "quit"];

pub fn run(arguments: &Repl) -> Status {
    let status = checkpoint::supervise(|worker| converse(arguments, worker).err().unwrap_or(0));
    diagnostics::status_of(status.map_err(diagnostics::error)?)
}

/// From a pipe, the status tells whether every entry went well.
fn converse(arguments: &Repl, worker: Worker) -> Status {
    let (mut lines, mut session) = (Lines::open()?, Session::new(arguments, worker));
    if lines.is_terminal() {
        print(format_args!("Tancho {}. Type :help for help.\n", env!("CARGO_PKG_VERSION")))?;
    }
    let mut status = arguments.file.iter().try_for_each(|file| session.load(file));
    while !tancho_runtime::io::is_output_closed() {
        lines.offer_completions(|| session.names());
        let outcome = match entries::next(&mut lines)? {
            None => break,
            Some(Entry::Unreadable(reason)) => Err(diagnostics::error(reason)),
            Some(Entry::Code(text)) => session.enter(&text),
            Some(Entry::Command { name, argument }) => {
                match COMMANDS.into_iter().find(|full| !name.is_empty() && full.starts_with(&name)) {
                    Some("quit") => break,
                    Some(full) => command(&mut session, full, &argument),
                    None => Err(diagnostics::error(format_args!("there is no command `:{name}`: try `:help`"))),
                }
            }
        };
        status = status.and(outcome);
    }
    if lines.is_terminal() { Ok(()) } else { status }
}

fn command(session: &mut Session, name: &str, argument: &str) -> Status {
    let words: Vec<&str> = argument.split_whitespace().collect();
    match (name, words.as_slice()) {
        ("type", [_, ..]) => session.show_type(argument),
        ("doc", [name]) => session.show_documentation(name),
        ("why", [function]) => session.show_why(function, None),
        ("why", [function, effect]) => session.show_why(function, Some(effect)),
        ("load", [_, ..]) => session.load(argument.trim_matches('"').as_ref()),
        ("reload", []) => session.reload(),
        ("help", _) => print(HELP),
        _ => {
            let usage = HELP.lines().find(|line| line.starts_with(&format!(":{name}"))).unwrap_or_default();
            Err(diagnostics::error(format_args!("write `{}`", usage.split("  ").next().unwrap_or_default())))
        }
    }
}
