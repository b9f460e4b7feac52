fun f1() throw("deep")
fun f2() f1()
fun f3() f2()
fun f4() f3()
fun f5() f4()
fun f6() f5()
fun f7() f6()
fun f8() f7()

fun short() : int
  f1()
fun long() : int
  f8()
fun passed(xs : list<int>) : list<int>
  fun spin(n : int) spin(n + 1)
  xs.map(spin)
fun only-the-second() : int
  catch(fn() f1(), fn(_) f2())
fun total-only(f : () -> int) f()
fun through-local() : int
  var n := 0
  fun peek() n
  total-only(fn() peek())

val loud = [fn() println("stored")]
fun stored() : list<()>
  loud.map(fn(action) action())
