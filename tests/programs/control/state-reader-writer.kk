import std/control/nondet
import std/control/reader
import std/control/state
import std/control/writer

fun countdown() : <state<int>,div> string
  if get() == 0 then "done"
  else
    put(get() - 1)
    countdown()

fun depth() : reader<int> int
  ask()

fun main()
  println(run-state(100, countdown))
  println(eval-state(3) { modify(fn(n : int) n * 2); get() + 1 })
  println(run-state("outer") { run-state(1) { put(2); mask<state> { put("changed") } } })
  println(run-state(0) { try({ put(1); throw("lost") }, fn(raised) raised.message) })
  println(all-results { run-state(0) { val b = flip(); modify(fn(n : int) n + 1); b } })
  println(run-reader(1) { [depth(), local-reader(fn(n) n + 10) { local-reader(fn(n) n * 2, depth) }, depth()] })
  println(run-writer { tell("a"); tell("b"); 1 })
  println(run-writer { if False then tell(0) })
  println(fold-writer(0, fn(sum : int, n : int) 10 * sum + n) { [1, 2, 3].foreach(tell) })
  println(all-results { run-writer { tell(0); tell(choose([1, 2])) }.snd })
  println(run-writer { all-results { tell(0); tell(choose([1, 2])) } }.snd)
