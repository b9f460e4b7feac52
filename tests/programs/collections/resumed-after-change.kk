// What one resumption does to a result must not reach the next, which starts from the same first elements.
import std/data/array
import std/data/sort

effect ctl flip() : bool

fun both(action)
  with handler
    return(x) [x]
    ctl flip() resume(False) ++ resume(True)
  action()

fun main()
  println(both({ vector/sort-by([3, 2, 1].vector, fn(x : int) if x == 1 && flip() then 9 else x).list }))
  val changed = both
    val a = array/from-list(["a", "b", "c"]).map(fn(x : string) if x == "c" && flip() then "C" else x)
    val seen = a.list.join
    a.pop
    a.pop
    a[0] := "changed"
    seen
  println(changed)
