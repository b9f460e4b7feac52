// A search in nested `int32` loops, each of which could end early.
import std/num/int32

fun find(n : int32) : div maybe<int32>
  for-while32(1.int32, n) fn(a)
    for-while32(a, n) fn(b)
      for-while32(b, n) fn(c)
        if a * a + b * b == c * c && a > 750.int32 then Just(a * b) else Nothing

fun main() : io ()
  println(find(1200.int32).default(0.int32).int)
