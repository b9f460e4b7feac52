// Reading standard input.
module std/os/readline

import std/os/failure

extern read-line() : console either<(int, string),string>
  prim "system/read-line"

// The next line without its line feed. Raises an exception at the end of the input. A byte that is not UTF-8 becomes
// the code point 0xEE000 plus that byte.
pub fun readline() : <console,exn> string
  @or-throw(read-line())
