import std/text/regex

fun main()
  println("before")
  println("abc".contains(regex("(a")))
