import std/control/shift

fun main()
  println(reset { 7 })
  println(1 + reset { 2 * shift(fn(k) k(k(10))) })
  println(reset { 1 + shift(fn(_) 5) })
  println(reset { shift(fn(k) [k(1), k(2)].join).int/show ++ shift(fn(k) [k("a"), k("b")].join) })
  println(reset { [1, 2, 3].foreach(fn(x) shift0(fn(k) Cons(x, k(())))); [] })
  // The second `shift` drops `10 + _` alone. The second `shift0` reaches the outer `reset`, and drops `100 + _` too.
  println(reset { 100 + reset { 1 + shift(fn(_) 10 + shift(fn(_) 5)) } })
  println(reset { 100 + reset { 1 + shift0(fn(_) 10 + shift0(fn(_) 5)) } })
  reset
    println("before")
    shift(fn(k) { k(()); k(()) })
    println("after")
