//! Running the finalizers after Ctrl-C or SIGTERM.
//!
//! The program stops at any instruction of generated code, where no table says which register has the handler stack. So
//! the code notes its stack whenever the finalizers on it change. The stopped frames are dropped and never read. The heap
//! is whole at each instruction: an object is filled before anything points to it, and a barrier comes before its store.

use std::time::Duration;

use super::handlers::Node;
use crate::current::{Part, shared};
use crate::heap::Heap;
use crate::io::exit::die_of_signal;
use crate::io::output::Output;
use crate::platform::signals::Detour;
use crate::platform::termination;
use crate::value::{Value, View};

/// The generated function that takes a handler stack, runs its finalizers and dies.
#[derive(Default)]
pub(crate) struct Interrupt {
    pub code: usize,
}

fn noted_stack() -> Option<Node> {
    // SAFETY: the word is a value, and an object there is a node.
    unsafe {
        Some(Value::from_word(shared().noted_stack.get()))
            .filter(|stack| stack.is_object())
            .map(|stack| Node::of(stack))
    }
}

/// For the start of a collection: the noted stack must keep no more alive than its finalizers need.
pub(crate) fn trim_noted_stack() {
    shared().noted_stack.set(noted_stack().and_then(Node::down_to_hooks).map_or(Value::UNIT, View::value).word());
}

/// Without finalizers there is nothing to wait for, so the program ends here, even in the midst of a primitive or of C.
pub(crate) fn on_nudge() {
    // The collector may be moving the nodes.
    if noted_stack().is_none_or(|stack| !Heap::is_borrowed() && stack.down_to_hooks().is_none()) {
        termination::die_after(Duration::from_secs(1));
        if !Output::is_borrowed() {
            die_of_signal();
        }
    }
}

pub(crate) fn on_stop(register: usize) -> Detour {
    let Some((node, base)) = noted_stack().and_then(Node::innermost_finalizer) else { die_of_signal() };
    let code = Interrupt::with(|interrupt| interrupt.code);
    // Right after a primitive, the register is not yet up to date. At all other times the state is not.
    Detour { base, code, argument: node.value().word(), allocation_pointer: register.min(shared().pointer.get()) }
}
