// A name that lists and sets share.
import std/data/set

fun evens(xs) xs.list/filter(fn(x : int) x % 2 == 0)
fun odds(xs : list<int>) xs.filter(fn(x) x % 2 == 1)
fun small(s) s.filter(fn(x : int) x < 3)

fun main()
  println(evens([1, 2, 3, 4]))
  println(odds([1, 2, 3, 4]))
  println(small(set/from-list([1, 2, 3, 4])))
