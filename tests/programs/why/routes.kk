// The chain is the shortest, and passes no handler of its effect.
// why: shortest
// why: rethrow
// why: forward
// why: masked
// why: local-function
// why: stored-handler
// why: looping div
// why: over-annotated
// why: size
// why: wide-loop
effect fun ask() : int

fun far() near()
fun near() ask()

fun shortest()
  far() + near()

fun rethrow()
  catch(fn() throw("handled"), fn(_) throw("passed on"))

fun forward()
  with fun ask() near()
  ask() + 1

fun masked()
  with fun ask() 1
  ask() + mask<ask>(near)

fun local-function()
  fun unused() ask()
  fun used() near()
  used()

val relay = handler
  fun ask()
    println("asked")
    1

fun stored-handler()
  relay(near)

fun looping()
  var n := 0
  while { n < 3 }
    n := n + 1

fun wide() : ask int
  1

fun over-annotated()
  wide()

fun list/size(xs : list<int>) xs.length
fun int/size(n : int) n + ask()

fun count-down(n : int) : <pure,ndet> int
  if n == 0 then 0 else count-down(n - 1)

fun wide-loop(xs : list<int>)
  xs.map(fn(x) count-down(x))
