// A recursive default may leave out another argument, whose own default does not recur.
fun sum(m : int = 2, n : int = sum(n = 1)) : int
  m + n

fun main()
  println(sum(10))
