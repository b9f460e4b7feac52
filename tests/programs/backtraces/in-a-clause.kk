effect fun ask() : int

fun asker() : ask int
  ask() + 1

fun main()
  with fun ask() [].head.unjust
  println(asker())
