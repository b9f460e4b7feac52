// Views of a part of a byte sequence. Only `bytes` copies: all else takes constant time.
module std/core/bslice

import std/core/types
import std/core/bytes
import std/core/exn
import std/core/int

// A range within a sequence of bytes.
abstract struct bslice(whole : bytes, start : int, len : int)

// As much of the range as lies in `whole`. A start outside it moves to its nearer end.
fun view(whole : bytes, start : int, len : int) : bslice
  val size = bytes/length(whole)
  val from = clamp(start, 0, size)
  Bslice(whole, from, clamp(len, 0, size - from))

// A slice of no bytes.
pub @added val empty : bslice = Bslice(std/core/bytes/empty, 0, 0)

// All of the bytes.
pub @added fun slice(b : bytes) : bslice
  Bslice(b, 0, bytes/length(b))

// The first `n` bytes, or all if there are fewer.
pub @added fun first(b : bytes, n : int = 1) : bslice
  view(b, 0, n)

// The last `n` bytes, or all if there are fewer.
pub @added fun last(b : bytes, n : int = 1) : bslice
  view(b, bytes/length(b) - n, n)

// A copy of the bytes in the slice.
pub @added fun bytes(slice : bslice) : bytes
  slice.whole.subbytes(slice.start, slice.len)

// Whether the slice has no bytes.
pub @added fun is-empty(slice : bslice) : bool
  slice.len == 0

// The byte at `i`, counted from the start of the slice. Raises an exception if the slice has none there.
pub @added fun @index(slice : bslice, i : int) : exn int
  if i < 0 || i >= slice.len then @out-of-bounds(i, slice.len)
  slice.whole[slice.start + i]

// The first byte and the rest of the slice, unless it is empty.
pub @added fun next(slice : bslice) : maybe2<int,bslice>
  if slice.len == 0 then Nothing2
  else Just2(uint8/int(slice.whole.unsafe-index(slice.start.ssize_t)), bslice/drop(slice, 1))

// Moves the slice by `count` bytes, which may be negative. It stops at the sequence's start, and shrinks at its end.
pub @added fun advance(slice : bslice, count : int) : bslice
  view(slice.whole, slice.start + count, slice.len)

// Moves the end of the slice by `count` bytes, no further than its start or the end of the sequence.
pub @added fun extend(slice : bslice, count : int) : bslice
  view(slice.whole, slice.start, slice.len + count)

// The empty slice at the same start.
pub @added fun truncate(slice : bslice) : bslice
  slice(len = 0)

// Up to `len` bytes of the slice, from its byte `start` on.
pub @added fun subslice(slice : bslice, start : int, len : int) : bslice
  val Bslice(whole, from, size) = slice
  val skipped = clamp(start, 0, size)
  Bslice(whole, from + skipped, clamp(len, 0, size - skipped))

// The first `n` bytes of the slice, or all if it has fewer.
pub @added fun take(slice : bslice, n : int) : bslice
  bslice/subslice(slice, 0, n)

// The slice without its first `n` bytes.
pub @added fun drop(slice : bslice, n : int) : bslice
  bslice/subslice(slice, n, slice.len)

// What comes before the slice in its sequence.
pub @added fun before(slice : bslice) : bslice
  Bslice(slice.whole, 0, slice.start)

// What comes after the slice in its sequence.
pub @added fun after(slice : bslice) : bslice
  view(slice.whole, slice.start + slice.len, bytes/length(slice.whole))
