// A finalizer performs an operation of the handler that is dropping it.
effect ctl ask(x : int) : int
effect ctl out(x : int) : int

fun guarded()
  with finally
    println("finalizer")
    ask(4)
    println("finalized")
  ask(1).show

fun replaces-the-result()
  with ctl ask(x) "dropped " ++ x.show
  guarded()

fun wraps-the-result()
  with ctl ask(x) if x == 4 then resume(0) ++ "!" else "dropped"
  guarded()

fun cannot-wrap-an-outer-exit()
  with ctl out(x) "out"
  with ctl ask(x) if x == 4 then resume(0) ++ "!" else out(7).show
  guarded()

fun cannot-cancel-an-outer-exit()
  with ctl out(x) "out"
  with ctl ask(x) if x == 4 then "cancelled" else out(7).show
  guarded()

fun finds-a-shallow-handler()
  with ctl ask(x) "outer"
  with shallow handler
    ctl ask(x) if x == 0 then (handler { ctl ask(_) "inner" })({ resume(0) }) ++ "!" else "shallow " ++ x.show
  guarded()

fun main()
  println(replaces-the-result())
  println(wraps-the-result())
  println(cannot-wrap-an-outer-exit())
  println(cannot-cancel-an-outer-exit())
  println(finds-a-shallow-handler())
