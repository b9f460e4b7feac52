//! `tancho bench`: times each function named `bench-*`, compiled as a program of its own.

use std::io::{self, Write};
use std::os::fd::{AsFd, AsRawFd};
use std::time::Instant;

use tancho_infer::{Module, Purpose, Workspace};
use tancho_runtime::platform::{Blocking, Child, Stream};
use tancho_runtime::tools::child;
use tancho_runtime::tools::measure::{self, Sample};
use tancho_syntax::Name;

use crate::arguments::Bench;
use crate::diagnostics::{self, FAILURE, Status, print};
use crate::pipeline::{self, Timings};

const PREFIX: &str = "bench-";
const HEADINGS: [&str; 7] = ["median", "spread", "fastest", "slowest", "allocated", "calls", "compile"];

pub fn run(arguments: &Bench) -> Status {
    let (workspace, root) = pipeline::open(&arguments.input)?;
    let names = arguments.selection.functions(workspace, root, PREFIX);
    let Some(width) = names.iter().map(|(name, _)| name.to_string().len()).max() else {
        return Err(arguments.selection.found_none(PREFIX));
    };
    print(row("", width, HEADINGS.map(str::to_owned)))?;
    let mut outcome = Ok(());
    for (name, _) in names {
        let child = child::spawn(|| measure(workspace, root, name, width, arguments).err().unwrap_or(0));
        let status = child.and_then(Child::wait);
        if !status.map_err(|error| diagnostics::error(format_args!("cannot run {name}: {error}")))?.success() {
            outcome = Err(diagnostics::error(format_args!("`{name}` failed")));
        }
    }
    outcome
}

fn row(name: &str, width: usize, cells: [String; HEADINGS.len()]) -> String {
    format!("{name:<width$}{}\n", cells.map(|cell| format!("{cell:>12}")).concat())
}

/// Prints the row of one benchmark, and drops what that prints itself.
fn measure(workspace: &Workspace, root: Module, name: Name, width: usize, arguments: &Bench) -> Status {
    let silence = || {
        let table = io::stdout().as_fd().try_clone_to_owned()?;
        Stream::Output.redirect(std::fs::File::create("/dev/null")?).map(|()| table)
    };
    let (table, start) = (silence().map_err(diagnostics::error)?, Instant::now());
    let program = workspace
        .link_function(root, name, Purpose::Measure)
        .map_err(|reports| diagnostics::report(workspace, &reports))?;
    let executable = pipeline::compiled(workspace, program, arguments.execution.options, false, &mut Timings::start())?;
    let compile_time = start.elapsed().as_secs_f64();
    let settings = arguments.execution.settings(vec![workspace.path(root).into()]);
    let samples = measure::samples(arguments.time, || executable.run(&settings));
    let cells = summary(&samples, compile_time).ok_or(FAILURE)?;
    match Blocking(table.as_raw_fd()).write_all(row(&name.to_string(), width, cells).as_bytes()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(diagnostics::error(error)),
        _ => Ok(()),
    }
}

fn median(sorted: &[f64]) -> f64 {
    (sorted[sorted.len() / 2] + sorted[(sorted.len() - 1) / 2]) / 2.0
}

/// The spread is the median distance from the median, which a few disturbed samples do not move.
fn summary(samples: &[Sample], compile_time: f64) -> Option<[String; HEADINGS.len()]> {
    let mut times: Vec<f64> = samples.iter().map(|each| each.time.as_secs_f64() / each.calls as f64).collect();
    times.sort_by(f64::total_cmp);
    let (fastest, slowest, middle) = (*times.first()?, *times.last()?, median(&times));
    let mut distances: Vec<f64> = times.iter().map(|time| (time - middle).abs()).collect();
    distances.sort_by(f64::total_cmp);
    let calls: u64 = samples.iter().map(|each| each.calls).sum();
    let allocated = samples.iter().map(|each| each.allocated_bytes).sum::<usize>() as f64 / calls as f64;
    Some([
        duration(middle),
        format!("±{:.1}%", 100.0 * median(&distances) / middle),
        duration(fastest),
        duration(slowest),
        if allocated < 1000.0 {
            format!("{allocated:.0} B")
        } else {
            scaled(allocated / 1000.0, ["kB", "MB", "GB", "TB"])
        },
        calls.to_string(),
        duration(compile_time),
    ])
}

fn duration(seconds: f64) -> String {
    scaled(seconds * 1e9, ["ns", "µs", "ms", "s"])
}

/// With three digits, in one of units that are each a thousand of the one before.
fn scaled(amount: f64, units: [&str; 4]) -> String {
    let power = (0..3).find(|power| amount < 999.5 * 1000f64.powi(*power)).unwrap_or(3);
    let amount = amount / 1000f64.powi(power);
    let decimals = [99.95, 9.995].iter().filter(|bound| amount < **bound).count();
    format!("{amount:.decimals$} {}", units[power as usize])
}
