//! Loading shared libraries, and the addresses of the C functions that generated code calls.

mod api;

use std::ffi::{CStr, CString, c_char, c_void};
use std::fs::File;
use std::io::{self, Write};
use std::os::fd::{FromRawFd, IntoRawFd};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::io::output;
use crate::state::Global;
use crate::tools::child::checked;

/// Without its development package, a library has only a name such as `libz.so.1`.
const HIGHEST_VERSION: usize = 20;

#[derive(Clone, Copy, Default)]
pub struct Function {
    pub address: usize,
    /// The C library says true with any `int` but zero. Others may give a `bool`, of which only one byte counts.
    pub is_truth_an_int: bool,
}

static FUNCTIONS: Global<FxHashMap<String, Function>> = Global::new(FxHashMap::with_hasher(FxBuildHasher));

/// A library that stays loaded.
#[derive(Clone, Copy)]
pub struct Library(*mut c_void);

/// What the compiler calls `key`, if that is bound.
pub fn function(key: &str) -> Option<Function> {
    FUNCTIONS.with(|functions| functions.get(key).copied())
}

/// Prepares for a program that has `extern`s of its own, even if they call no C.
pub fn expect_faults() {
    crate::c::faults::expect();
}

impl Library {
    fn open(path: &Path) -> Result<Library, String> {
        let path = CString::new(path.as_os_str().as_bytes()).map_err(|error| error.to_string())?;
        // SAFETY: the program asks for this library, and so for its initializers. The error is copied at once.
        unsafe {
            let library = libc::dlopen(path.as_ptr(), libc::RTLD_NOW | libc::RTLD_LOCAL);
            let error = || CStr::from_ptr(libc::dlerror()).to_string_lossy().into_owned();
            if library.is_null() { Err(error()) } else { Ok(Library(library)) }
        }
    }

    /// The library that a linker knows as `-lNAME`, in one of `folders` or where the system keeps them.
    pub fn named(name: &str, folders: &[PathBuf]) -> Result<Library, String> {
        let open = |file: String| {
            let own = folders.iter().map(|folder| folder.join(&file)).find(|path| path.exists());
            Library::open(&own.unwrap_or_else(|| file.into()))
        };
        open(format!("lib{name}.so")).or_else(|error| {
            (0..=HIGHEST_VERSION).rev().find_map(|version| open(format!("lib{name}.so.{version}")).ok()).ok_or(error)
        })
    }

    /// The C library, with its mathematics.
    pub fn system() -> Result<Library, String> {
        Library::open(Path::new("libm.so.6"))
    }

    /// Loads what was compiled against `kklib.h`. No file is involved, so none can change after it was checked.
    pub fn load(image: &[u8]) -> Result<Library, String> {
        let in_memory = || -> io::Result<i32> {
            // SAFETY: the descriptor is new, so the file is its only owner.
            let mut file = unsafe { File::from_raw_fd(checked(libc::memfd_create(c"c".as_ptr(), libc::MFD_CLOEXEC))?) };
            // It stays open, because the loader would take another library of the same path for this one.
            file.write_all(image).map(|()| file.into_raw_fd())
        };
        let descriptor = in_memory().map_err(|error| error.to_string())?;
        let library = Library::open(Path::new(&format!("/proc/self/fd/{descriptor}")))?;
        let bind = library.address("tancho_bind").ok_or("it was not compiled against Tancho's kklib.h")?;
        // SAFETY: the header defines that function with this type.
        let bind: extern "C" fn(extern "C" fn(*const c_char) -> *const ()) = unsafe { std::mem::transmute(bind) };
        bind(api::find);
        crate::c::calls::add_root();
        Ok(library)
    }

    fn address(self, symbol: &str) -> Option<usize> {
        let symbol = CString::new(symbol).ok()?;
        // SAFETY: the library is loaded, and the name is terminated.
        Some(unsafe { libc::dlsym(self.0, symbol.as_ptr()) } as usize).filter(|address| *address != 0)
    }

    /// Makes `key` stand for a function of this library or of one that it needs. Gives whether there is one.
    pub fn bind(self, key: &str, symbol: &str) -> bool {
        let Some(address) = self.address(symbol) else { return false };
        let is_truth_an_int = Library::system().is_ok_and(|system| system.address(symbol) == Some(address));
        FUNCTIONS.with(|functions| functions.insert(key.to_owned(), Function { address, is_truth_an_int }));
        output::share_with_c();
        true
    }
}
