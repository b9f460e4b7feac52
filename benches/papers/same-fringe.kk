// Compares the leaves of two trees of different shapes, each walked by a generator.
effect ctl leaf(n : int) : ()

type tree
  Leaf(n : int)
  Fork(left : tree, right : tree)

type fringe
  Done
  More(n : int, rest : () -> div fringe)

fun build(from : int, to : int, part : int) : div tree
  val middle = from + (to - from) / part
  if from == to then Leaf(from) else Fork(build(from, middle, part), build(middle + 1, to, part))

fun walk(t : tree) : leaf ()
  match t
    Leaf(n) -> leaf(n)
    Fork(left, right) ->
      walk(left)
      walk(right)

fun fringe(t : tree) : div fringe
  with handler
    return(_) Done
    ctl leaf(n) More(n, fn() resume(()))
  walk(t)

fun same(a : fringe, b : fringe) : div bool
  match (a, b)
    (More(m, more), More(n, others)) -> m == n && same(more(), others())
    _ -> a.is-done && b.is-done

fun main() : io ()
  val (a, b) = (build(1, 100000, 2), build(1, 100000, 5))
  println(list(1, 50).all(fn(_) same(a.fringe, b.fringe)))
