//! The event loop's tickets, and what `std/async` waits for apart from sockets.

use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::Path;

use super::properties::SYSTEM;
use super::system::{Outcome, explain};
use super::{Primitive, primitive};
use crate::events::workers::Answer;
use crate::events::{self, Ticket};
use crate::heap::objects;
use crate::io::exit::exit;
use crate::io::input::{self, Patience};
use crate::io::output;
use crate::io::qutf8::to_os;
use crate::value::Value;

pub(super) fn primitives() -> Vec<Primitive> {
    vec![
        primitive("events/turn", SYSTEM, |is_idle: bool| events::with(|events| events.turn(is_idle))),
        primitive("events/end-program", SYSTEM, || -> Value { exit(0) }),
        primitive("events/release", SYSTEM, |ticket: Ticket| events::with(|events| events.release(ticket))),
        primitive("events/watch-time", SYSTEM, |delay: usize| events::with(|events| events.watch_time(delay as u64))),
        primitive("events/watch-input", SYSTEM, || explain(events::with(|events| events.watch_input()), reading_input)),
        primitive("events/read-line", SYSTEM, || attempt(input::read_line(Patience::GiveUp), reading_input)),
        primitive("events/take-answer", SYSTEM, |ticket: Ticket, purpose: String| {
            explain(events::with(|events| events.take_answer(ticket)).map(|bytes| objects::bytes(&[&bytes])), || {
                purpose
            })
        }),
        // The file may be the terminal, so earlier output goes first.
        primitive("events/read-file", SYSTEM, |path: String| {
            output::flush();
            start_job(move || fs::read_to_string(to_os(&path)).map(String::into_bytes))
        }),
        primitive(
            "events/write-file",
            SYSTEM,
            |path: String, content: String, appends: bool, creates_directory: bool| {
                output::flush();
                start_job(move || {
                    write_file(to_os(&path).as_ref(), &content, appends, creates_directory).map(|()| Vec::new())
                })
            },
        ),
    ]
}

fn reading_input() -> String {
    "read from stdin".to_owned()
}

/// Like [`explain`], but gives nothing if the operation must wait.
pub(super) fn attempt<T>(result: io::Result<T>, purpose: impl FnOnce() -> String) -> Outcome<Option<T>> {
    match result {
        Err(error) if error.kind() == io::ErrorKind::WouldBlock => Ok(None),
        result => explain(result.map(Some), purpose),
    }
}

pub(super) fn start_job(work: impl FnOnce() -> Answer + Send + 'static) -> Outcome<Ticket> {
    explain(events::with(|events| events.start_job(Box::new(work))), || "start a worker thread".to_owned())
}

fn write_file(path: &Path, content: &str, appends: bool, creates_directory: bool) -> io::Result<()> {
    if let Some(directory) = path.parent().filter(|_| creates_directory) {
        fs::create_dir_all(directory)?;
    }
    OpenOptions::new()
        .create(true)
        .write(true)
        .append(appends)
        .truncate(!appends)
        .open(path)?
        .write_all(content.as_bytes())
}
