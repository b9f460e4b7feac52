//! What only reads the results of inference: warnings, and the answers for an editor or a prompt.
//!
//! It speaks of modules and spans, and knows no protocol. All but warnings and renaming work on a module with errors.

mod completion;
mod describe;
mod edit;
mod fixes;
mod hints;
mod missing;
mod references;
mod rename;
mod signatures;
mod symbols;
mod warnings;

use tancho_infer::module::definition_excerpt;
use tancho_infer::notes::Notes;
use tancho_infer::{Db, Module, Workspace, checker};
use tancho_syntax::{Name, Span};

pub use describe::Description;
pub use edit::Edit;
pub use fixes::{Fix, fixes};
pub use rename::rename;
pub use signatures::Signature;
pub use symbols::{Category, Declared};

/// A span of a module's present text.
pub type Place = (Module, Span);

/// The questions that leave a workspace as it is.
#[derive(Clone, Copy)]
pub struct Ide<'workspace> {
    workspace: &'workspace Workspace,
    db: &'workspace Db,
}

impl<'workspace> Ide<'workspace> {
    pub fn new(workspace: &'workspace Workspace) -> Self {
        Ide { workspace, db: workspace.db() }
    }

    /// The notes on a definition, and a function that moves their spans to the present text.
    fn notes(&self, module: Module, name: Name) -> (&'workspace Notes, impl Fn(Span) -> Span + use<'workspace>) {
        let (checked, current) =
            (checker::definition(self.db, module, name), definition_excerpt(self.db, module, name));
        (&checked.notes, |span| checked.excerpt.relocate(span, current))
    }

    fn text(&self, module: Module) -> &'workspace str {
        self.workspace.text(module)
    }
}
