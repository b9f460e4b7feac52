//! Running the tasks of `std/os/task` on other cores.
//!
//! A task is *offered* when it is made. While a core is idle, the process forks a *worker*, which has the whole heap
//! without a copy, runs tasks that nobody has taken, and sends their results back. Who awaits a task runs it, unless a
//! worker has taken it. A worker may offer tasks and fork in turn.
//!
//! A worker only speculates. It ends if it fails, changes an object that it has inherited, or calls a primitive that
//! reaches outside the heap. Its parent then runs the task when it is awaited, so the program does what it would do on one
//! core, where a task that is never awaited never runs.

mod board;
mod worker;

use std::io::{self, PipeReader, Read};
use std::os::fd::AsRawFd;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::SeqCst;
use std::time::{Duration, Instant};

use board::{Board, SLOTS, Ticket};
use slab::Slab;
use worker::Assignment;

use crate::control::handlers::Node;
use crate::current::{Part, shared};
use crate::heap::vector::Vector;
use crate::heap::{Heap, Root, transfer};
use crate::platform::processes::{self, Child};
use crate::platform::{sharing, termination};
use crate::value::{Value, View};
use crate::{c, events};

/// Forks may take one part in this many of the time since the first task, beyond a first allowance.
const FORKING_SHARE: u32 = 12;
const FORKING_ALLOWANCE: Duration = Duration::from_millis(10);
/// What a fork costs later, in faults and in waiting, beside the time of the call.
const FORK_OVERHEAD: Duration = Duration::from_millis(1);
/// After so many workers have ended early, no more are started.
const MOST_FAILURES: usize = 8;
/// How many tickets a process takes at once.
const BATCH: usize = 1 << 16;

struct Offer {
    ticket: Ticket,
    is_published: bool,
}

struct Worker {
    process: Child,
    bell: PipeReader,
}

/// What holds for a program and all its workers.
#[derive(Clone, Copy)]
struct Cores {
    /// How many of those processes are running, beside the first.
    busy: &'static AtomicU64,
    /// How many batches of tickets they have taken. A promise may pass between them, so no two may share a ticket.
    batches: &'static AtomicU64,
    /// There is no fork before this time.
    paid_until: Instant,
}

impl Cores {
    fn has_idle(self) -> bool {
        (self.busy.load(SeqCst) as i64) < sharing::cores() as i64 - 1
    }

    fn occupy(self) {
        self.busy.fetch_add(1, SeqCst);
    }

    fn release(self) {
        self.busy.fetch_sub(1, SeqCst);
    }
}

#[derive(Default)]
pub(crate) struct Tasks {
    /// Absent until the first offer.
    cores: Option<Cores>,
    board: Option<Board>,
    /// The tasks that have not been awaited, by their slots.
    offers: Slab<Offer>,
    /// A vector of their functions.
    jobs: Option<Root>,
    /// Their tickets, the oldest first, among some that are no longer open.
    queue: Vec<Ticket>,
    /// The serial number of the last ticket.
    offered: usize,
    workers: Vec<Worker>,
    failures: usize,
    /// Whether this process has released its core, because it is about to wait.
    is_waiting: bool,
    /// Only in a worker.
    assignment: Option<Assignment>,
}

/// Ends this process if it is a worker. What comes next is for its parent to do.
#[inline(always)]
pub(crate) fn leave_to_parent() {
    if shared().frozen.get().is_some() {
        processes::exit_at_once(1);
    }
}

impl Tasks {
    /// Gives a ticket, or zero if no worker will ever run the task. C could do anything in a worker, so it gets none.
    pub fn offer(&mut self, job: Value) -> Ticket {
        if sharing::cores() == 1
            || c::faults::are_expected()
            || self.failures >= MOST_FAILURES
            || self.offers.len() == SLOTS
        {
            return 0;
        }
        if self.cores.is_none() {
            let cores =
                |words: &'static [AtomicU64]| Cores { busy: &words[0], batches: &words[1], paid_until: Instant::now() };
            self.cores = sharing::shared_words(2).ok().map(cores);
        }
        if self.queue.len() > 2 * self.offers.len() {
            self.drop_closed();
        }
        let Some(cores) = self.cores else { return 0 };
        if self.offered.is_multiple_of(BATCH) {
            self.offered = cores.batches.fetch_add(1, SeqCst) as usize * BATCH;
        }
        self.offered += 1;
        let ticket = self.offered * SLOTS + self.offers.vacant_key();
        self.set_job(ticket, job);
        self.offers.insert(Offer { ticket, is_published: false });
        self.queue.push(ticket);
        ticket
    }

    fn jobs(&mut self) -> Vector {
        let root = *self.jobs.get_or_insert_with(|| {
            let root = Heap::with(Heap::new_root);
            root.set(Vector::from_slice(&[Value::UNIT]).value());
            root
        });
        // SAFETY: the root always has a vector.
        unsafe { Vector::of(root.get()) }
    }

    fn set_job(&mut self, ticket: Ticket, job: Value) {
        let (slot, mut jobs) = (ticket % SLOTS, self.jobs());
        if slot >= jobs.array().len() {
            jobs = jobs.resized(2 * slot, Value::UNIT);
            self.jobs.inspect(|root| root.set(jobs.value()));
        }
        jobs.assign(slot, job);
    }

    fn offer_of(&self, ticket: Ticket) -> Option<&Offer> {
        self.offers.get(ticket % SLOTS).filter(|offer| offer.ticket == ticket)
    }

    /// The board, if workers know of this task.
    fn board_of(&self, ticket: Ticket) -> Option<&Board> {
        self.board.as_ref().filter(|_| self.offer_of(ticket).is_some_and(|offer| offer.is_published))
    }

    fn is_open(&self, ticket: Ticket) -> bool {
        self.offer_of(ticket).is_some() && self.board_of(ticket).is_none_or(|board| board.is_open(ticket))
    }

    fn drop_closed(&mut self) {
        let mut queue = std::mem::take(&mut self.queue);
        queue.retain(|ticket| self.is_open(*ticket));
        self.queue = queue;
    }

    fn withdraw(&mut self, ticket: Ticket) {
        if self.offer_of(ticket).is_some() {
            self.offers.remove(ticket % SLOTS);
            self.set_job(ticket, Value::UNIT);
        }
    }

    /// Gives whether the caller is to run the task. If not, it must ask for the [`Tasks::result`].
    pub fn claim(&mut self, ticket: Ticket) -> bool {
        match self.board_of(ticket).filter(|board| !board.take(ticket, 0)).map(|board| board.is_finished(ticket)) {
            None => {
                self.withdraw(ticket);
                return true;
            }
            Some(false) => {
                self.is_waiting = true;
                self.cores.into_iter().for_each(Cores::release);
            }
            Some(true) => {}
        }
        false
    }

    /// Waits for the worker that has taken a task. Gives nothing if the caller must run it after all.
    pub fn result(&mut self, ticket: Ticket) -> Option<Value> {
        while let Some(board) = self.board_of(ticket).filter(|board| !board.is_finished(ticket)) {
            let taker = board.taker(ticket);
            let Some(index) = self.workers.iter().position(|worker| worker.process.0 as u32 == taker) else { break };
            match self.workers[index].bell.read(&mut [0; 512]) {
                Ok(1..) => {}
                Err(_) if termination::is_asked() => break,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                _ => {
                    let status = self.workers.swap_remove(index).process.wait();
                    self.note_end(status.is_ok_and(|status| status.success()));
                }
            }
        }
        if std::mem::take(&mut self.is_waiting) {
            self.cores.into_iter().for_each(Cores::occupy);
        }
        let parcel = self.board_of(ticket).and_then(|board| board.parcel(ticket));
        self.withdraw(ticket);
        // SAFETY: the board is that of this heap's workers.
        unsafe { transfer::unpack(parcel?) }
    }

    /// A worker that ends well has released its own core.
    fn note_end(&mut self, has_ended_well: bool) {
        if !has_ended_well {
            self.failures += 1;
            self.cores.into_iter().for_each(Cores::release);
        }
    }

    fn reap(&mut self) {
        for Worker { process, bell } in std::mem::take(&mut self.workers) {
            match process.poll() {
                Ok(Err(process)) => self.workers.push(Worker { process, bell }),
                ended => self.note_end(matches!(ended, Ok(Ok(status)) if status.success())),
            }
        }
    }

    /// Whether to call [`Tasks::fork`]. If so, it asks for the collection that must come first.
    pub fn wants_worker(&mut self) -> bool {
        let Some(cores) = self.cores.filter(|cores| cores.has_idle()) else { return false };
        while self.queue.last().is_some_and(|ticket| !self.is_open(*ticket)) {
            self.queue.pop();
        }
        let is_affordable = || cores.paid_until <= Instant::now() + FORKING_ALLOWANCE * FORKING_SHARE;
        let is_wanted =
            !self.queue.is_empty() && self.failures < MOST_FAILURES && is_affordable() && events::threads_are_idle();
        if is_wanted {
            Heap::with(Heap::request_collection);
        }
        is_wanted
    }

    /// Gives whether this is the new worker, which must never return to the handlers of `stack`.
    pub fn fork(&mut self, stack: Node) -> bool {
        let Some(mut cores) = self.cores else { return false };
        let start = Instant::now();
        cores.paid_until += FORK_OVERHEAD * FORKING_SHARE;
        self.cores = Some(cores);
        self.reap();
        cores.occupy();
        let is_worker = self.start_worker(stack).inspect_err(|_| self.note_end(false)).unwrap_or(false);
        self.cores = Some(Cores { paid_until: cores.paid_until + start.elapsed() * FORKING_SHARE, ..cores });
        is_worker
    }

    fn start_worker(&mut self, stack: Node) -> io::Result<bool> {
        if !Heap::with(|heap| heap.can_fork()) {
            return Err(io::Error::other("the nursery is in use"));
        }
        let ((reader, bell), parent) = (io::pipe()?, std::process::id());
        sharing::never_block(&bell)?;
        self.drop_closed();
        let board = self.board.take().map_or_else(Board::new, Ok)?;
        for ticket in &self.queue {
            if !std::mem::replace(&mut self.offers[ticket % SLOTS].is_published, true) {
                board.publish(*ticket);
            }
        }
        // SAFETY: the nursery is empty, and no other thread is at work.
        if let Some(forked) = Heap::with(|heap| unsafe { heap.fork() }).transpose() {
            self.board = Some(board);
            self.workers.push(Worker { process: forked?, bell: reader });
            return Ok(false);
        }
        processes::end_with(parent);
        drop(reader);
        stack.forget_payloads();
        let functions = self.jobs().array();
        let jobs =
            self.queue.iter().rev().filter_map(|ticket| Some((*ticket, functions.get(ticket % SLOTS)?))).collect();
        // SAFETY: a worker calls no primitive that uses a descriptor, and forgets its parent's tasks.
        let closed = unsafe { sharing::keep_only([bell.as_raw_fd(), board.results.as_raw_fd()]) };
        if closed.and_then(|()| Heap::with(Heap::freeze)).is_err() {
            processes::exit_at_once(1);
        }
        let majors = Heap::with(|heap| heap.statistics.major_collections);
        let assignment = Some(Assignment { board, bell, jobs, majors, start: Instant::now(), taken: 0, running: 0 });
        let own = Tasks { cores: self.cores, assignment, ..Tasks::default() };
        std::mem::forget(std::mem::replace(self, own));
        Ok(true)
    }

    /// For a worker, which ends here if there is none.
    pub fn next_job(&mut self) -> Value {
        self.assignment.as_mut().and_then(Assignment::next_job).unwrap_or_else(|| {
            self.reap();
            // Those that are left run tasks that nobody has awaited, and end with this process.
            (0..=self.workers.len()).for_each(|_| self.cores.into_iter().for_each(Cores::release));
            processes::exit_at_once(0)
        })
    }

    /// Forgets all tasks when a program has ended. The next entry of a REPL runs those that it awaits.
    pub fn finish(&mut self) {
        self.workers.drain(..).for_each(|worker| _ = worker.process.kill());
        self.cores.inspect(|cores| cores.busy.store(0, SeqCst));
        let tickets: Vec<Ticket> = self.offers.iter().map(|(_, offer)| offer.ticket).collect();
        tickets.into_iter().for_each(|ticket| self.withdraw(ticket));
        self.failures = 0;
    }

    pub fn hand_in(&mut self, result: Option<Value>) {
        self.assignment.iter_mut().for_each(|assignment| assignment.hand_in(result));
    }
}
