//! The lines of input: from a line editor on a terminal, and else as they come.

use std::collections::VecDeque;
use std::io::{self, IsTerminal};
use std::path::PathBuf;

use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor};
use tancho_runtime::io::input::{self, Patience};

use super::completion::Completion;
use crate::diagnostics::{self, Status};

const MOST_HISTORY: usize = 1000;

#[derive(Clone, Copy, PartialEq)]
pub enum Want {
    /// The start of an entry.
    First,
    Further,
    /// A line only if it has already arrived.
    Arrived,
}

pub enum Line {
    Text(String),
    /// The input has ended, or has nothing yet.
    Absent,
    /// Ctrl-C.
    Cancelled,
}

pub enum Lines {
    /// A pasted or recalled text may give several lines at once, which then wait.
    Terminal { editor: Box<Editor<Completion, FileHistory>>, waiting: VecDeque<String> },
    /// The runtime's buffer is used, so that an entry can read the lines after it.
    Stream,
}

fn history_path() -> Option<PathBuf> {
    let state = std::env::var_os("XDG_STATE_HOME").filter(|folder| !folder.is_empty()).map(PathBuf::from);
    Some(state.or_else(|| Some(std::env::home_dir()?.join(".local/state")))?.join("tancho/history"))
}

impl Lines {
    pub fn open() -> Status<Lines> {
        if !io::stdin().is_terminal() {
            return Ok(Lines::Stream);
        }
        let config = Config::builder().completion_type(CompletionType::List).max_history_size(MOST_HISTORY);
        let mut editor = config.and_then(|config| Editor::with_config(config.build())).map_err(diagnostics::error)?;
        editor.set_helper(Some(Completion::default()));
        // There may be no history yet.
        let _ = history_path().map(|path| editor.load_history(&path));
        Ok(Lines::Terminal { editor: Box::new(editor), waiting: VecDeque::new() })
    }

    pub fn is_terminal(&self) -> bool {
        matches!(self, Lines::Terminal { .. })
    }

    pub fn offer_completions(&mut self, names: impl FnOnce() -> Vec<String>) {
        if let Lines::Terminal { editor, .. } = self
            && let Some(completion) = editor.helper_mut()
        {
            completion.names = names();
        }
    }

    pub fn remember(&mut self, entry: &str) {
        // A history that cannot be saved still serves this session.
        if let Lines::Terminal { editor, .. } = self
            && editor.add_history_entry(entry).is_ok()
            && let Some(path) = history_path()
            && path.parent().is_some_and(|folder| std::fs::create_dir_all(folder).is_ok())
        {
            let _ = editor.append_history(&path);
        }
    }

    /// The next line, which stays until it is skipped.
    pub fn peek(&mut self, want: Want) -> Status<Line> {
        let unreadable =
            |error: &dyn std::error::Error| diagnostics::error(format_args!("cannot read the input: {error}"));
        let Lines::Terminal { editor, waiting } = self else {
            return match input::peek_line(if want == Want::Arrived { Patience::GiveUp } else { Patience::Wait }) {
                Ok(Some(line)) => Ok(Line::Text(line.trim_start_matches('\u{FEFF}').trim_end_matches('\r').to_owned())),
                Err(error) if error.kind() != io::ErrorKind::WouldBlock => Err(unreadable(&error)),
                _ => Ok(Line::Absent),
            };
        };
        while waiting.is_empty() && want != Want::Arrived {
            match editor.readline(if want == Want::First { "> " } else { "| " }) {
                Ok(text) => waiting.extend(text.split('\n').map(str::to_owned)),
                Err(ReadlineError::Eof) => break,
                Err(ReadlineError::Interrupted | ReadlineError::Signal(_)) => return Ok(Line::Cancelled),
                Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                    unreadable(&error);
                    return Ok(Line::Cancelled);
                }
                Err(error) => return Err(unreadable(&error)),
            }
        }
        Ok(waiting.front().cloned().map_or(Line::Absent, Line::Text))
    }

    /// Passes the line that was peeked at. It fails if that was not UTF-8.
    pub fn skip(&mut self) -> io::Result<()> {
        match self {
            Lines::Terminal { waiting, .. } => _ = waiting.pop_front(),
            Lines::Stream => input::skip_line()?,
        }
        Ok(())
    }
}
