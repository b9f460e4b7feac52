// A closure over a `var` leaves its block through a parameter.
fun fill(put : ((list<a>) -> e list<a>) -> e2 ()) : e2 ()
  var s := []
  put(fn(x) { val old = s; s := x; old })
fun mk() : ((list<a>) -> e list<a>)
  var out := fn(v) v
  fill(fn(g) out := g)
  out
val f = mk()
fun main()
  f([1,2])
  println(f(["a"]).join(" "))
