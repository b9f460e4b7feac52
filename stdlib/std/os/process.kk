// Running shell commands.
module std/os/process

import std/os/failure

extern run-shell(cmd : string) : io either<(int, string),int>
  prim "system/run"

extern read-shell(cmd : string) : io either<(int, string),string>
  prim "system/run-and-read"

// Runs a command, and gives its exit code. A signal gives 128 more than its number.
pub fun run-system(cmd : string) : io int
  @or-throw(run-shell(cmd))

// Runs a command, and gives its standard output whatever its exit code.
pub fun run-system-read(cmd : string) : io error<string>
  val outcome = read-shell(cmd)
  try(fn() @or-throw(outcome))
