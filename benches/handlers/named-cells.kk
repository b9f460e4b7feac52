// Three instances of one named effect, as mutable cells.
named effect cell
  fun get() : int
  fun set(n : int) : ()

fun with-cell(first : int, action : (ev<cell>) -> <exn|e> a) : <exn|e> a
  var content := first
  with name <- named handler
    fun get() content
    fun set(n) content := n
  action(name)

fun fibonacci(n : int, a : ev<cell>, b : ev<cell>, steps : ev<cell>) : <div,exn> int
  if n == 0 then a.get + steps.get
  else
    val sum = (a.get + b.get) % 1000003
    a.set(b.get)
    b.set(sum)
    steps.set(steps.get + 1)
    fibonacci(n - 1, a, b, steps)

fun main() : io ()
  with a <- with-cell(0)
  with b <- with-cell(1)
  with steps <- with-cell(0)
  println(fibonacci(10000000, a, b, steps))
