//! Gathering lines into entries.

use tancho_syntax::prompt::{Progress, continues, progress};

use super::lines::{Line, Lines, Want};
use crate::diagnostics::Status;

pub enum Entry {
    Code(String),
    Command { name: String, argument: String },
    Unreadable(&'static str),
}

/// Why no entry came of some lines.
enum Stop {
    Cancelled,
    Unreadable(&'static str),
    Failed(u8),
}

/// Absent at the end of the input.
pub fn next(lines: &mut Lines) -> Status<Option<Entry>> {
    loop {
        match gather(lines) {
            Ok(Some(Entry::Code(text))) if progress(&text) == Progress::Empty => {}
            Ok(entry) => return Ok(entry),
            Err(Stop::Cancelled) => {}
            Err(Stop::Unreadable(reason)) => return Ok(Some(Entry::Unreadable(reason))),
            Err(Stop::Failed(status)) => return Err(status),
        }
    }
}

fn peek(lines: &mut Lines, want: Want) -> Result<Option<String>, Stop> {
    match lines.peek(want).map_err(Stop::Failed)? {
        Line::Text(line) => Ok(Some(line)),
        Line::Absent => Ok(None),
        Line::Cancelled => Err(Stop::Cancelled),
    }
}

fn skip(lines: &mut Lines) -> Result<(), Stop> {
    lines.skip().map_err(|_| Stop::Unreadable("a line of the input is not UTF-8"))
}

fn gather(lines: &mut Lines) -> Result<Option<Entry>, Stop> {
    let Some(first) = peek(lines, Want::First)? else { return Ok(None) };
    skip(lines)?;
    let (typed, entry) = match first.trim().strip_prefix(':') {
        Some("{") => {
            let text = braced(lines)?;
            (format!(":{{\n{text}:}}"), Entry::Code(text))
        }
        Some(command) => {
            let (name, argument) = command.split_once(char::is_whitespace).unwrap_or((command, ""));
            (first.clone(), Entry::Command { name: name.to_owned(), argument: argument.trim().to_owned() })
        }
        None => {
            let text = by_layout(lines, first)?;
            (text.clone(), Entry::Code(text))
        }
    };
    lines.remember(&typed);
    Ok(Some(entry))
}

fn braced(lines: &mut Lines) -> Result<String, Stop> {
    let mut text = String::new();
    loop {
        let line = peek(lines, Want::Further)?.ok_or(Stop::Unreadable("the input ended before `:}`"))?;
        skip(lines)?;
        if line.trim() == ":}" {
            return Ok(text);
        }
        text = text + &line + "\n";
    }
}

/// An entry goes on while it is unfinished or its lines are indented. After a blank line it no longer waits for more.
fn by_layout(lines: &mut Lines, mut text: String) -> Result<String, Stop> {
    let (mut blanks, mut is_in_block) = (0, false);
    // Parsing all of a long entry again at each line would take quadratic time, so the lines decide where they can.
    let mut known = Some(progress(&text));
    while known != Some(Progress::Empty) {
        let mut so_far = || *known.get_or_insert_with(|| progress(&text));
        let mut next = peek(lines, Want::Arrived)?;
        if next.is_none()
            && (so_far() == Progress::Open || (blanks == 0 && (is_in_block || so_far() != Progress::Complete)))
        {
            next = peek(lines, Want::Further)?;
        }
        let Some(line) = next else { break };
        if line.trim().is_empty() {
            skip(lines)?;
            blanks += 1;
            continue;
        }
        let mut takes_any_line = || so_far() == Progress::Open || (so_far() == Progress::Scope && blanks == 0);
        if !continues(&line) && (line.starts_with(':') || !takes_any_line()) {
            break;
        }
        skip(lines)?;
        text = text + &"\n".repeat(1 + blanks) + &line;
        (blanks, is_in_block) = (0, line.starts_with([' ', '\t']));
        known = (line.ends_with(',') && !line.contains("//")).then_some(Progress::Open);
    }
    Ok(text)
}
