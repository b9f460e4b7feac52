import std/async

fun work(n : int) : <async,exn> int
  pause()
  [1, 2].vector[n] + 1

fun main()
  val (x, y) = together({ work(0) + 1 }, { work(5) + 1 })
  println(x + y)
