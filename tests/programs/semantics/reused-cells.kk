// A cell is overwritten only where nothing else can see it.
effect ctl flip() : bool

type tree
  Leaf
  Node(left : tree, key : int, right : tree)

noinline fun fresh(n : int) : list<int>
  list(1, n)

noinline fun bump(xs : list<int>) : list<int>
  match xs
    Cons(x, rest) -> Cons(x + 1, bump(rest))
    Nil           -> Nil

noinline fun both(xs : list<int>, ys : list<int>) : list<int>
  bump(xs) ++ ys

noinline fun rest(xs : list<int>) : list<int>
  xs.drop(1)

noinline fun twice(x : a) : (a, a)
  (x, x)

noinline fun literal() : list<int>
  [1, 2]

noinline fun mirror(t : tree) : tree
  match t
    Node(l, x, r) -> Node(mirror(r), x + 1, mirror(l))
    Leaf          -> Leaf

noinline fun doubled(n : int) : div tree
  if n == 0 then Leaf
  else
    val half = doubled(n - 1)
    Node(half, n, half)

fun keys(t : tree) : list<int>
  match t
    Node(l, x, r) -> keys(l) ++ Cons(x, keys(r))
    Leaf          -> Nil

fun main()
  println(fresh(3).bump.bump.show)
  val later = fresh(3)
  println((later.bump ++ later).show)
  val passed-twice = fresh(2)
  println(both(passed-twice, passed-twice).show)
  val whole = fresh(3)
  val part = rest(whole)
  println((whole.bump ++ part).show)
  val (left, right) = twice(fresh(2))
  println((left.bump ++ right).show)
  println((literal().bump ++ literal()).show)
  println(doubled(2).mirror.keys.show)
  val kept = fresh(2)
  val saved = [fn() kept]
  println((kept.bump ++ saved.flatmap(fn(get) get())).show)
  val invariant = fresh(2)
  for(1, 2) fn(_)
    println(invariant.bump.show)
  val resumed = handle({ val xs = fresh(2); flip().ignore; xs.bump })
    ctl flip() resume(True) ++ resume(False)
  println(resumed.show)
  val counted = fresh(2)
  println((counted.length, counted.bump).show)
