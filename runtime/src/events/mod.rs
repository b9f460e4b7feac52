//! The event loop under `std/async`.
//!
//! It knows nothing of tasks. Whoever must wait takes a ticket, and [`EventLoop::turn`] tells which tickets have fired.

mod listener;
pub(crate) mod sockets;
mod timers;
pub(crate) mod workers;

use std::io;
use std::time::{Duration, Instant};

use mio::unix::SourceFd;
use mio::{Events, Interest, Poll, Token, Waker};
use slab::Slab;

use self::sockets::{Direction, SocketId, Sockets};
use self::timers::{Nanoseconds, TimerId, Timers};
use self::workers::{Answer, JobId, Work, Workers};
use crate::current::Part;
use crate::io::{exit, input, output};
use crate::platform::{Blocking, termination};

/// A small number, which is used again after [`EventLoop::release`].
pub(crate) type Ticket = usize;

const WORKERS: Token = Token(0);
const INPUT: Token = Token(1);
const FIRST_SOCKET: SocketId = 2;
const EVENTS_PER_POLL: usize = 1024;
/// How often the system is asked for events while tasks can run.
const POLL_INTERVAL: Nanoseconds = 100_000;
/// Keeps a time-out within the range of the system call.
const LONGEST_POLL: Duration = Duration::from_secs(3600);

enum Wait {
    Timer(TimerId),
    Socket(SocketId, Direction),
    Input,
    Job(JobId),
    Answered(Answer),
    Fired,
}

pub(crate) struct EventLoop {
    poll: Poll,
    events: Events,
    start: Instant,
    last_poll: Nanoseconds,
    waits: Slab<Wait>,
    /// How many of the waits only a poll can end.
    external_waits: usize,
    fired: Vec<Ticket>,
    input: Option<Ticket>,
    timers: Timers,
    workers: Workers,
    pub sockets: Sockets,
}

fn fail(error: io::Error) -> ! {
    exit::fail(&format!("error: the event loop failed: {error}"))
}

/// The program's loop, which is made on first use.
#[derive(Default)]
pub(crate) struct LazyLoop(Option<EventLoop>);

pub(crate) fn with<R>(action: impl FnOnce(&mut EventLoop) -> R) -> R {
    LazyLoop::with(|events| {
        action(events.0.get_or_insert_with(|| EventLoop::new().unwrap_or_else(|error| fail(error))))
    })
}

/// Whether no worker thread is at work, and so perhaps holds a lock.
pub(crate) fn threads_are_idle() -> bool {
    LazyLoop::with(|events| events.0.as_ref().is_none_or(|events| events.workers.are_idle()))
}

/// For the child of a fork, which has none of the worker threads.
pub(crate) fn forget_threads() {
    LazyLoop::if_present(|events| events.0.iter_mut().for_each(|events| events.workers.forget_threads()));
}

impl EventLoop {
    fn new() -> io::Result<EventLoop> {
        let poll = Poll::new()?;
        Ok(EventLoop {
            workers: Workers::new(Waker::new(poll.registry(), WORKERS)?),
            sockets: Sockets::new(poll.registry().try_clone()?),
            poll,
            events: Events::with_capacity(EVENTS_PER_POLL),
            start: Instant::now(),
            last_poll: 0,
            waits: Slab::new(),
            external_waits: 0,
            fired: Vec::new(),
            input: None,
            timers: Timers::default(),
        })
    }

    fn now(&self) -> Nanoseconds {
        self.start.elapsed().as_nanos() as Nanoseconds
    }

    fn add_external(&mut self, wait: Wait) -> Ticket {
        self.external_waits += 1;
        self.waits.insert(wait)
    }

    pub fn watch_time(&mut self, delay: Nanoseconds) -> Ticket {
        let id = self.timers.start(self.now(), delay, self.waits.vacant_key());
        self.waits.insert(Wait::Timer(id))
    }

    /// Only right after an operation that would block, because the system reports changes and not states.
    pub fn watch_socket(&mut self, id: SocketId, direction: Direction) -> Ticket {
        if let Some(pause) = self.sockets.pause(id) {
            return self.watch_time(pause);
        }
        let ticket = self.add_external(Wait::Socket(id, direction));
        match self.sockets.waiting(id, direction) {
            Some(waiting) => *waiting = Some(ticket),
            None => self.fire_external(ticket, Wait::Fired),
        }
        ticket
    }

    pub fn watch_input(&mut self) -> io::Result<Ticket> {
        // An interrupted entry of a REPL leaves the descriptor watched.
        let _ = self.poll.registry().deregister(&mut SourceFd(&Blocking::input().0));
        self.poll.registry().register(&mut SourceFd(&Blocking::input().0), INPUT, Interest::READABLE)?;
        let ticket = self.add_external(Wait::Input);
        self.input = Some(ticket);
        Ok(ticket)
    }

    fn stop_watching_input(&mut self) -> Option<Ticket> {
        // It fails only if the descriptor is not watched.
        let _ = self.poll.registry().deregister(&mut SourceFd(&Blocking::input().0));
        self.input.take()
    }

    pub fn start_job(&mut self, work: Work) -> io::Result<Ticket> {
        let id = self.workers.start(work, self.waits.vacant_key())?;
        Ok(self.add_external(Wait::Job(id)))
    }

    /// What the job of a fired ticket gave.
    pub fn take_answer(&mut self, ticket: Ticket) -> Answer {
        match self.waits.get_mut(ticket) {
            Some(Wait::Answered(answer)) => std::mem::replace(answer, Ok(Vec::new())),
            _ => Err(io::Error::other("it has not finished")),
        }
    }

    pub fn close_socket(&mut self, id: SocketId) {
        self.sockets.close(id).for_each(|ticket| self.fire_external(ticket, Wait::Fired));
    }

    /// Gives a ticket back, whether or not it has fired.
    pub fn release(&mut self, ticket: Ticket) {
        match self.waits.try_remove(ticket) {
            Some(Wait::Socket(id, direction)) => _ = self.sockets.waiting(id, direction).map(Option::take),
            Some(Wait::Input) => _ = self.stop_watching_input(),
            Some(Wait::Job(id)) => self.workers.abandon(id),
            Some(Wait::Timer(id)) => return self.timers.stop(id),
            Some(Wait::Answered(_) | Wait::Fired) | None => return,
        }
        self.external_waits -= 1;
    }

    fn fire_external(&mut self, ticket: Ticket, outcome: Wait) {
        self.external_waits -= 1;
        self.waits[ticket] = outcome;
        self.fired.push(ticket);
    }

    fn poll(&mut self, timeout: Duration) {
        match self.poll.poll(&mut self.events, Some(timeout.min(LONGEST_POLL))) {
            Err(error) if error.kind() != io::ErrorKind::Interrupted => fail(error),
            _ => self.last_poll = self.now(),
        }
        let (mut ready, mut has_input) = (Vec::new(), false);
        for event in &self.events {
            has_input |= event.token() == INPUT;
            let changes = [
                (Direction::In, event.is_readable() || event.is_read_closed()),
                (Direction::Out, event.is_writable() || event.is_write_closed()),
            ];
            for (direction, _) in changes.into_iter().filter(|(_, has_changed)| *has_changed || event.is_error()) {
                ready.extend(self.sockets.waiting(event.token().0, direction).and_then(Option::take));
            }
        }
        if has_input {
            ready.extend(self.stop_watching_input());
        }
        ready.into_iter().for_each(|ticket| self.fire_external(ticket, Wait::Fired));
        while let Some((ticket, answer)) = self.workers.next_answer() {
            self.fire_external(ticket, Wait::Answered(answer));
        }
    }

    /// Closing a socket fires tickets between turns, and those may have been released since.
    fn forget_released(&mut self) {
        self.fired.retain(|ticket| matches!(self.waits.get(*ticket), Some(Wait::Fired)));
    }

    /// The tickets that have fired. If no task can run it waits for one, and gives none only if none can ever fire.
    pub fn turn(&mut self, is_idle: bool) -> Vec<Ticket> {
        self.forget_released();
        // A blocking read may have buffered the line that a task waits for, and then the system reports nothing.
        if self.input.is_some()
            && input::has_buffered_line()
            && let Some(ticket) = self.stop_watching_input()
        {
            self.fire_external(ticket, Wait::Fired);
        }
        while !self.waits.is_empty() && !termination::is_asked() {
            let now = self.now();
            let patience = match self.timers.time_to_next(now) {
                _ if !is_idle || !self.fired.is_empty() => Duration::ZERO,
                Some(time) => Duration::from_nanos(time),
                None if self.external_waits > 0 => Duration::MAX,
                None => break,
            };
            if !patience.is_zero() {
                output::flush();
                self.poll(patience);
            } else if self.external_waits > 0 && now - self.last_poll >= POLL_INTERVAL {
                self.poll(Duration::ZERO);
            }
            let now = now.max(self.last_poll);
            if !self.fired.is_empty() {
                self.timers.catch_up(now);
            }
            if is_idle && self.fired.is_empty() {
                // One at a time, because the task that wakes may start a timer that comes before the others.
                self.fired.extend(self.timers.fire_next(now));
            } else {
                self.fired.extend(std::iter::from_fn(|| self.timers.fire_overdue(now)));
            }
            if !is_idle || !self.fired.is_empty() {
                break;
            }
        }
        std::mem::take(&mut self.fired)
    }
}
