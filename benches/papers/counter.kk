// The counter of "Implementing Algebraic Effects in C": two operations and a square root in each of 100 million steps.
import std/num/float64

effect state
  fun get() : int
  fun put(n : int) : ()

noinline fun work(i : int) : float64
  sqrt(i.float64).floor

fun counter(sum : float64) : <state,div> float64
  val i = get()
  if i <= 0 then sum
  else
    put(i - 1)
    counter(sum + work(i))

fun main() : io ()
  var s := 100000000
  with handler
    fun get() s
    fun put(n) s := n
  println(counter(0.0).int)
