// Times a coroutine switch beneath more and more pending calls.
import std/coroutine
import std/time/duration
import std/time/timer

val switches = 10000000

fun descend(depth : int) : <yield<(),int>,div> int
  if depth > 0 then 1 + descend(depth - 1)
  else
    for(0, switches, fn(i) yield(i))
    0

fun main() : io ()
  [0, 1000, 1000000].foreach fn(depth)
    val co = create-io(fn(_) descend(depth))
    co.resume(())
    val (time, _) = elapsed { repeat(switches) { co.resume(()).ignore } }
    if co.resume(()).show != "Returned(" ++ depth.show ++ ")" then throw("the body did not return from every call")
    println("depth " ++ depth.show ++ ": " ++ (time.nano-seconds / switches).show ++ " ns")
