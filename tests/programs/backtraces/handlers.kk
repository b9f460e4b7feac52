effect ctl flip() : bool
effect fun ask() : int

fun leaf(n : int) : <flip,ask,exn> int
  if flip() then ask() + n else throw("tails")

fun middle(n : int) : <flip,ask,exn> int
  leaf(n) + 1

fun both(action : () -> <flip|e> int) : e int
  with ctl flip() resume(True) + resume(False)
  action()

fun main()
  with fun ask() 4
  val total = both { middle(2) * 2 }
  println(total)
