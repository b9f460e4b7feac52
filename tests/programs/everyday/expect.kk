import std/num/float64
import std/test/expect

struct point(x : int, y : int)

fun attempt(action : () -> pure ()) : <div,console> ()
  println(try({ action(); "ok" }, fn(raised) raised.message))

fun main()
  attempt { expect-equal(Point(1, 2), Point(1, 2)) }
  attempt { expect-equal([Point(1, 2)], [Point(1, 3)]) }
  attempt { expect-not-equal("a", "a") }
  attempt { expect-near(0.1 + 0.2, 0.3) }
  attempt { expect-near(0.5, 1.0, 0.25) }
  attempt { expect-true(1 > 2) }
  attempt { expect-contains("abc", "d") }
  attempt { expect-throws({ throw("too large") }, "large") }
  attempt { expect-throws({ throw("too large") }, "small") }
  attempt { expect-throws { 1 } }
