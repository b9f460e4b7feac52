//! Timing a benchmark. Generated code calls it for as long as [`again`] says, and each batch of calls is a sample.

use std::time::{Duration, Instant};

use crate::heap;
use crate::state::Global;

const FEWEST_SAMPLES: usize = 5;
/// Batches grow until at most this many fit in the time, so that reading the clock counts for little.
const MOST_SAMPLES: u32 = 100;
/// The warm-up takes this part of the time, on top of it.
const WARM_UP_SHARE: u32 = 5;

#[derive(Clone, Copy)]
pub struct Sample {
    pub calls: u64,
    pub time: Duration,
    pub allocated_bytes: usize,
}

struct Batch {
    calls: u64,
    start: Instant,
    allocated_before: usize,
}

struct Measurement {
    time: Duration,
    warmed_for: Duration,
    is_warm: bool,
    batch: Option<Batch>,
    samples: Vec<Sample>,
}

static MEASUREMENT: Global<Measurement> = Global::new(Measurement {
    time: Duration::ZERO,
    warmed_for: Duration::ZERO,
    is_warm: false,
    batch: None,
    samples: Vec::new(),
});
static CALLS_LEFT: Global<u64> = Global::new(0);

/// Runs a program that loops on [`again`], and gives about `time` of samples. It serves once in a process.
pub fn samples(time: Duration, run: impl FnOnce()) -> Vec<Sample> {
    MEASUREMENT.with(|measurement| measurement.time = time);
    run();
    MEASUREMENT.with(|measurement| std::mem::take(&mut measurement.samples))
}

pub(crate) fn again() -> bool {
    if CALLS_LEFT.get() == 0 {
        CALLS_LEFT.set(MEASUREMENT.with(Measurement::next_batch));
    }
    CALLS_LEFT.get().checked_sub(1).map(|left| CALLS_LEFT.set(left)).is_some()
}

impl Measurement {
    /// Ends the batch that ran, and gives the size of the next.
    #[cold]
    fn next_batch(&mut self) -> u64 {
        let ended = self.batch.take().map(|Batch { calls, start, allocated_before }| Sample {
            calls,
            time: start.elapsed(),
            allocated_bytes: heap::statistics().allocated_bytes.wrapping_sub(allocated_before),
        });
        let calls = match ended {
            None => 1,
            Some(sample) if self.is_warm => self.record(sample),
            Some(sample) => self.warm_up(sample),
        };
        self.batch = Some(Batch { calls, allocated_before: heap::statistics().allocated_bytes, start: Instant::now() });
        calls
    }

    fn warm_up(&mut self, sample: Sample) -> u64 {
        let is_short = sample.time < self.time / MOST_SAMPLES;
        self.warmed_for += sample.time;
        self.is_warm = !is_short && self.warmed_for >= self.time / WARM_UP_SHARE;
        if is_short { sample.calls * 2 } else { sample.calls }
    }

    fn record(&mut self, sample: Sample) -> u64 {
        self.samples.push(sample);
        let spent: Duration = self.samples.iter().map(|each| each.time).sum();
        let is_done = spent >= self.time || self.samples.len() >= MOST_SAMPLES as usize;
        if is_done && self.samples.len() >= FEWEST_SAMPLES { 0 } else { sample.calls }
    }
}
