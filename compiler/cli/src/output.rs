//! The file that a command makes from a program: an executable or a flame graph.

use std::fmt::Display;
use std::path::Path;

use tancho_infer::{Sources, Workspace};

use crate::diagnostics::{self, Status};
use crate::files::Disk;

/// A path that is not that of a source file.
pub struct Output<'a>(&'a Path);

pub fn refuse(path: &Path, reason: impl Display) -> u8 {
    diagnostics::error(format_args!("cannot write {}: {reason}", path.display()))
}

impl Output<'_> {
    pub fn new<'a>(workspace: &Workspace, path: &'a Path) -> Status<Output<'a>> {
        let is_source = path.extension().is_some_and(|extension| extension == "kk");
        if is_source || workspace.files().any(|file| file == Disk.identity(path)) {
            return Err(refuse(path, "that is the name of a source file, so choose another with `-o`"));
        }
        Ok(Output(path))
    }

    /// Makes its folder, and replaces the file all at once or not at all.
    pub fn write(&self, content: &[u8], is_executable: bool) -> Status {
        let folder = self.0.parent().map_or(Ok(()), std::fs::create_dir_all);
        let written = folder.and_then(|()| tancho_runtime::io::replace_file(self.0, content, is_executable));
        written.map_err(|error| refuse(self.0, error))
    }
}
