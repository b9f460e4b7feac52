//! Working on the functions of a program on all cores.

use std::borrow::Borrow;
use std::sync::{Mutex, PoisonError};

use tancho_runtime::platform::budget::Part;
use tancho_runtime::platform::cores;

use crate::Function;

/// Large functions need more than a thread's default.
const THREAD_STACK: usize = 64 << 20;

/// Calls `work` on each thread, with the functions that no other has taken, the largest first. There is a thread for each
/// `blocks_per_thread`, below which starting one would cost more than it saves.
pub fn share_out<Job: Borrow<Function> + Send, Done: Send>(
    mut functions: Vec<Job>,
    blocks_per_thread: usize,
    work: impl Fn(&mut dyn Iterator<Item = Job>) -> Done + Sync,
) -> Vec<Done> {
    let blocks = |job: &Job| job.borrow().blocks.len();
    functions.sort_by_key(blocks);
    let wanted = functions.iter().map(blocks).sum::<usize>() / blocks_per_thread;
    let threads =
        if wanted < 2 { 1 } else { wanted.min(cores()).min(1 + Part::WorkerStacks.addresses() / THREAD_STACK) };
    let left = Mutex::new(functions);
    let work = || work(&mut std::iter::from_fn(|| left.lock().unwrap_or_else(PoisonError::into_inner).pop()));
    std::thread::scope(|scope| {
        let start = |_| std::thread::Builder::new().stack_size(THREAD_STACK).spawn_scoped(scope, work).ok();
        let helpers: Vec<_> = (1..threads).filter_map(start).collect();
        let others =
            helpers.into_iter().map(|helper| helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        [work()].into_iter().chain(others).collect()
    })
}
