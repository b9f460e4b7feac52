// Long-running.
import model
import std/data/priority-queue

fun step((q, model) : (priority-queue<int>, list<int>)) : <random,pure> (priority-queue<int>, list<int>)
  val (x, given) = (below(50), numbers(10, 50))
  same("list", q.list, model)
  same("count", (q.count, q.is-empty), (model.length, model.is-empty))
  same("peek", q.peek, model.head)
  same("pop", q.pop.map(fn((y, _)) y), model.head)
  same("show", q.show, model.show)
  same("==", (q == priority-queue/from-list(model.reverse), q.push(x) == q.push(x + 1)), (True, False))
  same("fold", q.fold([], fn(seen, y) Cons(y, seen)).reverse, model)
  var visited := []
  q.foreach(fn(y) visited := Cons(y, visited))
  same("foreach", visited.reverse, model)
  match below(30)
    0          -> (q.map(fn(y) y * 7 % 50), model.map(fn(y) y * 7 % 50).ordered(id))
    1          -> (q.filter(fn(y) y % 5 != 0), model.filter(fn(y) y % 5 != 0))
    2          -> (q.union(priority-queue/from-list(given)), ordered(model ++ given, id))
    n | n < 16 -> (q.pop.maybe(q, tuple2/snd), model.tail)
    _          -> (q.push(x), ordered(Cons(x, model), id))

fun main()
  explore("priority-queue", (priority-queue/empty(), []), step)
  println(priority-queue/from-list([1, 3, 2], ?cmp = fn(x : int, y : int) cmp(y, x)).peek)
