fun half(n : int) : int
  assert("it is even", n % 2 == 0)
  n / 2

fun main()
  println(half(4) + half(3))
