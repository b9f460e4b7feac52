//! Making the C functions that a program calls ready to run.
//!
//! A plain function of a library is only looked up. For all others there is generated C ([`sources`], [`types`]), which
//! the system's compiler makes into one shared library ([`compiler`]), kept for later runs ([`cache`]).

mod blame;
mod cache;
mod compiler;
mod sources;
mod types;

use std::path::PathBuf;

use tancho_core::foreign::{CModule, Extern, Foreign};
use tancho_runtime::libraries::{self, Library};
use tancho_syntax::{Diagnostic, Symbol};

use self::cache::Cache;
use self::compiler::{Compiler, Failure};
use self::sources::Sources;

/// An error on an `extern` of this module.
pub type Error = (Symbol, Box<Diagnostic>);

/// Gives the runtime the address of each `extern`. One that it has from an earlier entry of a REPL stays as it is.
pub fn load(foreign: &Foreign) -> Result<(), Error> {
    libraries::expect_faults();
    let unbound = foreign.externs.iter().filter(|each| libraries::function(each.call.key).is_none());
    // A name that no library has may still be a macro, or in a static library.
    let compiled: Vec<&Extern> = unbound.filter(|each| each.call.is_wrapped || !bind_plain(foreign, each)).collect();
    if compiled.is_empty() {
        return Ok(());
    }
    let blamed = |failure: Failure| blame::diagnose(foreign, &compiled, failure);
    let library = library(&Sources::new(foreign, &compiled)).map_err(blamed)?;
    match compiled.iter().enumerate().find(|(index, each)| !library.bind(each.call.key, &sources::entry(*index))) {
        Some((_, lost)) => Err(blamed(Failure::Unloadable(format!("it has no code for `{}`", lost.name)))),
        None => Ok(()),
    }
}

/// Looks in the libraries that the module and its imports name, in the C library, and then in any that the program names.
fn bind_plain(foreign: &Foreign, function: &Extern) -> bool {
    let own = foreign.with_imports([function.module]).into_iter().rev().flat_map(|module| named_by(foreign, module));
    let others = foreign.modules.iter().flat_map(|module| named_by(foreign, module));
    let mut libraries = own.chain(std::iter::once_with(Library::system)).chain(others).flatten();
    libraries.any(|library| library.bind(function.call.key, &function.code))
}

fn named_by<'a>(foreign: &'a Foreign, module: &'a CModule) -> impl Iterator<Item = Result<Library, String>> + 'a {
    module.libraries.iter().map(|name| Library::named(name, &library_folders(foreign)))
}

fn library_folders(foreign: &Foreign) -> Vec<PathBuf> {
    foreign.modules.iter().flat_map(|module| &module.library_folders).map(|folder| absolute(folder)).collect()
}

fn absolute(folder: &std::path::Path) -> PathBuf {
    std::path::absolute(folder.join(".")).unwrap_or_else(|_| folder.to_owned())
}

fn library(sources: &Sources) -> Result<Library, Failure> {
    let compiler = Compiler::find()?;
    let cache = Cache::for_key(&(sources, &compiler));
    // A library that it needs may have been replaced since.
    if let Some(library) = cache.read().and_then(|image| Library::load(&image).ok()) {
        return Ok(library);
    }
    let (image, inputs) = compiler.build(sources)?;
    cache.write(&image, &inputs);
    Library::load(&image).map_err(Failure::Unloadable)
}
