effect ctl yield(x : int) : ()

type step
  Done
  More(x : int, rest : () -> pure step)

fun produce(n : int) : <yield,pure> ()
  yield(n)
  if n > 1 then throw("too many")
  produce(n + 1)

fun start() : pure step
  with handler
    return(_) Done
    ctl yield(x) More(x, { resume(()) })
  produce(0)
  ()

fun drain(s : step) : pure int
  match s
    Done          -> 0
    More(x, rest) -> x + drain(rest())

fun main()
  println(drain(start()))
