// A stream of numbers through filter, map, running-sum and take stages, each a handler.
effect fun emit(x : int) : ()
effect final ctl enough() : a

fun naturals(from : int) : <emit,div> ()
  emit(from)
  naturals(from + 1)

fun keeping(wanted : int -> bool, source : () -> <emit,emit|e> ()) : <emit|e> ()
  with fun emit(x) if wanted(x) then emit(x)
  source()

fun mapping(f : int -> int, source : () -> <emit,emit|e> ()) : <emit|e> ()
  with fun emit(x) emit(f(x))
  source()

fun summing(source : () -> <emit,emit|e> ()) : <emit|e> ()
  var total := 0
  with fun emit(x)
    total := (total + x) % 1000000007
    emit(total)
  source()

fun taking(n : int, source : () -> <emit,emit,enough|e> ()) : <emit|e> ()
  var left := n
  with final ctl enough() ()
  with fun emit(x)
    emit(x)
    left := left - 1
    if left == 0 then enough()
  source()

fun main() : io ()
  var digest := 0
  with fun emit(x) digest := (digest * 7 + x) % 1000003
  taking(15000000)
    with summing
    with mapping(fn(x) x * x % 1009)
    with keeping(fn(x) x % 3 != 0)
    naturals(1)
  println(digest)
