//! Threads for the calls that the system offers only in a blocking form.
//!
//! The REPL forks between entries, and a thread that starts or ends holds locks of the standard library, which would
//! stay locked in the child. So a thread never ends, and whoever starts one waits until it runs.

use std::collections::VecDeque;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Barrier, Condvar, Mutex};
use std::{io, mem, thread};

use mio::Waker;
use rustc_hash::FxHashMap;

use super::Ticket;

const MOST_THREADS: usize = 16;

pub(super) type JobId = u64;
/// A job whose answer the library reads as a string must give UTF-8.
pub(crate) type Answer = io::Result<Vec<u8>>;
pub(crate) type Work = Box<dyn FnOnce() -> Answer + Send>;

/// Jobs that have not started, and the threads that will take them.
#[derive(Default)]
struct Backlog {
    jobs: VecDeque<(JobId, Work)>,
    threads: usize,
    idle_threads: usize,
}

#[derive(Default)]
struct Shared {
    backlog: Mutex<Backlog>,
    has_job: Condvar,
}

impl Shared {
    fn next_job(&self) -> Option<(JobId, Work)> {
        let mut backlog = self.backlog.lock().ok()?;
        backlog.idle_threads += 1;
        backlog = self.has_job.wait_while(backlog, |backlog| backlog.jobs.is_empty()).ok()?;
        backlog.idle_threads -= 1;
        backlog.jobs.pop_front()
    }
}

pub(super) struct Workers {
    shared: Arc<Shared>,
    waker: Arc<Waker>,
    sender: Sender<(JobId, Answer)>,
    answers: Receiver<(JobId, Answer)>,
    awaited: FxHashMap<JobId, Ticket>,
    started: JobId,
}

impl Workers {
    pub fn new(waker: Waker) -> Workers {
        let ((sender, answers), waker) = (channel(), Arc::new(waker));
        Workers { shared: Arc::default(), waker, sender, answers, awaited: FxHashMap::default(), started: 0 }
    }

    fn add_thread(&self) -> io::Result<()> {
        let (shared, sender, waker) = (self.shared.clone(), self.sender.clone(), self.waker.clone());
        let start = Arc::new(Barrier::new(2));
        let running = start.clone();
        thread::Builder::new().spawn(move || {
            running.wait();
            while let Some((id, work)) = shared.next_job() {
                // The loop lives as long as the process, so neither can fail.
                let _ = sender.send((id, work()));
                let _ = waker.wake();
            }
        })?;
        start.wait();
        Ok(())
    }

    pub fn start(&mut self, work: Work, ticket: Ticket) -> io::Result<JobId> {
        let mut backlog = self.shared.backlog.lock().map_err(|_| io::Error::other("a worker thread failed"))?;
        if backlog.idle_threads <= backlog.jobs.len() && backlog.threads < MOST_THREADS {
            match self.add_thread() {
                Ok(()) => backlog.threads += 1,
                Err(error) if backlog.threads == 0 => return Err(error),
                Err(_) => {}
            }
        }
        self.started += 1;
        backlog.jobs.push_back((self.started, work));
        self.shared.has_job.notify_one();
        self.awaited.insert(self.started, ticket);
        Ok(self.started)
    }

    pub fn are_idle(&self) -> bool {
        self.shared
            .backlog
            .lock()
            .is_ok_and(|backlog| backlog.jobs.is_empty() && backlog.idle_threads == backlog.threads)
    }

    /// Starts afresh after a fork. What the threads shared is leaked, as one may have been in the midst of changing it.
    pub fn forget_threads(&mut self) {
        let (sender, answers) = channel();
        for id in self.awaited.keys() {
            let _ = sender.send((*id, Err(io::Error::other("its thread has gone"))));
        }
        mem::forget(mem::take(&mut self.shared));
        mem::forget((mem::replace(&mut self.sender, sender), mem::replace(&mut self.answers, answers)));
        if !self.awaited.is_empty() {
            let _ = self.waker.wake();
        }
    }

    /// The job still runs, but its answer is dropped.
    pub fn abandon(&mut self, id: JobId) {
        self.awaited.remove(&id);
    }

    pub fn next_answer(&mut self) -> Option<(Ticket, Answer)> {
        self.answers.try_iter().find_map(|(id, answer)| Some((self.awaited.remove(&id)?, answer)))
    }
}
