//! Timing a benchmark.

use std::time::Duration;

pub use crate::primitives::Sample;

use crate::current::Part;
use crate::primitives::Measurement;
use crate::state::State;

/// Runs a program that loops on the primitive `tools/measure-again`, and gives about `time` of samples.
pub fn samples(time: Duration, run: impl FnOnce()) -> Vec<Sample> {
    State::get();
    Measurement::with(|measurement| *measurement = Measurement::lasting(time));
    run();
    Measurement::with(std::mem::take).samples
}
