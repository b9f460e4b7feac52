//! The side of a worker: taking tasks, and handing in their results.

use std::io::{PipeWriter, Write};
use std::time::{Duration, Instant};

use super::board::{Board, Ticket};
use crate::heap::transfer;
use crate::value::Value;

/// A worker stops once so many tasks have taken less than this time each. They cost more to hand in than to run.
const SAMPLED_TASKS: u32 = 8;
const SHORTEST_TASK: Duration = Duration::from_micros(20);

pub(super) struct Assignment {
    /// The parent's.
    pub board: Board,
    /// A byte wakes the parent, and so does the end of the pipe.
    pub bell: PipeWriter,
    /// The tasks that were open at the fork, the oldest last. Their functions are frozen, so they need no roots.
    pub jobs: Vec<(Ticket, Value)>,
    /// The parent's major collections at the fork.
    pub majors: usize,
    pub start: Instant,
    pub taken: u32,
    pub running: Ticket,
}

impl Assignment {
    /// The oldest task that is still open. In a recursion that is the largest.
    pub fn next_job(&mut self) -> Option<Value> {
        if self.taken >= SAMPLED_TASKS && self.start.elapsed() < SHORTEST_TASK * self.taken {
            return None;
        }
        let mut jobs = std::iter::from_fn(|| self.jobs.pop());
        let (ticket, job) = jobs.find(|(ticket, _)| self.board.take(*ticket, std::process::id()))?;
        (self.running, self.taken) = (ticket, self.taken + 1);
        Some(job)
    }

    pub fn hand_in(&mut self, result: Option<Value>) {
        self.board.finish(self.running, result.map(|value| transfer::pack(value, self.majors)));
        // If the pipe is full, the parent will not wait either.
        let _ = self.bell.write(&[0]);
    }
}
