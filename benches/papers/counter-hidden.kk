// The counter without its work: 200 million operations. The effect has two handlers and `keep` hides which one is
// there, so each operation must find and call its clause.
effect state
  fun get() : int
  fun put(n : int) : ()

fun counter(sum : int) : <state,div> int
  val i = get()
  if i <= 0 then sum
  else
    put(i - 1)
    counter(sum + i)

fun nothing-to-count() : div int
  with handler
    fun get() 0
    fun put(_) ()
  keep(counter)(0)

fun main() : io ()
  var s := 100000000
  with handler
    fun get() s
    fun put(n) s := n
  println(keep(counter)(nothing-to-count()))
