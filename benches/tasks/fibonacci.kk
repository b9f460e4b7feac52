// A recursion that makes a task at each large call.
import std/os/task

fun fibonacci(n : int) : pure int
  if n < 2 then n
  elif n < 25 then fibonacci(n - 1) + fibonacci(n - 2)
  else
    val first = task { fibonacci(n - 1) }
    val second = fibonacci(n - 2)
    first.await + second

fun main() : io ()
  println(fibonacci(41))
