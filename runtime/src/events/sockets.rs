//! Non-blocking TCP sockets. An operation that cannot finish fails with `WouldBlock`, and can be tried again.

use std::borrow::Cow;
use std::io::{self, ErrorKind, Read, Write};
use std::net::{Shutdown, SocketAddr};

use mio::net::{TcpListener, TcpStream};
use mio::{Interest, Registry, Token};
use rustc_hash::FxHashMap;

use super::listener::Listener;
use super::timers::Nanoseconds;
use super::{FIRST_SOCKET, Ticket};
use crate::io::reading::Request;
use crate::io::text_buffer::TextBuffer;
use crate::platform::system::{lengthen_backlog, raise_open_file_limit};

/// Never used twice, so a closed socket cannot be mistaken for a newer one.
pub(crate) type SocketId = usize;

#[derive(Clone, Copy)]
pub(crate) enum Direction {
    In,
    Out,
}

/// The system reports a broken connection once. This reports it to the reader too, who would take it for the end.
struct Stream {
    socket: TcpStream,
    failure: Option<i32>,
}

impl Stream {
    fn note<T>(&mut self, outcome: io::Result<T>) -> io::Result<T> {
        outcome.inspect_err(|error| {
            if !matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted | ErrorKind::BrokenPipe) {
                self.failure = self.failure.or(error.raw_os_error());
            }
        })
    }
}

impl Read for Stream {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        match (self.socket.read(bytes), self.failure) {
            (Ok(0), Some(number)) => Err(io::Error::from_raw_os_error(number)),
            (outcome, _) => self.note(outcome),
        }
    }
}

pub(crate) struct Connection {
    stream: Stream,
    incoming: TextBuffer,
    outgoing: Vec<u8>,
    /// How much of `outgoing` the system has taken.
    sent: usize,
}

impl Connection {
    fn new(mut socket: TcpStream, registry: &Registry, id: SocketId) -> io::Result<Connection> {
        // Otherwise the second of two small writes waits for the peer's delayed acknowledgement.
        socket.set_nodelay(true)?;
        registry.register(&mut socket, Token(id), Interest::READABLE | Interest::WRITABLE)?;
        Ok(Connection {
            stream: Stream { socket, failure: None },
            incoming: TextBuffer::new(),
            outgoing: Vec::new(),
            sent: 0,
        })
    }

    pub fn finish_connecting(&mut self) -> io::Result<()> {
        let socket = &self.stream.socket;
        // Asked in this order, a failure that comes in between is not missed.
        match (socket.peer_addr(), socket.take_error()?) {
            (_, Some(error)) => Err(error),
            (Err(error), None) if error.kind() == ErrorKind::NotConnected => Err(ErrorKind::WouldBlock.into()),
            (outcome, None) => outcome.map(drop),
        }
    }

    pub fn read_some(&mut self) -> io::Result<Option<String>> {
        self.incoming.read_some(&mut self.stream)
    }

    /// The next line, without its line feed or a carriage return before that.
    pub fn read_line(&mut self, longest: usize) -> io::Result<Option<String>> {
        let mut line = self.incoming.read_line(&mut self.stream, longest)?;
        if let Some(line) = &mut line {
            line.truncate(line.strip_suffix("\r\n").or(line.strip_suffix('\n')).unwrap_or(line).len());
        }
        Ok(line)
    }

    pub fn serve(&mut self, request: Request, size: usize) -> io::Result<Option<Cow<'_, [u8]>>> {
        request.serve(size, &mut self.incoming, &mut self.stream)
    }

    pub fn enqueue(&mut self, bytes: &[u8]) {
        self.outgoing.extend_from_slice(bytes);
    }

    pub fn flush(&mut self) -> io::Result<()> {
        let mut outcome = Ok(());
        while self.sent < self.outgoing.len() && outcome.is_ok() {
            match self.stream.socket.write(&self.outgoing[self.sent..]) {
                Ok(count) => self.sent += count,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) if error.kind() == ErrorKind::WouldBlock => return Err(error),
                Err(error) => outcome = Err(error),
            }
        }
        (self.outgoing, self.sent) = (Vec::new(), 0);
        self.stream.note(outcome)
    }

    pub fn finish_writing(&mut self) -> io::Result<()> {
        self.flush()?;
        self.stream.socket.shutdown(Shutdown::Write)
    }
}

enum Endpoint {
    Listener(Listener),
    Connection(Connection),
}

struct Socket {
    endpoint: Endpoint,
    /// For each direction. The library lets one task at a time wait in each.
    waiting: [Option<Ticket>; 2],
}

pub(crate) struct Sockets {
    registry: Registry,
    open: FxHashMap<SocketId, Socket>,
    next_id: SocketId,
}

fn closed() -> io::Error {
    io::Error::other("it is closed")
}

impl Sockets {
    pub(super) fn new(registry: Registry) -> Sockets {
        Sockets { registry, open: FxHashMap::default(), next_id: FIRST_SOCKET }
    }

    /// The endpoint must have been registered under `next_id`.
    fn add(&mut self, endpoint: Endpoint) -> SocketId {
        self.open.insert(self.next_id, Socket { endpoint, waiting: [None; 2] });
        self.next_id += 1;
        self.next_id - 1
    }

    /// The listener and its port.
    pub fn listen(&mut self, address: SocketAddr) -> io::Result<(SocketId, u16)> {
        raise_open_file_limit();
        let mut listener = TcpListener::bind(address)?;
        lengthen_backlog(&listener);
        let port = listener.local_addr()?.port();
        self.registry.register(&mut listener, Token(self.next_id), Interest::READABLE)?;
        Ok((self.add(Endpoint::Listener(Listener { socket: listener, pause: None })), port))
    }

    pub fn start_connecting(&mut self, address: SocketAddr) -> io::Result<SocketId> {
        raise_open_file_limit();
        let connection = Connection::new(TcpStream::connect(address)?, &self.registry, self.next_id)?;
        Ok(self.add(Endpoint::Connection(connection)))
    }

    /// A new connection and its peer.
    pub fn accept(&mut self, id: SocketId, outwaits_shortage: bool) -> io::Result<(SocketId, SocketAddr)> {
        let Some(Socket { endpoint: Endpoint::Listener(listener), .. }) = self.open.get_mut(&id) else {
            return Err(closed());
        };
        let admit = |socket, peer| Ok((Connection::new(socket, &self.registry, self.next_id)?, peer));
        let (connection, peer) = listener.accept(outwaits_shortage, admit)?;
        Ok((self.add(Endpoint::Connection(connection)), peer))
    }

    /// For a listener that has just failed, how long to wait before the next try.
    pub(super) fn pause(&self, id: SocketId) -> Option<Nanoseconds> {
        match &self.open.get(&id)?.endpoint {
            Endpoint::Listener(listener) => listener.pause,
            Endpoint::Connection(_) => None,
        }
    }

    pub fn connection(&mut self, id: SocketId) -> io::Result<&mut Connection> {
        match self.open.get_mut(&id) {
            Some(Socket { endpoint: Endpoint::Connection(connection), .. }) => Ok(connection),
            _ => Err(closed()),
        }
    }

    /// Who waits on the socket, if it is open.
    pub(super) fn waiting(&mut self, id: SocketId, direction: Direction) -> Option<&mut Option<Ticket>> {
        self.open.get_mut(&id).map(|socket| &mut socket.waiting[direction as usize])
    }

    /// Gives those who waited on it.
    pub(super) fn close(&mut self, id: SocketId) -> impl Iterator<Item = Ticket> + use<> {
        self.open.remove(&id).into_iter().flat_map(|socket| socket.waiting).flatten()
    }
}
