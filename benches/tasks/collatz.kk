// Sixteen independent searches for the longest Collatz sequence, each of which builds its sequences as lists.
import std/os/task

fun sequence(n : int) : div list<int>
  Cons(n, if n == 1 then Nil elif n % 2 == 0 then sequence(n / 2) else sequence(3 * n + 1))

fun longest(first : int, last : int) : div int
  list(first, last).foldl(0, fn(best, n) max(best, sequence(n).length))

fun main() : io ()
  val searches = list(0, 15).map(fn(part) task { longest(part * 62500 + 1, part * 62500 + 62500) })
  println(searches.await.maximum)
