//! Which functions `tancho test` and `tancho bench` run.

use tancho_infer::{Module, Workspace};
use tancho_syntax::Name;

use crate::arguments::Selection;
use crate::diagnostics;

impl Selection {
    /// Each with its line.
    pub fn functions(&self, workspace: &Workspace, root: Module, prefix: &str) -> Vec<(Name, usize)> {
        let passes = |name: Name| self.filter.as_ref().is_none_or(|filter| name.to_string().contains(filter));
        workspace.actions(root).into_iter().filter(|(name, _)| name.stem.starts_with(prefix) && passes(*name)).collect()
    }

    pub fn found_none(&self, prefix: &str) -> u8 {
        let filter = self.filter.as_ref().map(|filter| format!(" and contains `{filter}`")).unwrap_or_default();
        diagnostics::error(format_args!(
            "no function without parameters has a name that starts with `{prefix}`{filter}"
        ))
    }
}
