import std/control/generator
import std/control/nondet

fun naturals(from : int) : <generator<int>,div> ()
  yield(from)
  naturals(from + 1)

fun noisy() : <generator<int>,console> ()
  with finally { println("finalizer") }
  [1, 2, 3].foreach fn(n)
    println("making " ++ n.show)
    yield(n)

fun main()
  println(collect { yield(0); yield-all([1, 2]) })
  println(collect { yield-all(list(1, 0)) })
  iterate(noisy, fn(n) println(n))
  println(iterate-while(noisy, fn(n) if n == 2 then Just("two") else Nothing))
  println(iterate-while({ yield-all([1, 3]) }, fn(n) if n == 2 then Just("two") else Nothing))
  println(collect-first(1, noisy))
  println(collect-first(0, noisy))
  println(collect-first(9) { yield-all([1, 2]) })
  // The outer consumer stops through the inner one.
  println(collect-first(2) {
    iterate-while({ naturals(5) }, fn(n) { yield(n * n); if n > 9 then Just(n) else Nothing })
    ()
  })
  println(all-results { collect { yield(0); yield(choose([1, 2])); yield(3) } })
