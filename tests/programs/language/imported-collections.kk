// Where nothing is known of the receiver, a name keeps the meaning that it has without the import.
import std/data/set

fun evens(xs) xs.filter(fn(x : int) x % 2 == 0)
fun small(s : set<int>) s.filter(fn(x) x < 3)
fun has-even-four(s) s.filter(fn(x : int) x % 2 == 0).contains(4)

fun main() println(evens([1, 2, 3, 4]))
