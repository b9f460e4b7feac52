// Long-running. Too big for the interpreter.
// All the collections in one program, each with a million elements.
import std/data/array
import std/data/hash-map
import std/data/hash-set
import std/data/map
import std/data/priority-queue
import std/data/queue
import std/data/set
import std/data/sort
import std/data/string-builder

fun total(q : priority-queue<int>, so-far : int) : div int
  match q.pop
    Just((x, rest)) -> total(rest, so-far + x)
    Nothing         -> so-far

fun main()
  val n = 1000000
  val xs = list(0, n - 1, fn(i) i * 7 % n)
  println(xs.sort == list(0, n - 1))
  println(xs.map(fn(x) x + 1).filter(is-even).length)
  val m = xs.foldl(map/empty(), fn(m, x) m.insert(x, x + 1))
  println((m.count, m[5], m.filter(fn(k, _) k.is-odd).values.sum))
  val s = set/from-list(xs)
  println((s.remove(0).minimum, s.union(s.map(fn(x) x + 1)).count))
  var h := hash-map/empty()
  xs.foreach(fn(x) h := h.insert(x * 2 ^ 20, x))
  println((h.count, h[2 ^ 21], xs.foldl(h, fn(rest, x) rest.remove(x * 2 ^ 20)).is-empty))
  println(hash-set/from-list(xs.map(fn(x) (x / 2).show)).count)
  println(xs.foldl(queue/empty(), fn(q, x) q.push(x)).list == xs)
  println(total(xs.foldl(priority-queue/empty(), fn(q, x) q.push(x)), 0))
  val a = array/empty()
  xs.foreach(fn(x) a.push([x]))
  a.sort
  println((a.count, a[n - 1]))
  println(xs.foldl(string-builder/empty(), fn(text, x) text.append(x.show)).string.count)
