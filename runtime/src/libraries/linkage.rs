//! Where the C functions of a program were found, so that an executable can find them again.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::{Library, expect_faults};

#[derive(Default, Serialize, Deserialize)]
pub struct Linkage {
    /// The shared library that was compiled from the program's own C, or nothing.
    #[serde(with = "serde_bytes")]
    pub compiled: Vec<u8>,
    /// Where named libraries are sought first.
    pub folders: Vec<PathBuf>,
    pub bindings: Vec<Binding>,
}

#[derive(Serialize, Deserialize)]
pub struct Binding {
    pub key: String,
    pub symbol: String,
    pub home: Home,
}

#[derive(Clone, Serialize, Deserialize)]
pub enum Home {
    /// The library that a linker knows as `-lNAME`.
    Named(String),
    /// The C library, with its mathematics.
    System,
    Compiled,
}

impl Linkage {
    pub fn open(&self, home: &Home) -> Result<Library, String> {
        match home {
            Home::Named(name) => Library::named(name, &self.folders),
            Home::System => Library::system(),
            Home::Compiled => Library::load(&self.compiled),
        }
    }

    pub(crate) fn restore(&self) -> Result<(), String> {
        expect_faults();
        let compiled = (!self.compiled.is_empty()).then(|| self.open(&Home::Compiled)).transpose()?;
        self.bindings.iter().try_for_each(|Binding { key, symbol, home }| {
            let library = compiled.filter(|_| matches!(home, Home::Compiled)).map_or_else(|| self.open(home), Ok)?;
            if library.bind(key, symbol) { Ok(()) } else { Err(format!("there is no function `{symbol}`")) }
        })
    }
}
