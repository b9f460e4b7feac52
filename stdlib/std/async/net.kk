// TCP clients and servers that exchange UTF-8 text. A socket is open while the function that it is given to runs.
module std/async/net

import std/async/chain
import std/async/group
import std/async/system
import std/async/task
import std/core/undiv
import std/os/decoding
import std/os/failure

// One end of a TCP connection.
abstract struct connection(socket : int, remote : string, readers : @line, writers : @line)

// A socket that clients connect to.
abstract struct listener(socket : int, name : string, bound-port : int, acceptors : @line)

extern is-address(host : string) : bool
  prim "sockets/is-address"

extern start-resolving(host : string) : async @outcome<int>
  prim "sockets/resolve"

extern open-listener(address : string, port : int, name : string) : async @outcome<(int, int)>
  prim "sockets/listen"

extern try-accept(socket : int, name : string, outwaits-shortage : bool) : async @outcome<maybe<(int, string)>>
  prim "sockets/accept"

extern start-connecting(address : string, port : int, name : string) : async @outcome<int>
  prim "sockets/start-connecting"

extern try-connect(socket : int, name : string) : async @outcome<maybe<()>>
  prim "sockets/finish-connecting"

extern try-read(socket : int, name : string) : async @outcome<maybe<maybe<string>>>
  prim "sockets/read"

extern try-read-line(socket : int, name : string, limit : int) : async @outcome<maybe<maybe<string>>>
  prim "sockets/read-line"

// The result is a string if the request is for text, and else bytes.
extern try-serve(socket : int, name : string, request : @request, size : int) : async @outcome<maybe<maybe<a>>>
  prim "sockets/serve"

// Only for a string or bytes.
extern enqueue(socket : int, data : a) : async ()
  prim "sockets/enqueue"

extern try-flush(socket : int, name : string) : async @outcome<maybe<()>>
  prim "sockets/flush"

extern try-finish-writing(socket : int, name : string) : async @outcome<maybe<()>>
  prim "sockets/finish-writing"

extern watch(socket : int, is-outgoing : bool) : async int
  prim "sockets/watch"

extern close(socket : int) : async ()
  prim "sockets/close"

// Every operation pauses first, so that a peer that is always ready cannot keep the other tasks from running.
fun incoming(socket : int, line : @line, attempt : () -> async @outcome<maybe<a>>) : <async,exn> a
  @pause()
  @exclusively(line, fn() @retry(attempt, fn() watch(socket, False)))

fun outgoing(c : connection, data : a, attempt : () -> async @outcome<maybe<()>>) : <async,exn> ()
  @pause()
  with @exclusively(c.writers)
  enqueue(c.socket, data)
  @retry(attempt, fn() watch(c.socket, True))

fun endpoint-name(host : string, port : int) : string
  (if host.contains(":") then "[" ++ host ++ "]" else host) ++ ":" ++ port.show

// Tries the addresses in order, and raises the exception of the last.
fun first-success(addresses : list<string>, open : (string) -> <async,exn> a) : <async,exn> a
  match addresses
    Nil                   -> throw("the host has no address")
    Cons(address, Nil)    -> open(address)
    Cons(address, others) -> catch(fn() open(address), fn(_) first-success(others, open))

fun addresses-of(host : string) : <async,exn> list<string>
  if is-address(host) then [host] else @answer(start-resolving(host), "find the host " ++ host.show).lines

fun open-connection(address : string, port : int, name : string) : <async,exn> int
  val socket = @or-throw(start-connecting(address, port, name))
  val is-connected = @new(False)
  with finally
    if !@get(is-connected) then close(socket)
  @retry(fn() try-connect(socket, name), fn() watch(socket, True))
  @put(is-connected, True)
  socket

fun new-connection(socket : int, remote : string) : async connection
  Connection(socket, remote, @new-chain(), @new-chain())

fun use-and-close(c : connection, action : (connection) -> <async,exn,net|e> a) : <async,exn,net|e> a
  finally(fn() close(c.socket), fn() action(c))

// Connects to a host name or address, runs `action`, and closes the connection.
pub fun connect(host : string, port : int, action : (connection) -> <async,exn,net|e> a) : <async,exn,net|e> a
  val name = endpoint-name(host, port)
  val socket = addresses-of(host).first-success(fn(address) open-connection(address, port, name))
  new-connection(socket, name).use-and-close(action)

// Listens on a port, runs `action`, and closes the listener. For port 0 the system picks a free one.
pub fun listen(host : string, port : int, action : (listener) -> <async,exn,net|e> a) : <async,exn,net|e> a
  val name = endpoint-name(host, port)
  val (socket, bound) = addresses-of(host).first-success(fn(address) @or-throw(open-listener(address, port, name)))
  finally(fn() close(socket), fn() action(Listener(socket, endpoint-name(host, bound), bound, @new-chain())))

// The port that a listener has.
pub fun port(l : listener) : int
  l.bound-port

// The other end of a connection, as `host:port`.
pub fun peer(c : connection) : string
  c.remote

// A server waits through a shortage of descriptors or memory, which ends as its other clients leave.
fun next-client(l : listener, outwaits-shortage : bool) : <async,exn> connection
  val (socket, remote) = incoming(l.socket, l.acceptors, fn() try-accept(l.socket, l.name, outwaits-shortage))
  new-connection(socket, remote)

// Waits for one client, runs `action`, and closes the connection.
pub fun accept(l : listener, action : (connection) -> <async,exn,net|e> a) : <async,exn,net|e> a
  l.next-client(False).use-and-close(action)

// Takes up to `most` more clients from the backlog, so that a busy server accepts as fast as it answers.
fun waiting-clients(l : listener, most : int, take : (connection) -> <async,exn> ()) : <async,exn> ()
  if most > 0 then
    match @or-throw(try-accept(l.socket, l.name, True))
      Nothing -> ()
      Just((socket, remote)) ->
        take(new-connection(socket, remote))
        waiting-clients(l, pretend-decreasing(most - 1), take)

val accepts-per-round : int = 128

fun accept-all(l : listener, take : (connection) -> <async,exn> ()) : <async,exn> ()
  take(l.next-client(True))
  waiting-clients(l, accepts-per-round, take)
  accept-all(pretend-decreasing(l), take)

// Runs `answer` as a task for each client, until it is cancelled or one of them raises an exception.
pub fun serve(l : listener, answer : (connection) -> <async,exn,net|e> ()) : <async,exn,net|e> a
  @run-group fn(group)
    fun take(c : connection) : <async,exn> ()
      @spawn(group, fn() answer(c), fn() close(c.socket)).ignore
    @spawn(group, fn() accept-all(l, take), fn() ()).ignore
  throw("the server on " ++ l.name ++ " has stopped", ExnClosed)

// The text that has arrived, after waiting for at least one character. Gives nothing once the peer has finished.
pub fun read(c : connection) : <async,exn,net> maybe<string>
  incoming(c.socket, c.readers, fn() try-read(c.socket, c.remote))

// The next line without its LF or CRLF, or nothing once the peer has finished. Raises an exception past `limit` bytes.
pub fun read-line(c : connection, limit : int = 1048576) : <async,exn,net> maybe<string>
  incoming(c.socket, c.readers, fn() try-read-line(c.socket, c.remote, limit))

pub fun @serve-text(c : connection, request : @request, size : int) : <async,exn,net> maybe<string>
  incoming(c.socket, c.readers, fn() try-serve(c.socket, c.remote, request, size))

pub fun @serve-bytes(c : connection, count : int) : <async,exn,net> maybe<bytes>
  incoming(c.socket, c.readers, fn() try-serve(c.socket, c.remote, @Bytes, count))

pub fun @send-bytes(c : connection, data : bytes) : <async,exn,net> ()
  outgoing(c, data, fn() try-flush(c.socket, c.remote))

// Calls `action` on each line, until the peer has finished.
pub fun each-line(c : connection, action : (string) -> <async,exn,net|e> ()) : <async,exn,net|e> ()
  match c.read-line
    Nothing -> ()
    Just(line) ->
      action(line)
      each-line(pretend-decreasing(c), action)

fun read-rest(c : connection, reversed : list<string>) : <async,exn,net> string
  match c.read
    Nothing    -> reversed.reverse-join
    Just(text) -> read-rest(pretend-decreasing(c), Cons(text, reversed))

// All text until the peer has finished.
pub fun read-all(c : connection) : <async,exn,net> string
  read-rest(c, Nil)

// Sends text, and waits until the system has taken all of it. The texts of different tasks never mix.
pub fun write(c : connection, text : string) : <async,exn,net> ()
  outgoing(c, text, fn() try-flush(c.socket, c.remote))

// Sends text and a line feed.
pub fun write-line(c : connection, text : string) : <async,exn,net> ()
  c.write(text ++ "\n")

// Tells the peer that no more text comes. The connection can still be read.
pub fun finish-writing(c : connection) : <async,exn,net> ()
  outgoing(c, "", fn() try-finish-writing(c.socket, c.remote))
