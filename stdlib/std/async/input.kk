// Reading standard input, while other tasks run.
module std/async/input

import std/async/chain
import std/async/system
import std/async/task
import std/core/unsafe
import std/os/failure

extern try-read-line() : async @outcome<maybe<maybe<string>>>
  prim "events/read-line"

extern watch-input() : async @outcome<int>
  prim "events/watch-input"

// It only makes cells, of one type.
noinline val readers : @line = unsafe-total(@new-chain)

// The next line without its line feed, or nothing at the end of the input.
pub fun read-line() : <async,exn,console> maybe<string>
  @pause()
  @exclusively(readers, fn() @retry(try-read-line, fn() @or-throw(watch-input())))
