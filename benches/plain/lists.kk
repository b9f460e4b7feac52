// Merge sort, and the library's list functions, on lists of a hundred thousand numbers.
fun merge(xs : list<int>, ys : list<int>) : div list<int>
  match xs
    Nil -> ys
    Cons(x, more) -> match ys
      Nil             -> xs
      Cons(y, others) -> if x <= y then Cons(x, merge(more, ys)) else Cons(y, merge(xs, others))

fun sorted(xs : list<int>, n : int) : div list<int>
  if n <= 1 then xs
  else
    val (front, back) = xs.split(n / 2)
    merge(front.sorted(n / 2), back.sorted(n - n / 2))

fun main() : io ()
  val total = fold(20, 0) fn(round, total)
    val xs = list(1, 100000).map(fn(i) (i * i + round) % 100003).sorted(100000)
    val gaps = zipwith(xs.drop(1), xs, fn(a, b) a - b).filter(is-odd)
    total + (gaps ++ gaps.reverse).foldl(0, fn(h, x) (h * 3 + x) % 65521)
  println(total)
