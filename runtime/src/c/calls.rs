//! Calls between Koka and C.
//!
//! Generated code calls a C wrapper, which tells the runtime its frame. When C calls back, the first Koka frame is
//! linked to that one, so the collector's walk skips the C frames between. An exit to a handler below them drops them,
//! as `longjmp` would.

use std::ffi::{CStr, c_char};

use rustc_hash::FxHashMap;

use super::finalizers::{self, Budget};
use super::handles::{Block, Handle};
use super::views;
use crate::current::{self, Part, shared};
use crate::heap::vector::Vector;
use crate::heap::{Root, kept, objects};
use crate::io::exit::fail;
use crate::io::output;
use crate::platform::machine;
use crate::value::{Value, View};

/// A call of C through a wrapper.
#[derive(Clone, Copy)]
struct Running {
    /// The wrapper's frame.
    frame: usize,
    /// The name of its `extern`: a literal in a library that stays loaded.
    name: *const c_char,
}

pub(crate) struct Calls {
    /// The innermost call, unless Koka code runs above it.
    running: Option<Running>,
    /// The handler stack of that call. A call from C into Koka may make further calls, so it ends with [`resume`].
    handlers: Root,
    /// For the code of each function that C has made, the key of a kept closure that calls such functions.
    templates: FxHashMap<usize, &'static str>,
    pub(super) budget: Budget,
}

impl Calls {
    pub fn new(handlers: Root) -> Calls {
        Calls { running: None, handlers, templates: FxHashMap::default(), budget: Budget::new() }
    }

    /// The `extern` whose C is running.
    pub(super) fn name(&self) -> Option<&'static str> {
        // SAFETY: the promise of `enter`.
        unsafe { CStr::from_ptr(self.running?.name) }.to_str().ok()
    }

    fn note_return(&mut self) {
        self.running = None;
        self.handlers.set(Value::UNIT);
    }
}

/// The frame of the running wrapper, or zero if there is none.
pub(crate) fn wrapper_frame() -> usize {
    Calls::with(|calls| calls.running.map_or(0, |running| running.frame))
}

/// What a wrapper calls first.
///
/// # Safety
/// Generated code has called the wrapper with this frame, at a call with a stack map. The other arguments are already
/// handles, because this may collect. `name` is a literal.
pub(crate) unsafe extern "C" fn enter(frame: usize, handlers: Value, name: *const c_char) {
    Calls::with(|calls| {
        calls.running = Some(Running { frame, name });
        calls.handlers.set(handlers);
    });
    output::flush_for_c();
    // SAFETY: the caller's promise.
    unsafe { finalizers::poll(frame) };
}

/// What a wrapper calls last.
pub(crate) extern "C" fn leave(result: Handle) -> Value {
    views::close(wrapper_frame());
    let result = result.take_result();
    Calls::with(Calls::note_return);
    result
}

/// What Koka code does last before it returns to C.
pub(crate) fn resume(handlers: Value) {
    Calls::with(|calls| calls.handlers.set(handlers));
    output::flush_for_c();
}

/// Calls the first of `operands` with the others, and consumes them all.
///
/// # Safety
/// The first is a function that takes the others.
pub(crate) unsafe fn call(operands: &[Handle]) -> Handle {
    // Only the program's own thread has a state while it runs.
    let running = if current::attached().is_null() { None } else { Calls::with(|calls| calls.running) };
    let Some(running) = running else {
        fail("error: C code called a Koka function outside of a call from Koka, or on another thread")
    };
    let values: Vec<Value> = operands.iter().map(|operand| operand.take()).collect();
    let (invoke, operands) = (kept::read("c/invoke"), Vector::from_slice(&values).value());
    let handlers = Calls::with(|calls| {
        calls.running = None;
        calls.handlers.get()
    });
    // SAFETY: the linker keeps a closure of one parameter under this key, and the frame is that of a running wrapper. No
    // value from before a call that may collect is used after it.
    unsafe {
        let code = invoke.field(0).word();
        let result = machine::call_back(invoke.word(), handlers.word(), operands.word(), code, running.frame, shared());
        Calls::with(|calls| calls.running = Some(running));
        let result = Handle::owning(Value::from_word(result));
        finalizers::poll(running.frame);
        result
    }
}

pub(crate) fn declare_function(code: usize, template: &'static CStr) {
    Calls::with(|calls| calls.templates.insert(code, template.to_str().unwrap_or_default()));
}

/// A Koka closure for a function that C has made: a copy of the template for its type, whose last field is the proxy.
pub(super) fn closure(function: &Block, proxy: Value) -> Value {
    let Some(key) = Calls::with(|calls| calls.templates.get(&function.code()).copied()).filter(|key| kept::has(key))
    else {
        fail("error: a function made in C reached Koka, but no `extern` mentions a function of its type");
    };
    // SAFETY: a template is a closure that captures one value, and the copy is new.
    unsafe {
        let fields = kept::read(key).fields();
        let closure = objects::construct(0, fields);
        closure.initialize(fields.len() - 1, proxy);
        closure
    }
}

/// Runs the finalizers of what the program no longer keeps.
///
/// # Safety
/// The program has ended, and no value is in use.
pub(crate) unsafe fn finish() {
    Calls::with(Calls::note_return);
    // SAFETY: the caller's promise.
    unsafe { finalizers::run_last() };
}
