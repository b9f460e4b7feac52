// Long-running.
import model
import std/data/queue

fun step((q, model) : (queue<int>, list<int>)) : <random,pure> (queue<int>, list<int>)
  val x = below(100)
  same("list", q.list, model)
  same("count", (q.count, q.is-empty), (model.length, model.is-empty))
  same("peek", q.peek, model.head)
  same("pop", q.pop.map(fn((y, _)) y), model.head)
  same("show", q.show, model.show)
  same("==", (q == queue/from-list(model), q.push(x) == q.push(x + 1)), (True, False))
  same("fold", q.fold([], fn(seen, y) Cons(y, seen)).reverse, model)
  var visited := []
  q.foreach(fn(y) visited := Cons(y, visited))
  same("foreach", visited.reverse, model)
  match below(30)
    0          -> (q.map(fn(y) y + x), model.map(fn(y) y + x))
    1          -> (q.filter(fn(y) y % 5 != 0), model.filter(fn(y) y % 5 != 0))
    n | n < 5  -> (q.push-front(x), Cons(x, model))
    n | n < 17 -> (q.pop.maybe(q, tuple2/snd), model.tail)
    _          -> (q.push(x), model ++ [x])

fun main()
  explore("queue", (queue/empty(), []), step)
