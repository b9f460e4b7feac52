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

use tancho_core::foreign::{Extern, Foreign};
use tancho_runtime::libraries::{self, Binding, Home, Library, Linkage};
use tancho_syntax::{Diagnostic, Symbol};

use self::cache::Cache;
use self::compiler::{Compiler, Failure};
use self::sources::Sources;

/// An error on an `extern` of this module.
pub type Error = (Symbol, Box<Diagnostic>);

/// What a command line adds to that which the modules ask for.
#[derive(Default, PartialEq)]
pub struct Flags {
    /// It takes the place of `$CC`.
    pub compiler: Option<String>,
    pub include_folders: Vec<PathBuf>,
    pub library_folders: Vec<PathBuf>,
    pub libraries: Vec<String>,
    pub compile_options: Vec<String>,
    pub link_options: Vec<String>,
}

/// Gives the runtime the address of each `extern`. One that it has from an earlier entry of a REPL stays as it is.
pub fn load(foreign: &Foreign, flags: &Flags) -> Result<Linkage, Error> {
    libraries::expect_faults();
    let mut linkage = Linkage { folders: library_folders(foreign, flags), ..Linkage::default() };
    let mut compiled: Vec<&Extern> = Vec::new();
    for function in foreign.externs.iter().filter(|each| libraries::function(each.call.key).is_none()) {
        // A name that no library has may still be a macro, or in a static library.
        match (!function.call.is_wrapped).then(|| bind_plain(foreign, flags, &linkage, function)).flatten() {
            Some(binding) => linkage.bindings.push(binding),
            None => compiled.push(function),
        }
    }
    if compiled.is_empty() {
        return Ok(linkage);
    }
    let blamed = |failure: Failure| blame::diagnose(foreign, &linkage, &compiled, failure);
    let (library, image) = library(&Sources::new(foreign, flags, &compiled), flags).map_err(blamed)?;
    let bindings = compiled.iter().enumerate().map(|(index, function)| {
        let lost = || blamed(Failure::Unloadable(format!("it has no code for `{}`", function.name)));
        bind(library, Home::Compiled, function, sources::entry(index)).ok_or_else(lost)
    });
    let bindings = bindings.collect::<Result<Vec<Binding>, Error>>()?;
    linkage.bindings.extend(bindings);
    Ok(Linkage { compiled: image, ..linkage })
}

fn bind(library: Library, home: Home, function: &Extern, symbol: String) -> Option<Binding> {
    library.bind(function.call.key, &symbol).then(|| Binding { key: function.call.key.to_owned(), symbol, home })
}

/// Looks in the libraries that the module, its imports and the flags name, in the C library, and then in any that the
/// program names.
fn bind_plain(foreign: &Foreign, flags: &Flags, linkage: &Linkage, function: &Extern) -> Option<Binding> {
    let own = foreign.with_imports([function.module]).into_iter().rev().flat_map(|module| &module.libraries);
    let others = foreign.modules.iter().flat_map(|module| &module.libraries).cloned().map(Home::Named);
    let mut homes = own.chain(&flags.libraries).cloned().map(Home::Named).chain([Home::System]).chain(others);
    homes.find_map(|home| bind(linkage.open(&home).ok()?, home, function, function.code.clone()))
}

fn library_folders(foreign: &Foreign, flags: &Flags) -> Vec<PathBuf> {
    let named = foreign.modules.iter().flat_map(|module| &module.library_folders);
    named.chain(&flags.library_folders).map(|folder| absolute(folder)).collect()
}

fn absolute(folder: &std::path::Path) -> PathBuf {
    std::path::absolute(folder.join(".")).unwrap_or_else(|_| folder.to_owned())
}

/// The loaded library, and its file.
fn library(sources: &Sources, flags: &Flags) -> Result<(Library, Vec<u8>), Failure> {
    let compiler = Compiler::find(flags)?;
    let cache = Cache::for_key(&(sources, &compiler));
    // A library that it needs may have been replaced since.
    if let Some(found) = cache.read().and_then(|image| Some((Library::load(&image).ok()?, image))) {
        return Ok(found);
    }
    let (image, inputs) = compiler.build(sources)?;
    cache.write(&image, &inputs);
    Ok((Library::load(&image).map_err(Failure::Unloadable)?, image))
}
