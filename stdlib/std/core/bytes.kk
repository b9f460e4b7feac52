// Immutable sequences of bytes. A byte is read and written as a number from 0 to 255.
module std/core/bytes

import std/core/types
import std/core/exn
import std/core/int
import std/core/list
import std/core/show
import std/core/vector
import std/core/undiv

// Gives 0 outside the sequence.
extern byte-at(bs : bytes, i : int) : int
  prim "bytes/at"

extern assigned(bs : bytes, i : int, value : int) : bytes
  prim "bytes/assigned"

extern part(bs : bytes, start : int, len : int) : bytes
  prim "bytes/part"

extern from-list(numbers : list<int>) : bytes
  prim "bytes/from-list"

extern unfinished-length(bs : bytes) : int
  prim "bytes/unfinished-length"

// No bytes.
pub @added val empty : bytes = from-list(Nil)

// `len` zeros.
pub @added fun bytes(len : int) : bytes
  from-list(Nil).adjust-length(len)

// `len` zeros. Koka leaves their values open.
pub @added fun unsafe-bytes(len : int) : bytes
  from-list(Nil).adjust-length(len)

// A byte for each number, which is first brought into the range from 0 to 255.
pub @added fun vector/bytes(v : vector<int>) : bytes
  from-list(v.vlist)

// The text in UTF-8. A code point that `string` made of a stray byte becomes that byte again.
pub @added extern string/bytes(s : string) : bytes
  prim "bytes/from-string"

// The number of bytes.
pub @added extern length(bs : bytes) : int
  prim "bytes/length"

// Whether there are no bytes.
pub @added fun is-empty(bs : bytes) : bool
  std/core/bytes/length(bs) == 0

// The first `newlen` bytes. Zeros make up for any that are missing.
pub @added extern adjust-length(bs : bytes, newlen : int) : bytes
  prim "bytes/resized"

// The bytes of all the sequences, in order.
pub @added extern list/join(bss : list<bytes>) : bytes
  prim "bytes/join"

// The bytes of all the sequences, in order.
pub @added fun vector/join(bss : vector<bytes>) : bytes
  std/core/bytes/list/join(bss.vlist)

// The bytes of `b1`, and then those of `b2`.
pub @added fun (++)(b1 : bytes, b2 : bytes) : bytes
  std/core/bytes/list/join([b1, b2])

// A copy of up to `len` bytes from `start` on. A negative `len` sets no limit, and a negative `start` counts as 0.
pub @added fun subbytes(bs : bytes, start : int = 0, len : int = -1) : bytes
  part(bs, start, if len < 0 then std/core/bytes/length(bs) else len)

// The bytes as numbers.
pub @added extern vector(bytes : bytes) : vector<int>
  prim "bytes/to-vector"

// The bytes that `subbytes` selects, as numbers.
pub @added fun subvector(bytes : bytes, start : int = 0, len : int = -1) : vector<int>
  std/core/bytes/vector(bytes.subbytes(start, len))

// The bytes as numbers.
pub @added fun list(bytes : bytes) : list<int>
  std/core/bytes/vector(bytes).vlist

// Calls `f` on each byte.
pub @added fun foreach(bytes : bytes, f : (int) -> e ()) : e ()
  val n = std/core/bytes/length(bytes)
  fun visit(i : int) : e ()
    if i < n then
      f(bytes.byte-at(i))
      visit(pretend-decreasing(i + 1))
  visit(0)

// The bytes in hexadecimal, as in `[00 7F FF]`.
pub @added fun show(bytes : bytes) : string
  "[" ++ std/core/bytes/list(bytes).map(fn(byte : int) byte.show-hex(2, pre = "")).join(" ") ++ "]"

fun check-index(bs : bytes, i : int) : exn ()
  if i < 0 || i >= std/core/bytes/length(bs) then @out-of-bounds(i, std/core/bytes/length(bs))

// The byte at `i`. Raises an exception if there is none.
pub @added fun @index(b : bytes, i : int) : exn int
  b.check-index(i)
  b.byte-at(i)

// A copy with the byte nearest to `value` at `i`. Raises an exception if there is no such place.
pub @added fun assign(bs : bytes, i : int, value : int) : exn bytes
  bs.check-index(i)
  bs.assigned(i, value)

// The byte at `i`, which should be in range. Otherwise the result is some byte.
pub @added fun unsafe-index(b : bytes, i : ssize_t) : uint8
  unsigned/uint8(b.byte-at(i.int))

// A copy with `value` at `i`, which should be in range. Otherwise the result is some sequence of that length.
pub @added fun unsafe-assign(b : bytes, i : ssize_t, value : uint8) : bytes
  b.assigned(i.int, uint8/int(value))

// Reads the bytes as UTF-8. One that belongs to no character becomes the code point 0xEE000 plus that byte.
pub @added extern string(bytes : bytes) : string
  prim "bytes/decode"

// Reads the bytes that `subbytes` selects as UTF-8.
pub @added fun substring(b : bytes, start : int = 0, len : int = -1) : string
  std/core/bytes/string(b.subbytes(start, len))

// Reads the sequences as one text in UTF-8. A character may span several of them.
pub @added fun list/string(bs : list<bytes>) : string
  std/core/bytes/string(std/core/bytes/list/join(bs))

// Reads one piece of a text in UTF-8. Gives its whole characters, and the up to three bytes of an unfinished last one.
// Pass those as `previous-post` with the next piece.
pub @added fun partial-string(b : bytes, previous-post : bytes = from-list(Nil)) : (string, bytes)
  val all = std/core/bytes/list/join([previous-post, b])
  val finished = std/core/bytes/length(all) - all.unfinished-length
  (all.substring(0, finished), all.subbytes(finished))
