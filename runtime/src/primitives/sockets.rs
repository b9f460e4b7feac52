//! TCP for `std/async/net`. A `name` is for messages.

use std::io;
use std::net::{IpAddr, SocketAddr, ToSocketAddrs};

use super::events::{attempt, start_job};
use super::properties::{PURE, SYSTEM};
use super::system::{Outcome, explain};
use super::{Primitive, primitive};
use crate::c::handles::Bytes;
use crate::events;
use crate::events::sockets::{Connection, Direction, SocketId};
use crate::heap::objects;
use crate::io::reading::Request;

pub(super) fn primitives() -> Vec<Primitive> {
    vec![
        primitive("sockets/is-address", PURE, |host: &str| host.parse::<IpAddr>().is_ok()),
        primitive("sockets/resolve", SYSTEM, |host: String| start_job(move || resolve(&host).map(String::into_bytes))),
        primitive("sockets/listen", SYSTEM, |address: &str, port: isize, name: &str| {
            let opened = socket_address(address, port).and_then(|at| events::with(|events| events.sockets.listen(at)));
            explain(opened.map(|(id, port)| (id, usize::from(port))), || format!("listen on {name}"))
        }),
        primitive("sockets/accept", SYSTEM, |id: SocketId, name: &str, outwaits_shortage: bool| {
            let accepted = events::with(|events| events.sockets.accept(id, outwaits_shortage));
            attempt(accepted.map(|(id, peer)| (id, peer.to_string())), || format!("accept on {name}"))
        }),
        primitive("sockets/start-connecting", SYSTEM, |address: &str, port: isize, name: &str| {
            let start = |peer: SocketAddr| events::with(|events| events.sockets.start_connecting(peer));
            explain(socket_address(address, port).and_then(start), || format!("connect to {name}"))
        }),
        primitive("sockets/finish-connecting", SYSTEM, |id: SocketId, name: &str| {
            on_connection(id, "connect to", name, Connection::finish_connecting)
        }),
        primitive("sockets/read", SYSTEM, |id: SocketId, name: &str| {
            on_connection(id, "read from", name, Connection::read_some)
        }),
        primitive("sockets/read-line", SYSTEM, |id: SocketId, name: &str, longest: usize| {
            on_connection(id, "read from", name, |connection| connection.read_line(longest))
        }),
        primitive("sockets/serve", SYSTEM, |id: SocketId, name: &str, request: usize, size: usize| {
            on_connection(id, "read from", name, |connection| {
                Ok(connection.serve(Request::numbered(request), size)?.map(|bytes| objects::bytes(&[&bytes])))
            })
        }),
        // If the socket is closed, the flush that follows says so.
        primitive("sockets/enqueue", SYSTEM, |id: SocketId, bytes: Bytes| {
            events::with(|events| {
                _ = events.sockets.connection(id).map(|connection| connection.enqueue(bytes.contents()))
            })
        }),
        primitive("sockets/flush", SYSTEM, |id: SocketId, name: &str| {
            on_connection(id, "write to", name, Connection::flush)
        }),
        primitive("sockets/finish-writing", SYSTEM, |id: SocketId, name: &str| {
            on_connection(id, "finish writing to", name, Connection::finish_writing)
        }),
        primitive("sockets/watch", SYSTEM, |id: SocketId, is_outgoing: bool| {
            events::with(|events| events.watch_socket(id, if is_outgoing { Direction::Out } else { Direction::In }))
        }),
        primitive("sockets/close", SYSTEM, |id: SocketId| events::with(|events| events.close_socket(id))),
    ]
}

fn on_connection<T>(
    id: SocketId,
    verb: &str,
    name: &str,
    operation: impl FnOnce(&mut Connection) -> io::Result<T>,
) -> Outcome<Option<T>> {
    attempt(events::with(|events| operation(events.sockets.connection(id)?)), || format!("{verb} {name}"))
}

fn socket_address(address: &str, port: isize) -> io::Result<SocketAddr> {
    let port = u16::try_from(port).map_err(|_| io::Error::other("a port is from 0 to 65535"))?;
    Ok(SocketAddr::new(address.parse().map_err(io::Error::other)?, port))
}

/// The addresses of a host, one on each line.
fn resolve(host: &str) -> io::Result<String> {
    let addresses: Vec<String> = (host, 0).to_socket_addrs()?.map(|address| address.ip().to_string()).collect();
    Ok(addresses.join("\n"))
}
