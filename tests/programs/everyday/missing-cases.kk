type colour { Red; Green; Blue }

fun flat(c : colour) : int
  match c
    Red -> 1
    Green -> 2

fun nested(m : maybe<(colour, list<int>)>) : int
  match m
    Nothing -> 0
    Just((Red, _)) -> 1
    Just((_, Nil)) -> 2
    Just((Green, Cons(_, _))) -> 3

fun numbers(n : int, c : char) : int
  match (n, c)
    (0, _) -> 0
    (1, 'a') -> 1

fun guarded(n : int) : int
  match n
    m | m > 0 -> 1

fun binding(xs : list<int>) : int
  val Cons(x, _) = xs
  x
