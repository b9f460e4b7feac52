//! Safe calls of PCRE2. The `pcre2` crate has these too, but not Koka's options, the limits or the DFA matcher.

use std::ops::Range;
use std::ptr::{NonNull, null_mut};
use std::{fmt, iter};

use pcre2_sys::*;

use crate::io::exit::out_of_memory;

/// What Koka's patterns are compiled with, less the `DOTALL` that it gets by accident from `EXTRA_ALT_BSUX`.
const SYNTAX: u32 = PCRE2_UTF | PCRE2_ALT_BSUX | PCRE2_MATCH_UNSET_BACKREF | PCRE2_NEVER_BACKSLASH_C | PCRE2_NEVER_UCP;
/// In characters. PCRE2 allows no more.
const LONGEST_LOOKBEHIND: u32 = 65_535;
/// Added to a budget, so that a long text alone does not exhaust it.
const STEPS_PER_BYTE: usize = 16;
const FIRST_JIT_STACK: usize = 64 << 10;
/// Room for 1,024 states. The DFA's time for a character grows with the square of their number.
const DFA_WORKSPACE: usize = 6 * 1024;

/// One of PCRE2's error codes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Error(pub i32);

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let mut text = [0; 256];
        // SAFETY: the buffer has the stated length.
        let length = unsafe { pcre2_get_error_message_8(self.0, text.as_mut_ptr(), text.len()) };
        formatter.write_str(&String::from_utf8_lossy(&text[..length.max(0) as usize]))
    }
}

/// Why a pattern does not compile, and how many of its bytes had been read.
pub(super) struct Refusal {
    pub error: Error,
    pub offset: usize,
}

/// An object of PCRE2's, with the function that frees it.
struct Owned<T>(NonNull<T>, unsafe extern "C" fn(*mut T));

impl<T> Owned<T> {
    fn new(object: *mut T, free: unsafe extern "C" fn(*mut T)) -> Owned<T> {
        Owned(NonNull::new(object).unwrap_or_else(|| out_of_memory()), free)
    }

    fn get(&self) -> *mut T {
        self.0.as_ptr()
    }
}

impl<T> Drop for Owned<T> {
    fn drop(&mut self) {
        // SAFETY: the object has no other owner.
        unsafe { self.1(self.get()) }
    }
}

/// What to search, from which byte on, and with which of PCRE2's options for matching.
#[derive(Clone, Copy)]
pub(super) struct Search<'text> {
    pub text: &'text str,
    pub from: usize,
    pub options: u32,
}

/// What a search may spend on backtracking.
#[derive(Clone, Copy)]
pub(super) struct Budget {
    /// At each place where a match might start.
    pub steps: usize,
    /// In bytes, for the places to backtrack to. Only the part in use is taken.
    pub memory: usize,
}

/// The bytes of a whole match, and then of each group if it took part.
pub(crate) type Groups = Vec<Option<Range<usize>>>;

/// A compiled pattern.
pub(super) struct Code(Owned<pcre2_code_8>);

impl Code {
    pub fn new(pattern: &str, options: u32) -> Result<Code, Refusal> {
        let (mut error, mut offset) = (0, 0);
        // SAFETY: the context lives through the calls, and the pattern has the stated length.
        let code = unsafe {
            let context = Owned::new(pcre2_compile_context_create_8(null_mut()), pcre2_compile_context_free_8);
            pcre2_set_newline_8(context.get(), PCRE2_NEWLINE_ANYCRLF);
            pcre2_set_bsr_8(context.get(), PCRE2_BSR_ANYCRLF);
            pcre2_set_max_varlookbehind_8(context.get(), LONGEST_LOOKBEHIND);
            pcre2_compile_8(address(pattern), pattern.len(), SYNTAX | options, &mut error, &mut offset, context.get())
        };
        if code.is_null() {
            return Err(Refusal { error: Error(error), offset: pattern.floor_char_boundary(offset) });
        }
        Ok(Code(Owned::new(code, pcre2_code_free_8)))
    }

    /// Gives nothing where the machine or the pattern does not allow it.
    pub fn into_machine_code(self) -> Option<Code> {
        // SAFETY: the code is valid, and no search is using it.
        (unsafe { pcre2_jit_compile_8(self.0.get(), PCRE2_JIT_COMPLETE) } == 0).then_some(self)
    }

    pub fn group_count(&self) -> usize {
        let mut count = 0u32;
        // SAFETY: the answer to this question is a `u32`.
        unsafe { pcre2_pattern_info_8(self.0.get(), PCRE2_INFO_CAPTURECOUNT, (&raw mut count).cast()) };
        count as usize
    }

    /// The first match.
    pub fn backtrack(&self, Search { text, from, options }: Search, budget: Budget) -> Result<Option<Groups>, Error> {
        let steps = u32::try_from(budget.steps + STEPS_PER_BYTE * (text.len() - from)).unwrap_or(u32::MAX);
        assert!(text.is_char_boundary(from));
        // SAFETY: the text is UTF-8 and `from` starts a character, which is all that `NO_UTF_CHECK` needs. The context
        // is not used after its stack is freed.
        unsafe {
            let data = pcre2_match_data_create_from_pattern_8(self.0.get(), null_mut());
            let data = Owned::new(data, pcre2_match_data_free_8);
            let context = Owned::new(pcre2_match_context_create_8(null_mut()), pcre2_match_context_free_8);
            pcre2_set_match_limit_8(context.get(), steps);
            pcre2_set_depth_limit_8(context.get(), u32::MAX);
            pcre2_set_heap_limit_8(context.get(), (budget.memory >> 10) as u32);
            let options = options | PCRE2_NO_UTF_CHECK;
            let run =
                || pcre2_match_8(self.0.get(), address(text), text.len(), from, options, data.get(), context.get());
            let mut status = run();
            // By default, machine code has 32 KiB of the thread's stack.
            if status == PCRE2_ERROR_JIT_STACKLIMIT
                && let Some(stack) = large_jit_stack(budget.memory)
            {
                pcre2_jit_stack_assign_8(context.get(), None, stack.get().cast());
                status = run();
            }
            outcome(status, &data)
        }
    }

    /// Where the first match starts, found by following all alternatives at once. It fails on what needs groups.
    pub fn start_by_dfa(&self, Search { text, from, options }: Search) -> Result<Option<usize>, Error> {
        assert!(text.is_char_boundary(from));
        let mut workspace = vec![0; DFA_WORKSPACE];
        // SAFETY: as for backtracking, and the workspace has the stated length.
        let found = unsafe {
            let data = Owned::new(pcre2_match_data_create_8(1, null_mut()), pcre2_match_data_free_8);
            let status = pcre2_dfa_match_8(
                self.0.get(),
                address(text),
                text.len(),
                from,
                options | PCRE2_NO_UTF_CHECK | PCRE2_DFA_SHORTEST,
                data.get(),
                null_mut(),
                workspace.as_mut_ptr(),
                workspace.len(),
            );
            outcome(status, &data)?
        };
        Ok(found.and_then(|groups| Some(groups[0].as_ref()?.start)))
    }
}

/// An empty string's own address may point nowhere, and C's `memcmp` reads there even to compare no bytes.
fn address(text: &str) -> *const u8 {
    if text.is_empty() { c"".as_ptr().cast() } else { text.as_ptr() }
}

/// The largest that the system grants.
fn large_jit_stack(most: usize) -> Option<Owned<pcre2_jit_stack_8>> {
    let sizes = iter::successors(Some(most), |size| Some(size / 4));
    sizes.take_while(|size| *size >= FIRST_JIT_STACK).find_map(|size| {
        // SAFETY: it only allocates.
        let stack = unsafe { pcre2_jit_stack_create_8(FIRST_JIT_STACK, size, null_mut()) };
        Some(Owned(NonNull::new(stack)?, pcre2_jit_stack_free_8))
    })
}

/// # Safety
/// `status` is what the search that filled `data` gave.
unsafe fn outcome(status: i32, data: &Owned<pcre2_match_data_8>) -> Result<Option<Groups>, Error> {
    match status {
        PCRE2_ERROR_NOMATCH => Ok(None),
        ..0 => Err(Error(status)),
        _ => {
            // SAFETY: a search that succeeds sets a pair of offsets for each group.
            let pairs: &[[usize; 2]] = unsafe {
                let count = pcre2_get_ovector_count_8(data.get()) as usize;
                std::slice::from_raw_parts(pcre2_get_ovector_pointer_8(data.get()).cast(), count)
            };
            // A `\K` that a look-ahead reaches through a subroutine can put the start after the end.
            Ok(Some(pairs.iter().map(|&[start, end]| (start != PCRE2_UNSET).then(|| start.min(end)..end)).collect()))
        }
    }
}
