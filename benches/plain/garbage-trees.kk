// Builds and walks many complete trees, while one large tree stays alive.
type tree
  Tip
  Fork(left : tree, right : tree)

fun build(depth : int) : div tree
  if depth == 0 then Fork(Tip, Tip) else Fork(build(depth - 1), build(depth - 1))

fun size(t : tree) : int
  match t
    Tip               -> 0
    Fork(left, right) -> 1 + left.size + right.size

fun main() : io ()
  val lasting = build(19)
  val sizes = [4, 8, 12, 16, 18].map fn(depth)
    fold(2 ^ (23 - depth), 0) fn(_, total) total + build(depth).size
  println(sizes.sum + lasting.size)
