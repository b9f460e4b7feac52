// Only a cast lets an instance of a scoped effect outlive its handler.
import std/core/unsafe

named scoped effect tally<s::S>
  fun mark() : int

fun leak() : (() -> int)
  with t <- named handler { fun mark() 1 }
  fn() unsafe-total { t.mark() }

fun main()
  println("before")
  println(leak()())
