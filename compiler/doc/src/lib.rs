//! A static web site that describes modules, from their comments and inferred types.
//!
//! [`outline`] gathers what each module offers, and [`html`] makes the pages. All files lie in one folder and need nothing
//! outside it, so the site works from a disk. What the modules import gets pages too, so that each type can be a link.

mod handlers;
mod html;
mod outline;
mod text;

use rustc_hash::FxHashSet;
use tancho_infer::module::reachable;
use tancho_infer::{Module, Workspace};

const ASSETS: [(&str, &str); 2] =
    [("style.css", include_str!("assets/style.css")), ("search.js", include_str!("assets/search.js"))];

/// The name and the text of each file. The modules have no errors.
pub fn site(workspace: &Workspace, title: &str, own: &[Module]) -> Vec<(String, String)> {
    let imported = own.iter().flat_map(|module| reachable(workspace.db(), *module).values());
    let modules: FxHashSet<Module> = own.iter().chain(imported).copied().collect();
    let mut pages: Vec<_> =
        modules.into_iter().map(|module| outline::page(workspace, module, own.contains(&module))).collect();
    pages.retain(|page| page.part == outline::Part::Own && !workspace.is_library(page.module) || !page.is_empty());
    pages.sort_by_key(|page| (page.part, page.name.as_str()));
    let assets = ASSETS.map(|(name, text)| (name.to_owned(), text.to_owned()));
    html::Site::new(workspace, title, &pages).files().into_iter().chain(assets).collect()
}
