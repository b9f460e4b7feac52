//! Saying that a crash is the doing of the program's C, or of its casts.

use std::ffi::{CStr, c_char};

use super::calls::RUNNING;
use crate::io::output;
use crate::process;
use crate::state::Global;

/// Whether the program has `extern`s of its own, so that its types no longer rule out a crash.
static IS_UNCHECKED: Global<bool> = Global::new(false);

pub(crate) fn expect() {
    IS_UNCHECKED.set(true);
}

/// Those that only C raises.
pub(crate) fn further_signals() -> &'static [i32] {
    if IS_UNCHECKED.get() { &[libc::SIGABRT, libc::SIGFPE] } else { &[] }
}

fn text(start: *const c_char) -> Option<&'static str> {
    // SAFETY: the callers pass null, or a terminated string of a library that stays loaded.
    (!start.is_null()).then(|| unsafe { CStr::from_ptr(start) }.to_str().ok()).flatten()
}

/// The shared library with this code, unless that is Tancho's own or generated.
fn library_at(code: usize) -> Option<&'static str> {
    let describe = |address: usize| {
        // SAFETY: all zeros are a valid `Dl_info`, which the call only fills.
        unsafe {
            let mut info: libc::Dl_info = std::mem::zeroed();
            (libc::dladdr(address as *const _, &mut info) != 0).then_some(info)
        }
    };
    let own = describe(library_at as *const () as usize)?.dli_fbase;
    text(describe(code).filter(|info| info.dli_fbase != own)?.dli_fname)
}

/// Ends the process, unless only Tancho can be at fault. It does not allocate, since C may have broken `malloc`.
pub(crate) fn report(signal: i32, code: usize) {
    if !IS_UNCHECKED.get() {
        return;
    }
    let what = match signal {
        libc::SIGABRT => "aborted",
        libc::SIGFPE => "made an arithmetic fault",
        libc::SIGILL => "ran an illegal instruction",
        _ => "touched invalid memory",
    };
    match (text(RUNNING.get().name), library_at(code)) {
        (Some(name), _) => output::print_error(&["error: C code ", what, " in a call of `", name, "`\n"]),
        (None, Some(library)) => output::print_error(&["error: C code ", what, " in ", library, "\n"]),
        (None, None) => output::print_error(&["error: the program ", what, "; one of its `extern`s may be wrong\n"]),
    }
    process::exit(1)
}
