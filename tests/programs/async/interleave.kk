import std/async
import support

effect ctl give-up(why : string) : a

fun after(time : int, name : string) : <async,console> string
  with noting(name)
  wait(time.milli-seconds)
  name

fun never(name : string) : <async,console> string
  with noting(name)
  wait(3600.0)
  name

// Koka's types: no `exn`.
fun plain() : <async,console,ndet> ()
  println(interleaved({ after(2, "slow") }, { after(1, "fast").count }))
  println([3, 1, 2].map(fn(n) fn() after(n, n.show)).interleaved)
  println(interleaved([]).length)
  println(firstof({ never("loser") }, { after(1, "winner") }))
  println(firstof-any({ "at once" }, [{ println("never starts"); "late" }]))
  println(interleave/timeout(1.milli-seconds) { never("too slow") })
  println(timeout(secs = 1.hours) { after(1, "in time") })
  interleaved({ print("a1 "); yield(); print("a2 ") }, { print("b1 "); wait(); println("b2") }).ignore

fun leaving()
  attempt("exception") { interleaved({ never("sibling") }, { wait(0.001); throw("boom") }).fst }
  attempt("caught inside") { interleaved({ try({ yield(); throw("x") }, fn(e) e.message) }, { yield(); "y" }).show }
  attempt("nested") { firstof({ interleaved({ never("inner") }, { yield(); throw("deep") }).fst }, { never("outer") }) }
  attempt("in a group")
    together({ firstof({ never("strand") }, { race({ never("task") }, { "won" }) }) }, { 1 }).fst
  with ctl give-up(why) println("gave up: " ++ why)
  interleaved({ never("left behind") }, { yield(); give-up("bored") }).ignore

fun canceling()
  println(unsafe-uncancel { noting("discontinued") { discontinue() }; 1 })
  println(unsafe-uncancel { interleaved({ discontinue(); 1 }, { after(1, "goes on") }).fst })
  println(firstof({ discontinue() }, { after(1, "the one that ends") }))
  val both = unsafe-uncancel
    interleaved({ never("other") })
      yield()
      println(is-canceled())
      cancel-outstanding()
      println(is-canceled())
      after(1, "caller")
  println(both.is-nothing)
  println(is-canceled())
  println(interleaved({ after(1, "outside the scope") }, { cancelation-scope { cancel-outstanding(); is-canceled() } }))
  println(firstof({ in-parent-scope { after(2, "spared") }; never("then stopped") }, { after(1, "first") }))

fun main()
  plain()
  leaving()
  canceling()
  with noting("main")
  discontinue()
  println("unreachable")
