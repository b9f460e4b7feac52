// Ending the program with a status.
module std/os/exit

extern end-program(status : int) : console ()
  prim "console/exit"

// Runs the finalizers, innermost first, writes the pending output, and ends the program. No handler can catch it, but a
// finalizer that raises an exception abandons it. A status outside 0 to 255 gives 255.
pub fun exit(status : int = 0) : console a
  @leave-all(fn() end-program(status))
