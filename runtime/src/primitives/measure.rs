//! Timing a benchmark. Generated code calls it for as long as [`Measurement::again`] says, and each batch of calls is a sample.

use std::time::{Duration, Instant};

use crate::heap;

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

#[derive(Default)]
pub(crate) struct Measurement {
    time: Duration,
    warmed_for: Duration,
    is_warm: bool,
    batch: Option<Batch>,
    calls_left: u64,
    pub samples: Vec<Sample>,
}

impl Measurement {
    /// One that takes about `time` of samples.
    pub fn lasting(time: Duration) -> Measurement {
        Measurement { time, ..Measurement::default() }
    }

    /// Whether to call the benchmark once more.
    pub(super) fn again(&mut self) -> bool {
        if self.calls_left == 0 {
            self.calls_left = self.next_batch();
        }
        self.calls_left.checked_sub(1).map(|left| self.calls_left = left).is_some()
    }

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
