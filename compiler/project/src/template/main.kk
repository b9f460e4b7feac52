import greeting

fun main() : console ()
  println(greeting("world"))
