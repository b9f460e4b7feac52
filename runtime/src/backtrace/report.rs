//! The callers as text.
//!
//! ```text
//!   at shop.kk:2:17, in `checked`
//!     2 |   if x > 2 then throw("too large") else x
//!       |                 ^
//!   from shop.kk:6:8, in `total`, 40 times
//!   under the handler of `log` at shop.kk:10:8, in `main`
//! ```

use rustc_hash::FxHashMap;

use super::{Callers, Place, places};

/// Of a longer chain, only so many of the first and the last entries are shown.
const FIRST_ENTRIES: usize = 40;
const LAST_ENTRIES: usize = 10;
/// How many characters of a line are shown on each side of the place.
const QUOTED_WIDTH: usize = 100;

/// A place, and how often the chain passes it.
type Entry<'a> = (Place<'a>, usize);

impl<'a> Place<'a> {
    fn key(&self) -> (&'a str, u32, u32, Option<&'a str>, bool) {
        (self.path, self.line, self.column, self.handled, self.is_uncounted)
    }

    /// Its line, in two parts.
    fn split_line(&self) -> (&'a str, &'a str) {
        let line = self.text.lines().nth((self.line - self.first_line) as usize).unwrap_or_default();
        line.split_at_checked(self.column as usize - 1).unwrap_or(("", line))
    }

    fn describe(&self) -> String {
        let place = format!("{}:{}:{}", self.path, self.line, self.split_line().0.chars().count() + 1);
        if self.definition.starts_with('@') { place } else { format!("{place}, in `{}`", self.definition) }
    }

    fn quote(&self) -> String {
        let (before, after) = self.split_line();
        let before: String = before.chars().skip(before.chars().count().saturating_sub(QUOTED_WIDTH)).collect();
        let after: String = after.chars().take(QUOTED_WIDTH).collect();
        let indent: String = before.chars().map(|each| if each == '\t' { each } else { ' ' }).collect();
        let (number, margin) = (self.line, " ".repeat(self.line.to_string().len()));
        format!("    {number} | {before}{}\n    {margin} | {indent}^\n", after.trim_end())
    }
}

/// Leaves out the library's places, unless there are no others.
fn relevant(mut entries: Vec<Entry>) -> Vec<Entry> {
    if entries.iter().any(|(place, _)| !place.is_library) {
        entries.retain(|(place, _)| !place.is_library);
    }
    entries
}

/// A place that the chain passes more than twice stands once, where it first occurs.
fn folded(entries: Vec<Entry>) -> Vec<Entry> {
    let mut totals: FxHashMap<_, usize> = FxHashMap::default();
    entries.iter().for_each(|(place, count)| *totals.entry(place.key()).or_default() += count);
    let fold = |(place, count)| match *totals.get(&Place::key(&place))? {
        ..=2 => Some((place, count)),
        _ => Some((place, totals.remove(&place.key())?)),
    };
    entries.into_iter().filter_map(fold).collect()
}

/// A line for each caller, innermost first.
pub(crate) fn report(callers: &Callers) -> String {
    let entries =
        callers.iter().flat_map(|(address, count)| places(*address).into_iter().map(move |place| (place, *count)));
    describe(&folded(relevant(entries.collect())))
}

fn describe(entries: &[Entry]) -> String {
    let first_call = entries.iter().position(|(place, _)| place.handled.is_none() && !place.is_uncounted);
    let hidden = FIRST_ENTRIES..entries.len().saturating_sub(LAST_ENTRIES);
    let line = |(index, (place, count)): (usize, &Entry)| {
        if hidden.len() > 1 && hidden.contains(&index) {
            return if index == hidden.start { format!("  .. {} more\n", hidden.len()) } else { String::new() };
        }
        let times = if *count > 1 { format!(", {count} times") } else { String::new() };
        match place.handled {
            _ if place.is_uncounted => format!("  perhaps from {}, any number of times\n", place.describe()),
            Some(effect) => format!("  under the handler of `{effect}` at {}{times}\n", place.describe()),
            None if Some(index) == first_call => format!("  at {}{times}\n{}", place.describe(), place.quote()),
            None => format!("  from {}{times}\n", place.describe()),
        }
    };
    entries.iter().enumerate().map(line).collect()
}
