fun down(n : int) : pure int
  if n == 0 then throw("bottom") else 1 + up(n - 1)

fun up(n : int) : pure int
  2 * down(n)

fun main()
  println(down(1000))
