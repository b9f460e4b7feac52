//! What the Tab key offers: commands, files, modules and the names in scope.

use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::{Context, Helper, Highlighter, Hinter, Validator};

use super::COMMANDS;

#[derive(Default, Helper, Highlighter, Hinter, Validator)]
pub struct Completion {
    pub names: Vec<String>,
}

impl Completer for Completion {
    type Candidate = Pair;

    fn complete(&self, line: &str, cursor: usize, _: &Context) -> rustyline::Result<(usize, Vec<Pair>)> {
        let is_in_name = |character: char| character.is_ascii_alphanumeric() || "-_'/".contains(character);
        let before = line[..cursor].trim_end_matches(is_in_name);
        let word = &line[before.len()..cursor];
        let pair = |text: &str| Pair { display: text.to_owned(), replacement: text.to_owned() };
        let starting = |prefix: &str, all: &mut dyn Iterator<Item = &str>| {
            (cursor - prefix.len(), all.filter(|each| each.starts_with(prefix)).map(pair).collect())
        };
        Ok(match before.trim() {
            "" if word.is_empty() => (cursor, vec![pair("  ")]),
            ":" => starting(word, &mut COMMANDS.into_iter()),
            "import" => starting(word, &mut tancho_stdlib::MODULES.iter().map(|(name, _)| *name)),
            command if command.starts_with(":l") => return FilenameCompleter::new().complete_path(line, cursor),
            _ => starting(word.rsplit('/').next().unwrap_or(word), &mut self.names.iter().map(String::as_str)),
        })
    }
}
