// A named handler lets a total callback return twice, or reach the array that is being sorted. Each result must equal
// what plain lists give.
import std/data/array
import std/data/hash-map
import std/data/map
import std/data/sort

named effect coin
  ctl flip() : bool

named effect poke
  fun touch() : ()

// The results of `action` when its first `n` tosses go both ways. Later ones give `False`.
fun each-way(n : int, action : (() -> bool) -> <exn,div> a) : <exn,div> list<a>
  var tossed := 0
  with c <- named handler
    return(x) [x]
    ctl flip()
      val so-far = tossed
      tossed := so-far + 1
      val first = resume(False)
      tossed := so-far + 1
      if so-far < n then first ++ resume(True) else first
  action(fn() try({ c.flip() }, fn(_) False))

fun all-are(results : list<list<int>>, expected : list<int>) : console ()
  println(results.length.show ++ " " ++ results.all(fn(each) each == expected).show)

fun main()
  println(each-way(2, fn(toss) vector-init-total(2, fn(_) if toss() then 1 else 0)).map(fn(v) v.list))
  val xs = list(1, 40).map(fn(n) n * 17 % 41)
  val ordered = list(1, 40)
  val entries = xs.map(fn(x) (x % 20, x))
  val latest = list(0, 19).map(fn(key) xs.filter(fn(x) x % 20 == key).last.default(0))
  fun tossing(toss : () -> bool)
    fn(x : int, y : int) if x + y > 50 && toss() then int/cmp(x + 1, y + 1) else int/cmp(x, y)
  each-way(4, fn(toss) list/sort(xs, ?cmp = tossing(toss))).all-are(ordered)
  each-way(4, fn(toss) vector/sort(xs.vector, ?cmp = tossing(toss)).list).all-are(ordered)
  each-way(4, fn(toss) list/sort-by(xs, fn(x) x + 1, ?cmp = tossing(toss))).all-are(ordered)
  each-way(4, fn(toss) vector/sort-by(xs.vector, fn(x) x + 1, ?cmp = tossing(toss)).list).all-are(ordered)
  each-way(4, fn(toss) map/from-list(xs.map(fn(x) (x, x)), ?cmp = tossing(toss)).values).all-are(ordered)
  val tables = each-way(4) fn(toss)
    hash-map/from-list(entries, ?hash = fn(key : int) if toss() then key else key)
  tables.map(fn(table) table.list.sort-by(fn(entry) entry.fst).map(fn(entry) entry.snd)).all-are(latest)
  println(tables.map(fn(table) table.count).sum)

  val a = array/from-list(xs.map(int/show))
  with p <- named handler
    fun touch()
      a.pop
      ()
  a.sort(?cmp = fn(x : string, y : string) { try({ p.touch() }, fn(_) ()); cmp(x.count, y.count) })
  println(a.list == xs.filter(fn(x) x < 10).map(int/show) ++ xs.filter(fn(x) x >= 10).map(int/show))
