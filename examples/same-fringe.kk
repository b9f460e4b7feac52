// Whether two trees have the same leaves in the same order. Two coroutines walk them in step, up to a difference.
import std/coroutine

type tree
  Leaf(label : int)
  Fork(left : tree, right : tree)

fun walk(t : tree) : yield<(),int> ()
  match t
    Leaf(label) -> yield(label)
    Fork(left, right) ->
      walk(left)
      walk(right)

fun same-fringe(one : tree, other : tree) : pure bool
  with run
  val first = create(fn(_) walk(one))
  val second = create(fn(_) walk(other))
  fun compare()
    match (first.resume(()), second.resume(()))
      (Yielded(x), Yielded(y)) -> x == y && compare()
      (Returned(_), Returned(_)) -> True
      _ -> False
  compare()

fun main()
  val leaning-left = Fork(Fork(Leaf(1), Leaf(2)), Leaf(3))
  println(same-fringe(leaning-left, Fork(Leaf(1), Fork(Leaf(2), Leaf(3)))))
  println(same-fringe(leaning-left, Fork(Leaf(1), Fork(Leaf(3), Leaf(2)))))
  println(same-fringe(leaning-left, Fork(Leaf(1), Leaf(2))))
