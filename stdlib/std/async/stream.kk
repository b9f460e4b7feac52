// A TCP connection as a stream of bytes, or of text that is decoded in a chosen way. These reads share the buffer of those
// in `std/async/net`. Each gives nothing once the peer has finished, and raises an exception on an error.
module std/async/stream

pub import std/async/net
pub import std/data/bytes
pub import std/os/decoding
import std/async/task

// The next line, without its LF or CRLF, and without a byte-order mark at the start of the stream. A line of over `limit` bytes
// raises an exception, and stays unread.
pub fun decoded/read-line(c : connection, decoding : decoding, limit : int = 1048576) : <async,exn,net> maybe<string>
  @serve-text(c, @line-request(decoding), limit)

// All text until the peer has finished, without a byte-order mark at the start of the stream.
pub fun read-text(c : connection, decoding : decoding = Strict) : <async,exn,net> string
  @serve-text(c, @text-request(decoding), @unlimited).default("")

// The next `count` bytes. There are fewer only once the peer has finished.
pub fun read-bytes(c : connection, count : int) : <async,exn,net> maybe<bytes>
  @serve-bytes(c, count)

// All bytes until the peer has finished.
pub fun read-all-bytes(c : connection) : <async,exn,net> bytes
  @serve-bytes(c, @unlimited).default(std/core/bytes/empty)

// Sends bytes, and waits until the system has taken all of them.
pub fun write-bytes(c : connection, data : bytes) : <async,exn,net> ()
  @send-bytes(c, data)
