//! Regular expressions. A primitive takes a pattern's text and options, and finds the compiled form in a cache.

use rustc_hash::FxHashMap;

use super::properties::PURE;
use super::{Primitive, primitive};
use crate::current::Part;
use crate::heap::objects;
use crate::io::exit::fail;
use crate::regex::{Error, Groups, Regex};
use crate::value::{Text, Value, View};

const IGNORE_CASE: usize = 1;
const MULTILINE: usize = 2;
const CACHED_PATTERNS: usize = 256;
/// A message shows no more characters of a pattern.
const LONGEST_QUOTE: usize = 200;

/// The compiled patterns, for each combination of options.
#[derive(Default)]
pub(crate) struct Patterns([FxHashMap<String, Regex>; 4]);

/// Laid out as an `sslice`: a string and two byte offsets, which are -1 for a group that took no part in the match.
type Slice = (Value, isize, isize);

pub(super) fn primitives() -> Vec<Primitive> {
    vec![
        primitive("regex/group-count", PURE.failing(), |pattern: &str, options: usize| {
            with_regex(pattern, options, |regex| Ok(regex.group_count()))
        }),
        primitive("regex/is-match", PURE.failing(), |pattern: &str, options: usize, text: &str| {
            with_regex(pattern, options, |regex| regex.is_match(text))
        }),
        primitive(
            "regex/pieces",
            PURE.allocating().failing(),
            |pattern: &str, options: usize, subject: Text, most: isize| {
                let most = usize::try_from(most).unwrap_or(usize::MAX);
                pieces(subject, with_regex(pattern, options, |regex| regex.matches(subject.as_str(), most)))
            },
        ),
    ]
}

/// The library's functions are total, so a bad pattern ends the program, and so does a search that has no answer.
fn with_regex<T>(pattern: &str, options: usize, search: impl FnOnce(&Regex) -> Result<T, Error>) -> T {
    let search = |regex: &Regex| search(regex).map_err(|error| format!("the search was given up: {error}"));
    let outcome = Patterns::with(|patterns| {
        let compiled = &mut patterns.0[options & (IGNORE_CASE | MULTILINE)];
        if let Some(regex) = compiled.get(pattern) {
            return search(regex);
        }
        if compiled.len() >= CACHED_PATTERNS {
            compiled.clear();
        }
        let regex = Regex::new(pattern, options & IGNORE_CASE != 0, options & MULTILINE != 0)?;
        search(compiled.entry(pattern.to_owned()).or_insert(regex))
    });
    outcome.unwrap_or_else(|cause| {
        let quote: String = pattern.chars().take(LONGEST_QUOTE).collect();
        let ellipsis = if quote.len() < pattern.len() { "..." } else { "" };
        fail(&format!("error: in the regular expression \"{quote}{ellipsis}\": {cause}"))
    })
}

/// The text before the first match, the groups of that match, the text up to the next, and so on to the end.
fn pieces(subject: Text, matches: Vec<Groups>) -> Vec<Vec<Slice>> {
    let slice = |from: usize, to: usize| (subject.value(), from as isize, to as isize);
    let (mut pieces, mut consumed) = (Vec::new(), 0);
    for groups in matches {
        let whole = groups[0].clone().unwrap_or_default();
        pieces.push(vec![slice(consumed, whole.start.max(consumed))]);
        let slices = groups.into_iter().map(|group| match group {
            Some(group) => slice(group.start, group.end),
            None => (objects::string(""), -1, -1),
        });
        pieces.push(slices.collect());
        consumed = whole.end.max(consumed);
    }
    pieces.push(vec![slice(consumed, subject.as_str().len())]);
    pieces
}
