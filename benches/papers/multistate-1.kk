// A counter whose state handler is 1 deep: the others between handle another effect.
effect fun other() : int
effect state
  fun get() : int
  fun put(n : int) : ()

fun count-down() : <state,div> int
  val n = get()
  if n == 0 then n
  else
    put(n - 1)
    count-down()

fun under(depth : int, action : () -> <other,state,div> int) : <other,state,div> int
  if depth == 1 then action()
  else
    with fun other() depth
    under(depth - 1, action)

fun main() : io ()
  var s := 100000000
  with fun other() 0
  with handler
    fun get() s
    fun put(n) s := n
  println(under(1, keep(count-down)))
