//! The dynamic loader, and the names that libraries have on Linux.

use std::ffi::{CStr, CString, c_void};
use std::io::{self, Write};
use std::os::fd::IntoRawFd;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

/// Without its development package, a library has only a name such as `libz.so.1`.
const HIGHEST_VERSION: usize = 20;

/// A library that stays loaded.
///
/// Loading one runs its initializers, which can do anything. A program that names a library asks for that.
#[derive(Clone, Copy)]
pub(crate) struct SharedObject(*mut c_void);

impl SharedObject {
    fn open(path: &Path) -> Result<SharedObject, String> {
        let path = CString::new(path.as_os_str().as_bytes()).map_err(|error| error.to_string())?;
        // SAFETY: the path is terminated, and the error is copied at once.
        unsafe {
            let library = libc::dlopen(path.as_ptr(), libc::RTLD_NOW | libc::RTLD_LOCAL);
            let error = || CStr::from_ptr(libc::dlerror()).to_string_lossy().into_owned();
            if library.is_null() { Err(error()) } else { Ok(SharedObject(library)) }
        }
    }

    /// The library that a linker knows as `-lNAME`, in one of `folders` or where the system keeps them.
    pub fn named(name: &str, folders: &[PathBuf]) -> Result<SharedObject, String> {
        let open = |file: String| {
            let own = folders.iter().map(|folder| folder.join(&file)).find(|path| path.exists());
            SharedObject::open(&own.unwrap_or_else(|| file.into()))
        };
        open(format!("lib{name}.so")).or_else(|error| {
            (0..=HIGHEST_VERSION).rev().find_map(|version| open(format!("lib{name}.so.{version}")).ok()).ok_or(error)
        })
    }

    /// The C library, with its mathematics.
    pub fn system() -> Result<SharedObject, String> {
        SharedObject::open(Path::new("libm.so.6"))
    }

    /// Loads a library from a file that exists only in memory.
    pub fn from_image(image: &[u8]) -> Result<SharedObject, String> {
        let in_memory = || -> io::Result<i32> {
            let mut file = super::sharing::memory_file()?;
            // It stays open, because the loader would take another library of the same path for this one.
            file.write_all(image).map(|()| file.into_raw_fd())
        };
        let descriptor = in_memory().map_err(|error| error.to_string())?;
        SharedObject::open(Path::new(&format!("/proc/self/fd/{descriptor}")))
    }

    /// Looks in this library, and in those that it needs.
    pub fn address(self, symbol: &str) -> Option<usize> {
        let symbol = CString::new(symbol).ok()?;
        // SAFETY: the library is loaded, and the name is terminated.
        Some(unsafe { libc::dlsym(self.0, symbol.as_ptr()) } as usize).filter(|address| *address != 0)
    }
}

/// The path of the shared library with this code, unless the code is Tancho's own or generated. It does not allocate.
pub(crate) fn library_at(code: usize) -> Option<&'static str> {
    let describe = |address: usize| {
        // SAFETY: all zeros are a valid `Dl_info`, which the call only fills.
        unsafe {
            let mut info: libc::Dl_info = std::mem::zeroed();
            (libc::dladdr(address as *const _, &mut info) != 0).then_some(info)
        }
    };
    let own = describe(library_at as *const () as usize)?.dli_fbase;
    let info = describe(code).filter(|info| info.dli_fbase != own && !info.dli_fname.is_null())?;
    // SAFETY: the name is terminated, and no library is ever unloaded.
    unsafe { CStr::from_ptr(info.dli_fname) }.to_str().ok()
}
