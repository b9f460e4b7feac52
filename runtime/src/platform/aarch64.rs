//! The assembly routines for 64-bit Arm. `abi::Routine` says what those that generated code calls do.
//!
//! The allocation pointer is in x21. Cranelift's `Tail` convention passes arguments and results in x2 to x7, and
//! preserves x19 to x28 and d8 to d15, as C does. It keeps nothing in x16 and x17 across a call, and never uses x18.
//! The frame pointer, x29, points at the caller's frame pointer and the return address, as on x86-64.

use std::arch::{asm, naked_asm};
use std::ffi::c_char;
use std::ops::Range;

use super::sampling::Interrupted;
use super::signals::Detour;
use crate::current::{ALLOCATION_POINTER, NEWEST_FRAME, OLDEST_FRAME, SLOW_CELLS, STATE_MASK, Shared, WATERMARK};

/// The bytes in which `enter` saves registers.
const BASE_FRAME_SIZE: usize = 144;

/// What a C compiler must be told, for a wrapper's frame to be as the collector expects. Some sign return addresses
/// by default, and the collector reads and replaces those.
pub const C_FLAGS: &[&str] = &["-mbranch-protection=none"];
/// The signal that C's `__builtin_trap` raises.
pub(super) const TRAP_SIGNAL: libc::c_int = libc::SIGTRAP;

/// The address of the instruction that a signal has interrupted.
pub(super) fn interrupted_code(context: &libc::ucontext_t) -> usize {
    context.uc_mcontext.pc as usize
}

/// # Safety
/// The signal has interrupted generated code.
pub(super) unsafe fn interrupted(context: &libc::ucontext_t) -> Interrupted {
    /// `stp x29, x30, [sp, #-16]!` and `mov x29, sp`; then `ldp x29, x30, [sp], #16`.
    const PROLOGUE: [u32; 2] = [0xA9BF_7BFD, 0x9100_03FD];
    const EPILOGUE: u32 = 0xA8C1_7BFD;
    let registers: Vec<usize> = context.uc_mcontext.regs.iter().map(|word| *word as usize).collect();
    let (code, stack) = (interrupted_code(context), context.uc_mcontext.sp as usize);
    // SAFETY: it reads the present instruction, and the one before if this starts no function.
    let has_no_frame = unsafe { PROLOGUE.contains(&*(code as *const u32)) || *(code as *const u32).sub(1) == EPILOGUE };
    Interrupted { code, stack, frame: registers[29], return_address: has_no_frame.then_some(registers[30]), registers }
}

/// Makes interrupted generated code take a detour when the signal's handler returns.
pub(super) fn redirect(context: &mut libc::ucontext_t, plan: fn(usize) -> Detour) {
    let registers = &mut context.uc_mcontext.regs;
    let Detour { base, code, argument, allocation_pointer } = plan(registers[21] as usize);
    for (register, word) in [(2, argument), (6, base), (7, code), (21, allocation_pointer)] {
        registers[register] = word as u64;
    }
    context.uc_mcontext.pc = unwind as *const () as u64;
}

/// Starts to bring memory into the cache.
#[inline(always)]
pub(crate) fn prefetch(address: *const usize) {
    // SAFETY: a prefetch never faults.
    unsafe { asm!("prfm pldl1keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags)) }
}

/// Runs `action`. Every such processor can count bits.
#[inline(always)]
pub(crate) fn with_fast_bit_count(action: impl FnOnce()) {
    action();
}

/// Makes newly written code visible to instruction fetches.
///
/// The architecture asks for each line to be cleaned from the data cache and then invalidated in the instruction
/// caches of all cores. The compiler's support library does so, with this processor's line sizes. The core that runs
/// the code must also discard what it has fetched. The return from the kernel that starts the program's thread does
/// that, and the thread starts after this call.
///
/// # Safety
/// The range is mapped.
pub(crate) unsafe fn publish_code(code: Range<usize>) {
    unsafe extern "C" {
        fn __clear_cache(start: *mut c_char, end: *mut c_char);
    }
    // SAFETY: the caller's promise.
    unsafe { __clear_cache(code.start as *mut c_char, code.end as *mut c_char) }
}

/// Calls generated code from Rust.
///
/// # Safety
/// `code` is a generated function without parameters, and `state` is this thread's.
#[unsafe(naked)]
pub(crate) unsafe extern "C" fn start(code: usize, state: &Shared) {
    naked_asm!(
        "stp x29, x30, [sp, #-32]!",
        "mov x29, sp",
        "stp x21, x1, [sp, #16]",
        "str x29, [x1, #{oldest}]",
        "ldr x21, [x1, #{pointer}]",
        "blr x0",
        ".globl tancho_return_to_start",
        ".hidden tancho_return_to_start",
        "tancho_return_to_start:",
        "ldr x1, [sp, #24]",
        "str x21, [x1, #{pointer}]",
        "ldr x21, [sp, #16]",
        "ldp x29, x30, [sp], #32",
        "ret",
        oldest = const OLDEST_FRAME,
        pointer = const ALLOCATION_POINTER,
    )
}

/// Calls `code(closure, handlers, argument)` from C, as if from the wrapper that has this `frame`.
///
/// # Safety
/// `code` is the direct entry of the closure, generated code called that wrapper at a call with a stack map, and
/// `state` is this thread's.
#[unsafe(naked)]
pub(crate) unsafe extern "C" fn call_back(
    closure: usize,
    handlers: usize,
    argument: usize,
    code: usize,
    frame: usize,
    state: &Shared,
) -> usize {
    naked_asm!(
        "stp x29, x30, [sp, #-32]!",
        "stp x21, x5, [sp, #16]",
        "mov x29, x4",
        "ldr x21, [x5, #{pointer}]",
        "mov x16, x3",
        "mov x4, x2",
        "mov x3, x1",
        "mov x2, x0",
        "blr x16",
        ".globl tancho_return_to_c",
        ".hidden tancho_return_to_c",
        "tancho_return_to_c:",
        "mov x0, x2",
        "ldr x5, [sp, #24]",
        "str x21, [x5, #{pointer}]",
        "ldr x21, [sp, #16]",
        "ldp x29, x30, [sp], #32",
        "ret",
        pointer = const ALLOCATION_POINTER,
    )
}

#[unsafe(naked)]
pub(crate) unsafe extern "C" fn slow_call() {
    naked_asm!(
        "stp x29, x30, [sp, #-144]!",
        "mov x29, sp",
        "stp x0, x1, [sp, #16]",
        "stp x2, x3, [sp, #32]",
        "stp x4, x5, [sp, #48]",
        "stp x6, x7, [sp, #64]",
        "stp x8, x9, [sp, #80]",
        "stp x10, x11, [sp, #96]",
        "stp x12, x13, [sp, #112]",
        "stp x14, x15, [sp, #128]",
        // During the call, x21 has the address of the state.
        "mov x0, x21",
        "and x21, x21, #{mask}",
        "str x0, [x21, #{pointer}]",
        "str x29, [x21, #{newest}]",
        "ldp x16, x0, [x21, #{cells}]",
        "ldp x1, x2, [x21, #{cells} + 16]",
        "blr x16",
        "str x0, [x21, #{cells}]",
        "ldr x21, [x21, #{pointer}]",
        "ldp x0, x1, [sp, #16]",
        "ldp x2, x3, [sp, #32]",
        "ldp x4, x5, [sp, #48]",
        "ldp x6, x7, [sp, #64]",
        "ldp x8, x9, [sp, #80]",
        "ldp x10, x11, [sp, #96]",
        "ldp x12, x13, [sp, #112]",
        "ldp x14, x15, [sp, #128]",
        "ldp x29, x30, [sp], #144",
        "ret",
        mask = const STATE_MASK,
        newest = const NEWEST_FRAME,
        pointer = const ALLOCATION_POINTER,
        cells = const SLOW_CELLS,
    )
}

/// Generated code uses only the low half of each vector register, and Rust preserves those of v8 to v15.
#[unsafe(naked)]
pub(crate) unsafe extern "C" fn slow_call_with_floats() {
    naked_asm!(
        "stp x29, x30, [sp, #-272]!",
        "mov x29, sp",
        ".irp n, 0, 1, 2, 3, 4, 5, 6, 7, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31",
        "str d\\n, [sp, #16 + 8 * \\n]",
        ".endr",
        "bl {rest}",
        ".globl tancho_return_to_floats",
        ".hidden tancho_return_to_floats",
        "tancho_return_to_floats:",
        ".irp n, 0, 1, 2, 3, 4, 5, 6, 7, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31",
        "ldr d\\n, [sp, #16 + 8 * \\n]",
        ".endr",
        "ldp x29, x30, [sp], #272",
        "ret",
        rest = sym slow_call,
    )
}

#[unsafe(naked)]
pub(crate) unsafe extern "C" fn enter() {
    naked_asm!(
        // If the caller's frame is a base, this is a tail call from directly above it.
        "adr x16, 2f",
        "cmp x16, x30",
        "b.eq 3f",
        "stp x29, x30, [sp, #-16]!",
        "mov x29, sp",
        "stp x19, x20, [sp, #-{size}]!",
        "stp x22, x23, [sp, #16]",
        "stp x24, x25, [sp, #32]",
        "stp x26, x27, [sp, #48]",
        "str x28, [sp, #64]",
        "stp d8, d9, [sp, #80]",
        "stp d10, d11, [sp, #96]",
        "stp d12, d13, [sp, #112]",
        "stp d14, d15, [sp, #128]",
        ".globl tancho_call_above_base",
        ".hidden tancho_call_above_base",
        "tancho_call_above_base:",
        "blr x7",
        ".globl tancho_return_to_base",
        ".hidden tancho_return_to_base",
        "tancho_return_to_base:",
        "2:",
        "ldp d14, d15, [sp, #128]",
        "ldp d12, d13, [sp, #112]",
        "ldp d10, d11, [sp, #96]",
        "ldp d8, d9, [sp, #80]",
        "ldr x28, [sp, #64]",
        "ldp x26, x27, [sp, #48]",
        "ldp x24, x25, [sp, #32]",
        "ldp x22, x23, [sp, #16]",
        "ldp x19, x20, [sp], #{size}",
        "ldp x29, x30, [sp], #16",
        "ret",
        "3:",
        "br x7",
        size = const BASE_FRAME_SIZE,
    )
}

#[unsafe(naked)]
pub(crate) unsafe extern "C" fn unwind() {
    naked_asm!(
        // Drops the watermarks of the frames that go.
        "and x16, x21, #{mask}",
        "ldr x17, [x16, #{watermark}]",
        "2:",
        "ldr x9, [x17, #8]",
        "cmp x9, x6",
        "b.hi 3f",
        "sub x17, x17, #16",
        "b 2b",
        "3:",
        "str x17, [x16, #{watermark}]",
        "mov x29, x6",
        "sub sp, x6, #{size}",
        "b tancho_call_above_base",
        mask = const STATE_MASK,
        watermark = const WATERMARK,
        size = const BASE_FRAME_SIZE,
    )
}

/// Stands in for a return address: drops the newest watermark and goes where the return was going.
#[unsafe(naked)]
pub(crate) unsafe extern "C" fn watermark() {
    naked_asm!(
        "and x16, x21, #{mask}",
        "ldr x17, [x16, #{watermark}]",
        "ldr x30, [x17], #-16",
        "str x17, [x16, #{watermark}]",
        "br x30",
        mask = const STATE_MASK,
        watermark = const WATERMARK,
    )
}
