//! Timing whole processes.

use std::io::Read;
use std::process::{Command, Stdio};
use std::time::Instant;

#[derive(Clone, Copy)]
pub struct Measure {
    pub seconds: f64,
    /// The peak of resident memory.
    pub mebibytes: f64,
}

impl Measure {
    pub fn or_faster(self, other: Measure) -> Measure {
        if other.seconds < self.seconds { other } else { self }
    }
}

/// Runs the commands in turn, so that a slow minute of the machine hits all alike. Gives the best run of each.
pub fn best_in_turn(commands: &mut [Command], expected: &str, rounds: usize) -> Vec<Measure> {
    let round = |_| commands.iter_mut().map(|command| measure(command, expected)).collect::<Vec<Measure>>();
    let better =
        |best: Vec<Measure>, next: Vec<Measure>| best.into_iter().zip(next).map(|(a, b)| a.or_faster(b)).collect();
    (0..rounds).map(round).reduce(better).expect("there is a round")
}

#[expect(clippy::zombie_processes, reason = "wait4 reaps the child, and also gives its peak memory")]
pub fn measure(command: &mut Command, expected: &str) -> Measure {
    let start = Instant::now();
    let mut child = command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::inherit()).spawn().unwrap();
    let (mut output, mut status) = (String::new(), 0);
    child.stdout.take().unwrap().read_to_string(&mut output).unwrap();
    // SAFETY: the child is ours, and all zeros are a valid `rusage`.
    let usage = unsafe {
        let mut usage = std::mem::zeroed();
        libc::wait4(child.id() as i32, &mut status, 0, &mut usage);
        usage
    };
    let seconds = start.elapsed().as_secs_f64();
    let lines = |text: &str| format!("\n{}\n", text.trim_end());
    assert!(status == 0 && lines(&output).contains(&lines(expected)), "{command:?} gave a wrong result:\n{output}");
    Measure { seconds, mebibytes: usage.ru_maxrss as f64 / 1024.0 }
}
