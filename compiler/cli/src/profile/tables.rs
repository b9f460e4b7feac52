//! The tables that `tancho profile` prints.

use std::cmp::Reverse;

use tancho_core::SourcePosition;
use tancho_optimize::instrument::{Counted, Counters, Instruments};
use tancho_runtime::profile::Recording;

use super::stacks::{Costs, Stacks};

/// A function has a row if it has a thousandth of the time or of the allocation, but there are no more than these.
const MOST_FUNCTIONS: usize = 25;

fn milliseconds(nanoseconds: u64) -> String {
    format!("{:.0} ms", nanoseconds as f64 / 1e6)
}

fn mebibytes(bytes: u64) -> String {
    format!("{:.0} MiB", bytes as f64 / f64::from(1 << 20))
}

pub fn functions(stacks: &Stacks) -> String {
    let total = stacks.total();
    if total.time == 0 {
        return "The run was too short for a sample of its time.\n".to_owned();
    }
    let thousandths = |costs: &Costs| (costs.time * 1000 / total.time).max(costs.bytes * 1000 / total.bytes.max(1));
    let mut rows = Vec::from_iter(stacks.by_function().into_iter().filter(|(_, [_, whole])| thousandths(whole) > 0));
    rows.sort_by_key(|(_, [own, whole])| Reverse((thousandths(own), whole.time)));
    rows.truncate(MOST_FUNCTIONS);
    rows.sort_by_key(|(_, [own, whole])| Reverse((own.time, whole.time)));
    let percent = |costs: Costs| format!("{:.1}%", 100.0 * costs.time as f64 / total.time as f64);
    let row =
        |[time, own, whole, bytes, name]: [&str; 5]| format!("{time:>10} {own:>7} {whole:>11} {bytes:>10}  {name}\n");
    let rows = rows.into_iter().map(|(function, [own, whole])| {
        row([&milliseconds(own.time), &percent(own), &percent(whole), &mebibytes(own.bytes), &function.to_string()])
    });
    let (time, collecting, bytes) = (milliseconds(total.time), milliseconds(total.collecting), mebibytes(total.bytes));
    let heading = row(["own time", "share", "with calls", "allocated", "function"]);
    format!(
        "Sampled {time} of processor time, {collecting} of it in the collector, and {bytes} of allocation.\n\n{heading}"
    ) + &rows.collect::<String>()
}

/// Its operations, captures and resumptions.
fn counts(handler: &Counted, recording: &Recording) -> (u64, u64, Option<u64>) {
    let count = |counter: usize| recording.count(counter);
    let each = handler.clauses.iter().map(|counters| match *counters {
        Counters::InPlace { runs, exits } => (count(runs), 0, Some(count(runs).saturating_sub(count(exits)))),
        Counters::Capturing { runs, .. } if count(runs) == 0 => (0, 0, Some(0)),
        Counters::Capturing { runs, resumptions } => (count(runs), count(runs), resumptions.map(count)),
    });
    each.fold((0, 0, Some(0)), |sum, own| (sum.0 + own.0, sum.1 + own.1, sum.2.zip(own.2).map(|(sum, own)| sum + own)))
}

/// `remaining` has the places of the handlers that were not compiled away.
pub fn handlers(instruments: &Instruments, recording: &Recording, remaining: &[&SourcePosition]) -> String {
    let mut rows =
        Vec::from_iter(instruments.handlers.iter().map(|handler| (counts(handler, recording), &handler.place)));
    rows.retain(|((operations, ..), _)| *operations > 0);
    rows.sort_by_key(|(counts, _)| Reverse(*counts));
    let row = |[operations, captures, resumptions, name]: [&str; 4]| {
        format!("{operations:>12} {captures:>12} {resumptions:>12}  {name}\n")
    };
    let rows = rows.into_iter().filter_map(|((operations, captures, resumptions), place)| {
        let location = *place.chain().first()?;
        let (effect, origin) = (location.handled?, &location.origin);
        let gone = if remaining.contains(&place) { "" } else { " (compiled away)" };
        let name = format!("`{effect}` at {}:{}, in `{}`{gone}", origin.path, location.line, origin.definition);
        let resumptions = resumptions.map_or("-".to_owned(), |count| count.to_string());
        Some(row([&operations.to_string(), &captures.to_string(), &resumptions, &name]))
    });
    match rows.collect::<String>() {
        rows if rows.is_empty() => "\nNo handler took an operation.\n".to_owned(),
        rows => format!("\n{}{rows}", row(["operations", "captures", "resumptions", "handler"])),
    }
}
