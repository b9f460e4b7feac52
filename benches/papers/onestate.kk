// State as a function from the old state, so that every operation captures its continuation.
effect state
  ctl get() : int
  ctl put(n : int) : ()

fun count-down() : <state,div> int
  val n = get()
  if n == 0 then n
  else
    put(n - 1)
    count-down()

fun with-state() : div ((int) -> div int)
  handle(count-down)
    return(x) fn(_) x
    ctl get() fn(s : int) resume(s)(s)
    ctl put(n) fn(_) resume(())(n)

fun main() : io ()
  println(with-state()(10000000))
