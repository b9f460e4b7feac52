// An operation in the body of the library's `for`, with its handler outside the loop.
effect ctl visit(i : int) : ()

fun main() : io ()
  var total := 0
  with ctl visit(i)
    total := total + i
    resume(())
  for(1, 3000000, visit)
  println(total)
