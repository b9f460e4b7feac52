//! The assembly routines for x86-64. `abi::Routine` says what those that generated code calls do.
//!
//! The allocation pointer is in r15. Cranelift's `Tail` convention passes arguments in the System V registers,
//! preserves rbx and r12 to r14, and returns nothing in r11.

use std::arch::naked_asm;
use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
use std::ops::Range;

use super::sampling::Interrupted;
use super::signals::Detour;
use crate::current::{ALLOCATION_POINTER, NEWEST_FRAME, OLDEST_FRAME, SLOW_CELLS, STATE_MASK, Shared, WATERMARK};

/// What a C compiler must be told, for a wrapper's frame to be as the collector expects.
pub const C_FLAGS: &[&str] = &[];
/// The signal that C's `__builtin_trap` raises.
pub(super) const TRAP_SIGNAL: libc::c_int = libc::SIGILL;

/// The address of the instruction that a signal has interrupted.
pub(super) fn interrupted_code(context: &libc::ucontext_t) -> usize {
    context.uc_mcontext.gregs[libc::REG_RIP as usize] as usize
}

/// # Safety
/// The signal has interrupted generated code.
pub(super) unsafe fn interrupted(context: &libc::ucontext_t) -> Interrupted {
    const PUSH_RBP: u8 = 0x55;
    const POP_RBP: u8 = 0x5D;
    const MOV_RBP_RSP: [u8; 3] = [0x48, 0x89, 0xE5];
    const RETURNS_AND_JUMPS: [u8; 5] = [0xC3, 0xC2, 0xE9, 0xFF, 0x41];
    let registers: Vec<usize> =
        context.uc_mcontext.gregs[..libc::REG_RSP as usize].iter().map(|word| *word as usize).collect();
    let (code, stack) = (interrupted_code(context), context.uc_mcontext.gregs[libc::REG_RSP as usize] as usize);
    let (byte, top) = (code as *const u8, stack as *const usize);
    // SAFETY: it reads the present instruction, the byte before one that starts no function, and the top of the stack.
    let return_address = unsafe {
        match *byte {
            PUSH_RBP => Some(*top),
            _ if (0..3).all(|index| *byte.add(index) == MOV_RBP_RSP[index]) => Some(*top.add(1)),
            own => (RETURNS_AND_JUMPS.contains(&own) && *byte.sub(1) == POP_RBP).then(|| *top),
        }
    };
    Interrupted { code, stack, frame: registers[libc::REG_RBP as usize], return_address, registers }
}

/// Makes interrupted generated code take a detour when the signal's handler returns.
pub(super) fn redirect(context: &mut libc::ucontext_t, plan: fn(usize) -> Detour) {
    use libc::{REG_R8, REG_R9, REG_R15, REG_RDI, REG_RIP};
    let registers = &mut context.uc_mcontext.gregs;
    let Detour { base, code, argument, allocation_pointer } = plan(registers[REG_R15 as usize] as usize);
    let words = [argument, base, code, allocation_pointer, unwind as *const () as usize];
    for (register, word) in [REG_RDI, REG_R8, REG_R9, REG_R15, REG_RIP].into_iter().zip(words) {
        registers[register as usize] = word as i64;
    }
}

/// Starts to bring memory into the cache.
#[inline(always)]
pub(crate) fn prefetch(address: *const usize) {
    // SAFETY: a prefetch never faults.
    unsafe { _mm_prefetch(address.cast(), _MM_HINT_T0) }
}

/// Runs `action`. What is inlined into it counts bits with one instruction, if the processor has that.
#[inline(always)]
pub(crate) fn with_fast_bit_count(action: impl FnOnce()) {
    #[target_feature(enable = "popcnt")]
    fn with_popcnt(action: impl FnOnce()) {
        action();
    }
    if is_x86_feature_detected!("popcnt") {
        // SAFETY: the processor has the instruction.
        unsafe { with_popcnt(action) }
    } else {
        action();
    }
}

/// Makes newly written code visible to instruction fetches. Here the hardware does that.
///
/// # Safety
/// The range is mapped.
pub(crate) unsafe fn publish_code(_: Range<usize>) {}

/// Calls generated code from Rust.
///
/// # Safety
/// `code` is a generated function without parameters, and `state` is this thread's.
#[unsafe(naked)]
pub(crate) unsafe extern "C" fn start(code: usize, state: &Shared) {
    naked_asm!(
        "push rbp",
        "mov rbp, rsp",
        "push r15",
        "push rsi",
        "mov [rsi + {oldest}], rbp",
        "mov r15, [rsi + {pointer}]",
        "call rdi",
        ".globl tancho_return_to_start",
        ".hidden tancho_return_to_start",
        "tancho_return_to_start:",
        "pop rsi",
        "mov [rsi + {pointer}], r15",
        "pop r15",
        "pop rbp",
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
        "push rbp",
        "push r15",
        "push r9",
        "mov rbp, r8",
        "mov r15, [r9 + {pointer}]",
        "call rcx",
        ".globl tancho_return_to_c",
        ".hidden tancho_return_to_c",
        "tancho_return_to_c:",
        "pop r9",
        "mov [r9 + {pointer}], r15",
        "pop r15",
        "pop rbp",
        "ret",
        pointer = const ALLOCATION_POINTER,
    )
}

#[unsafe(naked)]
pub(crate) unsafe extern "C" fn slow_call() {
    naked_asm!(
        "push rbp",
        "mov rbp, rsp",
        ".irp register, rax, rcx, rdx, rsi, rdi, r8, r9, r10, r11",
        "push \\register",
        ".endr",
        "and rsp, -16",
        // During the call, r15 has the address of the state.
        "mov rax, r15",
        "and r15, {mask}",
        "mov [r15 + {pointer}], rax",
        "mov [r15 + {newest}], rbp",
        "mov rdi, [r15 + {cells} + 8]",
        "mov rsi, [r15 + {cells} + 16]",
        "mov rdx, [r15 + {cells} + 24]",
        "call [r15 + {cells}]",
        "mov [r15 + {cells}], rax",
        "mov r15, [r15 + {pointer}]",
        "lea rsp, [rbp - 72]",
        ".irp register, r11, r10, r9, r8, rdi, rsi, rdx, rcx, rax",
        "pop \\register",
        ".endr",
        "pop rbp",
        "ret",
        mask = const STATE_MASK,
        newest = const NEWEST_FRAME,
        pointer = const ALLOCATION_POINTER,
        cells = const SLOW_CELLS,
    )
}

#[unsafe(naked)]
pub(crate) unsafe extern "C" fn slow_call_with_floats() {
    naked_asm!(
        "push rbp",
        "mov rbp, rsp",
        "sub rsp, 128",
        ".irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15",
        "movsd [rsp + 8 * \\n], xmm\\n",
        ".endr",
        "call {rest}",
        ".globl tancho_return_to_floats",
        ".hidden tancho_return_to_floats",
        "tancho_return_to_floats:",
        ".irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15",
        "movsd xmm\\n, [rsp + 8 * \\n]",
        ".endr",
        "leave",
        "ret",
        rest = sym slow_call,
    )
}

#[unsafe(naked)]
pub(crate) unsafe extern "C" fn enter() {
    naked_asm!(
        // If the caller's frame is a base, this is a tail call from directly above it.
        "lea rax, [rip + 2f]",
        "cmp rax, [rsp]",
        "je 3f",
        "push rbp",
        "mov rbp, rsp",
        "push rbx",
        "push r12",
        "push r13",
        "push r14",
        ".globl tancho_call_above_base",
        ".hidden tancho_call_above_base",
        "tancho_call_above_base:",
        "call r9",
        ".globl tancho_return_to_base",
        ".hidden tancho_return_to_base",
        "tancho_return_to_base:",
        "2:",
        "pop r14",
        "pop r13",
        "pop r12",
        "pop rbx",
        "pop rbp",
        "ret",
        "3:",
        "jmp r9",
    )
}

#[unsafe(naked)]
pub(crate) unsafe extern "C" fn unwind() {
    naked_asm!(
        // Drops the watermarks of the frames that go.
        "mov r11, r15",
        "and r11, {mask}",
        "mov rax, [r11 + {watermark}]",
        "2:",
        "cmp [rax + 8], r8",
        "ja 3f",
        "sub rax, 16",
        "jmp 2b",
        "3:",
        "mov [r11 + {watermark}], rax",
        "mov rbp, r8",
        "lea rsp, [r8 - 32]",
        "jmp tancho_call_above_base",
        mask = const STATE_MASK,
        watermark = const WATERMARK,
    )
}

/// Stands in for a return address: drops the newest watermark and goes where the return was going.
#[unsafe(naked)]
pub(crate) unsafe extern "C" fn watermark() {
    naked_asm!(
        "mov r11, r15",
        "and r11, {mask}",
        "sub qword ptr [r11 + {watermark}], 16",
        "mov r11, [r11 + {watermark}]",
        "jmp [r11 + 16]",
        mask = const STATE_MASK,
        watermark = const WATERMARK,
    )
}
