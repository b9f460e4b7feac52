//! `tancho test`: runs each function named `test-*` in a process of its own.

use std::io;
use std::os::unix::process::ExitStatusExt;

use clap::builder::styling::AnsiColor;
use tancho_infer::{Module, Purpose, Sources, Workspace};
use tancho_runtime::tools::capture::{self, Captured};
use tancho_syntax::Name;

use crate::arguments::Test;
use crate::diagnostics::{self, FAILURE, Status, painted, print};
use crate::files::Disk;
use crate::pipeline::{self, Timings};

const PREFIX: &str = "test-";
/// Of a test's output, only so many of the last bytes are shown.
const LONGEST_OUTPUT: usize = 64 << 10;

#[derive(Default)]
struct Tally {
    passed: usize,
    failed: usize,
    broken_files: usize,
}

pub fn run(arguments: &Test) -> Status {
    let mut workspace = Workspace::new(Box::new(Disk), arguments.search.include.clone());
    let mut tally = Tally::default();
    for path in &crate::projects::paths_or_all(&arguments.paths) {
        for file in &pipeline::files_at(path)? {
            // A folder may hold files that are not meant to compile.
            if path.is_dir() && Disk.read(file).is_ok_and(|text| !text.contains(PREFIX)) {
                continue;
            }
            let loaded = pipeline::load(&mut workspace, file);
            match pipeline::checked(&workspace, loaded).map_err(|errors| errors.print(&workspace)) {
                Ok(root) => run_file(&workspace, root, arguments, &mut tally)?,
                Err(_) => tally.broken_files += 1,
            }
        }
    }
    match tally {
        Tally { passed: 0, failed: 0, broken_files: 0 } => Err(arguments.selection.found_none(PREFIX)),
        Tally { passed, failed, broken_files } => {
            let broken = match broken_files {
                0 => String::new(),
                1 => ", 1 file with errors".to_owned(),
                _ => format!(", {broken_files} files with errors"),
            };
            print(format_args!("\n{passed} passed, {failed} failed{broken}\n"))?;
            if failed + broken_files == 0 { Ok(()) } else { Err(FAILURE) }
        }
    }
}

fn run_file(workspace: &Workspace, root: Module, arguments: &Test, tally: &mut Tally) -> Status {
    for (name, line) in arguments.selection.functions(workspace, root, PREFIX) {
        let place = format!("{}:{line}  {name}", workspace.path(root));
        match failure_of(workspace, root, name, arguments) {
            Ok(None) => {
                tally.passed += 1;
                print(format_args!("{}    {place}\n", painted("ok", AnsiColor::Green, &io::stdout())))?;
            }
            Ok(Some(output)) => {
                tally.failed += 1;
                let output: String = output.trim_end().lines().map(|line| format!("      {line}\n")).collect();
                print(format_args!("{}  {place}\n{output}", painted("FAIL", AnsiColor::Red, &io::stdout())))?;
            }
            Err(error) => return Err(diagnostics::error(format_args!("cannot run {name}: {error}"))),
        }
    }
    Ok(())
}

/// What the test wrote, if it fails.
fn failure_of(workspace: &Workspace, root: Module, name: Name, arguments: &Test) -> io::Result<Option<String>> {
    // Linking here lets the next test use what this one has had checked.
    let linked = workspace.link_function(root, name, Purpose::Test);
    let run = move || {
        let program = linked.map_err(|reports| diagnostics::report(workspace, &reports))?;
        let executable =
            pipeline::compiled(workspace, program, arguments.execution.options, false, &mut Timings::start())?;
        executable.run(&arguments.execution.settings(vec![workspace.path(root).into()]));
        Ok(())
    };
    let Captured { output, status } =
        capture::run(move || run().err().unwrap_or(0), LONGEST_OUTPUT, arguments.timeout)?;
    let ending = match status {
        Some(status) if status.success() => return Ok(None),
        Some(status) if let Some(signal) = status.signal() => Some(format!("signal {signal} ended the test")),
        // A failure with the usual status has said why, unless it was a call of `exit`.
        Some(status) if status.code() == Some(FAILURE.into()) && !output.is_empty() => None,
        Some(status) => status.code().map(|code| format!("the test exited with status {code}")),
        None => arguments.timeout.map(|time| format!("the test did not end within {} s", time.as_secs_f64())),
    };
    let output = String::from_utf8_lossy(&output);
    Ok(Some(output.lines().chain(ending.as_deref()).collect::<Vec<&str>>().join("\n")))
}
