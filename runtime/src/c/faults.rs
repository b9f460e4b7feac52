//! Saying that a crash is the doing of the program's C, or of its casts.

use std::sync::atomic::{AtomicBool, Ordering};

use super::calls::Calls;
use crate::current::Part;
use crate::io::exit::exit_with;
use crate::platform::loader;
use crate::platform::signals::{Fault, FaultKind};

/// Whether a program has `extern`s of its own. Those can damage the whole process, so types no longer rule out a crash.
static ARE_EXPECTED: AtomicBool = AtomicBool::new(false);

pub(crate) fn expect() {
    ARE_EXPECTED.store(true, Ordering::Relaxed);
}

pub(crate) fn are_expected() -> bool {
    ARE_EXPECTED.load(Ordering::Relaxed)
}

/// Ends the process with a message. It does not allocate, since C may have broken `malloc`.
pub(crate) fn report(fault: Fault) -> ! {
    let what = match fault.kind {
        FaultKind::Abort => "aborted",
        FaultKind::Arithmetic => "made an arithmetic fault",
        FaultKind::Instruction => "ran an illegal instruction",
        FaultKind::Memory => "touched invalid memory",
    };
    // SAFETY: this function does not return.
    let name = unsafe { Calls::at_exit() }.and_then(|calls| calls.name());
    match (name, loader::library_at(fault.code)) {
        (Some(name), _) => exit_with(&["error: C code ", what, " in a call of `", name, "`\n"], 1),
        (None, Some(library)) => exit_with(&["error: C code ", what, " in ", library, "\n"], 1),
        (None, None) => exit_with(&["error: the program ", what, "; one of its `extern`s may be wrong\n"], 1),
    }
}
