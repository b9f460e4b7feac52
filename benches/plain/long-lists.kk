// Rebuilds a list of three million cells again and again. Koka reuses each cell in place; a collector must move it.
fun rebuilt(xs : list<int>, rounds : int) : div list<int>
  if rounds == 0 then xs else rebuilt(xs.map(fn(x) x + 1).reverse, rounds - 1)

fun main() : io ()
  println(rebuilt(list(1, 3000000), 10).sum)
