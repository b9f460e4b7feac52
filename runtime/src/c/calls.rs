//! Calls between Koka and C.
//!
//! Generated code calls a C wrapper, which tells the runtime its frame. When C calls back, the first Koka frame is
//! linked to that one, so the collector's walk skips the C frames between. An exit to a handler below them drops them,
//! as `longjmp` would.

use std::ffi::{CStr, c_char};

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::handles::{Block, Handle};
use super::{finalizers, views};
use crate::heap::kept;
use crate::io::output;
use crate::platform::machine;
use crate::platform::shared::shared;
use crate::state::Global;
use crate::value::Value;
use crate::{heap, process};

/// The innermost call of C through a wrapper.
#[derive(Clone, Copy)]
pub(crate) struct Running {
    /// Zero while Koka code runs.
    pub frame: usize,
    /// The name of its `extern`.
    pub name: *const c_char,
    thread: libc::pthread_t,
}

const IN_KOKA: Running = Running { frame: 0, name: std::ptr::null(), thread: 0 };
pub(crate) static RUNNING: Global<Running> = Global::new(IN_KOKA);
/// The handler stack of that call. A call from C into Koka may make further calls, so it ends with [`resume`].
static HANDLERS: Global<Value> = Global::new(Value::UNIT);
/// For the code of each function that C has made, the key of a kept closure that calls such functions.
static TEMPLATES: Global<FxHashMap<usize, &'static str>> = Global::new(FxHashMap::with_hasher(FxBuildHasher));

pub(crate) fn add_root() {
    heap::HEAP.with(|heap| {
        if !heap.globals.contains(&HANDLERS.address()) {
            heap.globals.push(HANDLERS.address());
        }
    });
}

fn this_thread() -> libc::pthread_t {
    // SAFETY: it only reads.
    unsafe { libc::pthread_self() }
}

/// The arguments must already be handles, because it may collect.
pub(crate) extern "C" fn enter(frame: usize, handlers: Value, name: *const c_char) {
    RUNNING.set(Running { frame, name, thread: this_thread() });
    HANDLERS.set(handlers);
    output::flush_for_c();
    finalizers::poll(frame);
}

pub(crate) extern "C" fn leave(result: Handle) -> Value {
    views::close(RUNNING.get().frame);
    let result = result.take_result();
    RUNNING.set(IN_KOKA);
    HANDLERS.set(Value::UNIT);
    result
}

/// What Koka code does last before it returns to C.
pub(crate) fn resume(handlers: Value) {
    HANDLERS.set(handlers);
    output::flush_for_c();
}

/// Calls the first of `operands` with the others, and consumes them all.
pub(crate) fn call(operands: &[Handle]) -> Handle {
    let running = RUNNING.get();
    if running.frame == 0 || running.thread != this_thread() {
        process::fail("error: C code called a Koka function outside of a call from Koka, or on another thread");
    }
    let values: Vec<Value> = operands.iter().map(|operand| operand.take()).collect();
    let (invoke, operands) = (kept::read("c/invoke"), Value::vector(values.into_iter()));
    RUNNING.set(IN_KOKA);
    // SAFETY: the linker keeps a closure of one parameter under this key, and the frame is that of a running wrapper.
    let result = Value(unsafe {
        machine::call_back(invoke.0, HANDLERS.get().0, operands.0, invoke.field(0).0, running.frame, shared())
    });
    RUNNING.set(running);
    let result = Handle::owning(result);
    finalizers::poll(running.frame);
    result
}

pub(crate) fn declare_function(code: usize, template: &'static CStr) {
    TEMPLATES.with(|templates| templates.insert(code, template.to_str().unwrap_or_default()));
}

/// A Koka closure for a function that C has made: a copy of the template for its type, whose last field is the proxy.
pub(crate) fn closure(function: &Block, proxy: Value) -> Value {
    // SAFETY: the struct of a function starts with its handle and its code.
    let code = unsafe { function.data.cast::<Value>().add(1).read() }.as_small() as usize;
    let Some(key) = TEMPLATES.with(|templates| templates.get(&code).copied()).filter(|key| kept::has(key)) else {
        process::fail("error: a function made in C reached Koka, but no `extern` mentions a function of its type");
    };
    let closure = Value::construct(0, kept::read(key).fields());
    closure.initialize(closure.size() - 1, proxy);
    closure
}

/// Runs the finalizers of what the program, which has ended, no longer keeps.
pub(crate) fn finish() {
    RUNNING.set(IN_KOKA);
    HANDLERS.set(Value::UNIT);
    finalizers::run_last();
}
