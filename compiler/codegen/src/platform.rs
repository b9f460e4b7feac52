//! All that code generation needs to know about the processor.
//!
//! The runtime's assembly routines are written for the conventions and the flags that are chosen here.

use cranelift_codegen::isa::{CallConv, OwnedTargetIsa};
use cranelift_codegen::settings::{self, Configurable};

/// The convention of generated functions, and of the routines `Enter` and `Unwind`.
pub(crate) const KOKA_CALL: CallConv = CallConv::Tail;
/// The convention of primitives and of C. On Arm, Cranelift means AAPCS64 by this name.
pub(crate) const C_CALL: CallConv = CallConv::SystemV;
/// The convention of the routines `SlowCall` and `SlowCallWithFloats`.
pub(crate) const SLOW_CALL: CallConv = CallConv::PreserveAll;

/// The address of a function is an immediate value, so it must at least be even. With a whole cache line, the speed of a
/// loop does not depend on the functions before it.
pub(crate) const FUNCTION_ALIGNMENT: usize = 64;
/// The most code that a program can have. A direct call reaches at least so far.
pub(crate) const CODE_SPACE: usize = if cfg!(target_arch = "aarch64") { 128 << 20 } else { 1 << 30 };

/// Where the code must run.
#[derive(Clone, Copy, PartialEq)]
pub enum Processor {
    This,
    /// Any of this architecture.
    Any,
}

pub(crate) fn back_end(processor: Processor, optimize: bool, verify: bool) -> Result<OwnedTargetIsa, String> {
    let mut flags = settings::builder();
    let chosen = [
        ("opt_level", if optimize { "speed" } else { "none" }),
        ("enable_verifier", if verify { "true" } else { "false" }),
        // The collector follows the frame pointers.
        ("preserve_frame_pointers", "true"),
        // The allocation pointer is in r15 or x21.
        ("enable_pinned_reg", "true"),
        // A large frame must not step over the guard below the stack.
        ("enable_probestack", "true"),
        ("probestack_strategy", "inline"),
        ("unwind_info", "false"),
        ("is_pic", "false"),
    ];
    chosen.into_iter().try_for_each(|(name, value)| flags.set(name, value)).map_err(|error| error.to_string())?;
    cranelift_native::builder_with_options(processor == Processor::This)?
        .finish(settings::Flags::new(flags))
        .map_err(|error| error.to_string())
}
