//! Loading shared libraries, and the addresses of the C functions that generated code calls.
//!
//! The loader maps a library once in a process, with one copy of its static variables, so none of this belongs to a
//! program's state.

mod api;
mod linkage;

use std::ffi::c_char;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

pub use linkage::{Binding, Home, Linkage};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::c::faults;
use crate::io::output;
use crate::platform::loader::SharedObject;

#[derive(Clone, Copy, Default)]
pub struct Function {
    pub address: usize,
    /// The C library says true with any `int` but zero. Others may give a `bool`, of which only one byte counts.
    pub is_truth_an_int: bool,
}

fn functions() -> MutexGuard<'static, FxHashMap<String, Function>> {
    static FUNCTIONS: Mutex<FxHashMap<String, Function>> = Mutex::new(FxHashMap::with_hasher(FxBuildHasher));
    FUNCTIONS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// What the compiler calls `key`, if that is bound.
pub fn function(key: &str) -> Option<Function> {
    functions().get(key).copied()
}

/// Prepares for a program that has `extern`s of its own, even if they call no C.
pub fn expect_faults() {
    faults::expect();
}

/// A library that stays loaded. Its C is trusted as the program's own.
#[derive(Clone, Copy)]
pub struct Library(SharedObject);

impl Library {
    fn named(name: &str, folders: &[PathBuf]) -> Result<Library, String> {
        SharedObject::named(name, folders).map(Library)
    }

    fn system() -> Result<Library, String> {
        SharedObject::system().map(Library)
    }

    /// Loads what was compiled against `kklib.h`. No file is involved, so none can change after it was checked.
    pub fn load(image: &[u8]) -> Result<Library, String> {
        type Bind = unsafe extern "C" fn(unsafe extern "C" fn(*const c_char) -> *const ());
        let library = SharedObject::from_image(image)?;
        let bind = library.address("tancho_bind").ok_or("it was not compiled against Tancho's kklib.h")?;
        // SAFETY: the header defines that function with this type.
        unsafe { std::mem::transmute::<usize, Bind>(bind)(api::find) };
        Ok(Library(library))
    }

    /// Makes `key` stand for a function of this library or of one that it needs. Gives whether there is one.
    pub fn bind(self, key: &str, symbol: &str) -> bool {
        let Some(address) = self.0.address(symbol) else { return false };
        let is_truth_an_int = SharedObject::system().is_ok_and(|system| system.address(symbol) == Some(address));
        functions().insert(key.to_owned(), Function { address, is_truth_an_int });
        output::share_with_c();
        true
    }
}
