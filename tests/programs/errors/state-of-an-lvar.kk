// An `lvar` is state, though making one has no effect but `pure`.
import std/os/task
val cell = delay(fn() lvar([]))
fun main()
  cell.force.put([1,2], fn(x,_) x)
  println((cell.force.get([], fn(_,_) True) : list<string>).join(" "))
