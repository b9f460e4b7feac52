//! `tancho fmt`.

use std::fs::File;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use tancho_format::Failure;
use tancho_infer::normalized;
use tancho_project::source_files;

use crate::diagnostics::{self, FAILURE, Status, print};
use crate::{files, output, pipeline, projects};

const STANDARD_INPUT: &str = "-";

/// One file's errors do not keep the others from being formatted.
pub fn run(paths: &[PathBuf], only_checks: bool) -> Status {
    let reads_input = paths.is_empty() && !io::stdin().is_terminal() && projects::folder().is_none();
    let paths = if reads_input { vec![STANDARD_INPUT.into()] } else { projects::paths_or_all(paths) };
    let mut status = Ok(());
    for path in paths {
        let is_folder = path != Path::new(STANDARD_INPUT) && path.is_dir();
        for file in if is_folder { source_files(&path).collect() } else { vec![Ok(path.clone())] } {
            let file = file.map_err(|error| diagnostics::error(pipeline::unreadable(&path, &error)));
            status = status.and(file.and_then(|file| format(&file, only_checks)));
        }
    }
    status
}

fn format(path: &Path, only_checks: bool) -> Status {
    let is_input = path == Path::new(STANDARD_INPUT);
    let shown = if is_input { Path::new("<standard input>") } else { path };
    let unreadable = |error: io::Error| diagnostics::error(pipeline::unreadable(shown, &error));
    let bytes = if is_input { files::bytes(io::stdin()) } else { File::open(path).and_then(files::bytes) }
        .map_err(unreadable)?;
    let text = normalized(files::decode(bytes.clone()).map_err(unreadable)?);
    let formatted = tancho_format::format(&text).map_err(|failure| match failure {
        Failure::Syntax(errors) => diagnostics::report_in(shown, &text, &errors),
        Failure::Fault(fault) => {
            diagnostics::internal_error(format_args!("{} is left as it is: {fault}", shown.display()))
        }
    })?;
    match (formatted.as_bytes() == bytes, only_checks) {
        (false, true) => print(format_args!("{} is not formatted\n", shown.display())).and(Err(FAILURE)),
        (_, false) if is_input => print(formatted),
        (true, _) => Ok(()),
        (false, false) => tancho_runtime::io::replace_file(path, formatted.as_bytes(), false)
            .map_err(|error| output::refuse(path, error)),
    }
}
