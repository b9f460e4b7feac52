// Parts of one expression have errors of their own, and no more.
effect state
  fun get() : int
  fun put(n : int) : ()

fun operands() first-absent + second-absent
fun arguments() nowhere(1, third-absent, fn(x) x.length + fourth-absent)
fun elements() [1, "two", "three", fifth-absent]

fun branches(b : bool) : int
  if b then "yes" else 'n'

fun arms(m : maybe<int>) : int
  match m
    Just(n) -> n ++ "!"
    Nothing -> "none"

fun wrong-scrutinee(n : int)
  match n
    Just(_) -> 1
    Nothing -> 2

fun clauses()
  with handler
    fun get() "zero"
    fun put(n) n
  get()
