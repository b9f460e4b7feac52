fun a()
  fun 1() 2
  3

fun b()
  val x =

fun c(
