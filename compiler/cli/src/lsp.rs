//! `tancho lsp`: the language server.

use std::path::PathBuf;

use crate::diagnostics::{self, Status};
use crate::files::Disk;

pub fn serve(include: Vec<PathBuf>) -> Status {
    tancho_lsp::serve(Box::new(Disk), include)
        .map_err(|error| diagnostics::error(format_args!("the language server stopped: {error}")))
}
