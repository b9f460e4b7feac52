//! Running the finalizers after Ctrl-C or SIGTERM.
//!
//! The program stops at any instruction of generated code, where no table says which register has the handler stack. So
//! the code notes its stack whenever the finalizers on it change. The stopped frames are dropped and never read. The heap
//! is whole at each instruction: an object is filled before anything points to it, and a barrier comes before its store.

use std::time::Duration;

use super::handlers::Node;
use crate::current::{Part, shared};
use crate::heap::Root;
use crate::io::exit::die_of_signal;
use crate::io::output::Output;
use crate::platform::signals::Detour;
use crate::platform::termination;
use crate::value::{Value, View};

pub(crate) struct Interrupt {
    /// A handler stack that has the present finalizers, or an immediate if there are none.
    stack: Root,
    /// The generated function that takes such a stack, runs its finalizers and dies.
    code: usize,
}

impl Interrupt {
    pub fn new(stack: Root) -> Interrupt {
        Interrupt { stack, code: 0 }
    }

    pub fn set_code(&mut self, code: usize) {
        self.code = code;
    }

    pub fn note_finalizers(&mut self, stack: Node) {
        self.stack.set(stack.down_to_hooks().map_or(Value::UNIT, View::value));
    }
}

/// Without finalizers there is nothing to wait for, so the program ends here, even in the midst of a primitive or of C.
pub(crate) fn on_nudge() {
    if !Interrupt::is_borrowed() && !Interrupt::with(|interrupt| interrupt.stack.get().is_object()) {
        termination::die_after(Duration::from_secs(1));
        if !Output::is_borrowed() {
            die_of_signal();
        }
    }
}

pub(crate) fn on_stop(register: usize) -> Detour {
    let (stack, code) = Interrupt::with(|interrupt| (interrupt.stack.get(), interrupt.code));
    // SAFETY: an object there is a node.
    let innermost = stack.is_object().then(|| unsafe { Node::of(stack) }).and_then(Node::innermost_finalizer);
    let Some((node, base)) = innermost else { die_of_signal() };
    // Right after a primitive, the register is not yet up to date. At all other times the state is not.
    Detour { base, code, argument: node.value().word(), allocation_pointer: register.min(shared().pointer.get()) }
}
