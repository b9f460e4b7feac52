// A closure keeps the `var` that `modify` lent.
fun mk() : ((list<a>) -> e list<a>)
  with run
  val r = ref([])
  r.modify(fn(s) (fn(x) { val old = s; s := x; old }))
val f = mk()
fun main()
  f([1,2])
  println(f(["a"]).join(" "))
