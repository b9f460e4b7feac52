// Long-running. Too big for the interpreter.
// List functions on ten million elements.
fun main()
  val xs = list(1, 10000000)
  println(xs.length)
  println(xs.map(inc).sum)
  println(xs.filter(is-even).length)
  println((xs ++ [0]).last.default(-1))
  println(xs.foldr(0, fn(x, sum) sum + x))
  println(xs.flatmap(fn(x) if x % 4 == 0 then [x, x] else []).length)
  println(xs.take(9999999).init.maximum)
  println(xs.partition(is-odd).snd.length)
  println(zipwith(xs, xs.reverse, fn(x, y) x + y).minimum)
  println(xs == xs)
