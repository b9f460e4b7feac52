//! Recording where a program spends time and memory, and counting what its handlers do.
//!
//! The program runs in a fork of the process that reads the [`Recording`], so nothing is lost however it ends. Time is
//! sampled by a timer, and allocation at collections: the allocation that finds the nursery full stands for all since the last.

use std::fs::File;
use std::io::{self, Write};
use std::ops::Range;
use std::os::unix::fs::FileExt;
use std::sync::OnceLock;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::time::Instant;

use serde::{Deserialize, Serialize};

use crate::backtrace::{self, Callers};
use crate::current::Part;
use crate::heap::Heap;
use crate::io::Packed;
use crate::platform::sampling::{self, Interrupted, Sampler};
use crate::platform::sharing;

/// After a sample, the next of its kind waits for so many times as long as that took. A deep stack thus costs no more.
const PAUSE: u64 = 200;
/// In nanoseconds. A sample may also seem long because the thread had to wait.
const LONGEST_PAUSE: u64 = 50_000_000;

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Cost {
    /// Nanoseconds in generated code, in primitives or C that it called, and in collections that it started.
    Code,
    Runtime,
    Collector,
    Bytes,
}

#[derive(Serialize, Deserialize)]
pub struct Sample {
    pub cost: Cost,
    pub amount: u64,
    /// Addresses in the code, innermost first.
    pub callers: Vec<usize>,
}

pub struct Recording {
    start: Instant,
    samples: File,
    counters: &'static [AtomicU64],
    /// What is not yet in a sample, by [`Cost`].
    pending: [AtomicU64; 4],
    /// The processor time, and the count of allocated bytes, up to which all is pending or sampled.
    clock: AtomicU64,
    allocated: AtomicU64,
    /// The times at which the pauses end: for samples of time, and of allocation.
    due: [AtomicU64; 2],
    is_collecting: AtomicBool,
}

static RECORDING: OnceLock<Recording> = OnceLock::new();

impl Recording {
    /// Nanoseconds since it was prepared. Unlike the processor time, it takes no system call.
    fn now(&self) -> u64 {
        self.start.elapsed().as_nanos() as u64
    }

    /// Makes the program that is loaded next one that is profiled. A process can do so once.
    pub fn prepare(counters: usize) -> io::Result<&'static Recording> {
        let (samples, counters) = (sharing::memory_file()?, sharing::shared_words(counters.max(1))?);
        let (pending, clock, allocated, due, is_collecting) = Default::default();
        Ok(RECORDING.get_or_init(|| Recording {
            start: Instant::now(),
            samples,
            counters,
            pending,
            clock,
            allocated,
            due,
            is_collecting,
        }))
    }

    pub fn count(&self, counter: usize) -> u64 {
        self.counters[counter].load(Relaxed)
    }

    pub fn samples(&self) -> io::Result<Vec<Sample>> {
        let mut bytes = vec![0; self.samples.metadata()?.len() as usize];
        self.samples.read_exact_at(&mut bytes, 0)?;
        Ok(Packed::of_bytes(&bytes).iter().collect())
    }

    /// Writes a sample for each of these costs that is pending.
    fn sample(&self, costs: &[Cost], due: &AtomicU64, walk: impl FnOnce() -> Callers) {
        let start = self.now();
        let callers: Vec<usize> = walk().into_iter().map(|(address, _)| address).collect();
        let amounts = costs.iter().map(|cost| (*cost, self.pending[*cost as usize].swap(0, Relaxed)));
        let samples = amounts.filter(|(_, amount)| *amount > 0).map(|(cost, amount)| Sample {
            cost,
            amount,
            callers: callers.clone(),
        });
        // Without room for them, the profile only has fewer samples.
        let _ = (&self.samples).write_all(Packed::from_iter(samples).bytes());
        let taken = self.now() - start;
        due.store(start + (PAUSE * taken).min(LONGEST_PAUSE), Relaxed);
    }
}

/// The array that generated code counts in.
pub(crate) fn counters() -> Option<usize> {
    RECORDING.get().map(|recording| recording.counters.as_ptr() as usize)
}

/// For the program's thread, before it runs this code.
pub(crate) fn start(code: Option<Range<usize>>) -> io::Result<()> {
    let (Some(_), Some(code)) = (RECORDING.get(), code) else { return Ok(()) };
    sampling::start(Sampler { code, on_tick, on_sample })
}

fn on_tick(is_in_code: bool) -> bool {
    let Some(recording) = RECORDING.get().filter(|recording| recording.now() >= recording.due[0].load(Relaxed)) else {
        return false;
    };
    let time = sampling::processor_time().as_nanos() as u64;
    let cost = match () {
        () if is_in_code => Cost::Code,
        () if recording.is_collecting.load(Relaxed) => Cost::Collector,
        () => Cost::Runtime,
    };
    recording.pending[cost as usize].fetch_add(time.saturating_sub(recording.clock.swap(time, Relaxed)), Relaxed);
    true
}

fn on_sample(interrupted: &Interrupted) {
    let Some(recording) = RECORDING.get() else { return };
    // SAFETY: this is the handler of that signal.
    let walk = || unsafe { backtrace::callers_of_interrupted(interrupted) };
    recording.sample(&[Cost::Code, Cost::Runtime, Cost::Collector], &recording.due[0], walk);
}

/// Runs a collection.
///
/// # Safety
/// A slow call that has a stack map is running.
#[inline]
pub(crate) unsafe fn collecting(collect: impl FnOnce()) {
    let Some(recording) = RECORDING.get() else { return collect() };
    let (allocated, time) = (Heap::with(|heap| heap.allocated_bytes()) as u64, recording.now());
    let fresh = allocated.saturating_sub(recording.allocated.swap(allocated, Relaxed));
    recording.pending[Cost::Bytes as usize].fetch_add(fresh, Relaxed);
    if time >= recording.due[1].load(Relaxed) {
        // SAFETY: the caller's promise.
        recording.sample(&[Cost::Bytes], &recording.due[1], || unsafe { backtrace::callers_of_slow_call() });
    }
    recording.is_collecting.store(true, Relaxed);
    collect();
    recording.is_collecting.store(false, Relaxed);
    // A loop would otherwise find the nursery full at the same allocation each time.
    Heap::with(|heap| heap.skip(time as u8));
}
