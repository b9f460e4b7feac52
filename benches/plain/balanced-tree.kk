// Inserts pseudo-random keys into a persistent AVL tree, and folds over it.
type tree
  Tip
  Node(height : int, left : tree, key : int, right : tree)

fun depth(t : tree) : int
  match t
    Tip     -> 0
    Node(h) -> h

fun node(left : tree, key : int, right : tree) : tree
  Node(1 + max(left.depth, right.depth), left, key, right)

fun balance(left : tree, key : int, right : tree) : tree
  val lean = left.depth - right.depth
  if lean > 1 then
    match left
      Node(_, a, x, Node(h, b, y, c)) | h > a.depth -> node(node(a, x, b), y, node(c, key, right))
      Node(_, a, x, b) -> node(a, x, node(b, key, right))
      Tip -> node(left, key, right)
  elif lean < -1 then
    match right
      Node(_, Node(h, a, x, b), y, c) | h > c.depth -> node(node(left, key, a), x, node(b, y, c))
      Node(_, a, x, b) -> node(node(left, key, a), x, b)
      Tip -> node(left, key, right)
  else node(left, key, right)

fun insert(t : tree, new : int) : tree
  match t
    Tip -> Node(1, Tip, new, Tip)
    Node(h, left, key, right) ->
      if new < key then balance(left.insert(new), key, right)
      elif new > key then balance(left, key, right.insert(new))
      else Node(h, left, key, right)

fun total(t : tree, sum : int) : int
  match t
    Tip                       -> sum
    Node(_, left, key, right) -> right.total(left.total(sum) + key)

fun main() : io ()
  val t = fold(3000000, Tip) fn(i, t) t.insert(i * 7919 % 300007)
  println(t.total(0))
  println(t.depth)
