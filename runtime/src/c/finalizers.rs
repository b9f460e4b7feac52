//! When the finalizers of C pointers run.
//!
//! Under reference counting a file closes as soon as it is dropped, and C for Koka may count on that: an event loop
//! ends when its last handle has closed. So while there are resources, control passes to C through a full collection,
//! for as long as a budget allows. A small program thus finalizes as promptly as in Koka, and a large one pays a small,
//! bounded cost for each call.

use super::calls::Calls;
use super::table::{self, Table};
use crate::control::interrupt;
use crate::current::{Part, shared};
use crate::heap::collector::{self, Generation};
use crate::heap::{Heap, stack};
use crate::io::output;

const FIRST_BUDGET: usize = 16 << 20;
const EARNED_BY_A_CALL: usize = 32;
const COST_OF_ANY_COLLECTION: usize = 8 << 10;
/// Finalizers free what further ones need collected. One that makes new garbage must not keep the program from ending.
const MOST_FINAL_COLLECTIONS: usize = 16;

/// How many bytes such collections may still look at.
pub(super) struct Budget(usize);

impl Budget {
    pub fn new() -> Budget {
        Budget(FIRST_BUDGET)
    }

    /// Earns what a call brings, and spends `cost` if there is that much.
    fn affords(&mut self, cost: usize) -> bool {
        self.0 += EARNED_BY_A_CALL;
        self.0.checked_sub(cost).map(|left| self.0 = left).is_some()
    }
}

fn has_resources() -> bool {
    Table::with(|table| table.resources > 0)
}

/// C is about to run, above the wrapper with this frame.
///
/// # Safety
/// Generated code has called that wrapper at a call with a stack map, and only handles are in use above it.
pub(super) unsafe fn poll(frame: usize) {
    if has_resources() {
        shared().newest_frame.set(frame);
        let memory = Heap::with(|heap| heap.used_bytes()) + stack::depth() + Table::with(|table| table.bytes());
        if Calls::with(|calls| calls.budget.affords(COST_OF_ANY_COLLECTION + memory)) {
            interrupt::trim_noted_stack();
            // SAFETY: the caller's promise.
            unsafe { collector::collect::<Table>(Generation::Old) };
        }
    }
    table::run_finalizers();
}

/// # Safety
/// The program has ended, and no value is in use.
pub(super) unsafe fn run_last() {
    for _ in 0..MOST_FINAL_COLLECTIONS {
        if !has_resources() {
            return;
        }
        // No frame has any roots.
        shared().newest_frame.set(shared().oldest_frame.get());
        interrupt::trim_noted_stack();
        // SAFETY: the caller's promise.
        unsafe { collector::collect::<Table>(Generation::Old) };
        output::flush_for_c();
        if !table::run_finalizers() {
            return;
        }
    }
}
