//! When the finalizers of C pointers run.
//!
//! Under reference counting a file closes as soon as it is dropped, and C for Koka may count on that: an event loop
//! ends when its last handle has closed. So while there are resources, control passes to C through a full collection,
//! for as long as a budget allows. A small program thus finalizes as promptly as in Koka, and a large one pays a small,
//! bounded cost for each call.

use super::handles;
use crate::heap;
use crate::heap::collector;
use crate::heap::stack;
use crate::io::output;
use crate::platform::shared::shared;
use crate::state::Global;

/// The budget is in bytes to look at.
const FIRST_BUDGET: usize = 16 << 20;
const EARNED_BY_A_CALL: usize = 32;
const COST_OF_ANY_COLLECTION: usize = 8 << 10;
/// Finalizers free what further ones need collected. One that makes new garbage must not keep the program from ending.
const MOST_FINAL_COLLECTIONS: usize = 16;

static BUDGET: Global<usize> = Global::new(FIRST_BUDGET);

/// C is about to run, above the wrapper with this frame.
pub(crate) fn poll(frame: usize) {
    if handles::has_resources() {
        shared().newest_frame.set(frame);
        let objects = heap::HEAP.with(|heap| heap.old_top - heap.old.start + heap.nursery_used());
        let cost = COST_OF_ANY_COLLECTION + objects + stack::depth() + handles::table_bytes();
        let budget = BUDGET.get() + EARNED_BY_A_CALL;
        BUDGET.set(budget.checked_sub(cost).inspect(|_| collector::collect_all()).unwrap_or(budget));
    }
    handles::run_finalizers();
}

/// The program has ended, so no frame has any roots.
pub(crate) fn run_last() {
    for _ in 0..MOST_FINAL_COLLECTIONS {
        if !handles::has_resources() {
            return;
        }
        shared().newest_frame.set(shared().oldest_frame.get());
        collector::collect_all();
        output::flush_for_c();
        if !handles::run_finalizers() {
            return;
        }
    }
}
