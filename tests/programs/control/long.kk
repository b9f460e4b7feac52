// Long-running. Too big for the interpreter.
import std/control/defer
import std/control/generator
import std/control/nondet
import std/coroutine

fun descend(depth : int, switches : int) : <yield<(),int>,div> int
  if depth > 0 then 1 + descend(depth - 1, switches)
  else
    for(switches, fn(i) coroutine/yield(i))
    0

fun deep() : pure int
  with run
  val co = create(fn(_) descend(1000000, 1000000))
  fun drain(sum : int)
    match co.resume(())
      Yielded(n)  -> drain(sum + n)
      Returned(n) -> sum + n
  drain(0)

fun main()
  println(deep())
  println(collect { for(1, 2000000, fn(i) generator/yield(i)) }.sum)
  println(all-results { choose(list(1, 1000000)) }.sum)
  var calls := 0
  deferring { repeat(1000000) { defer { calls := calls + 1 } } }
  println(calls)
