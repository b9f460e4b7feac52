import std/async
import support

fun win(loser : () -> <async,exn,console,div> ())
  race({ loser(); "loser" }, { pause(); "winner" })

fun main()
  attempt("innermost first") { win { noting("outer") { noting("inner") { forever() } } } }
  attempt("a finalizer waits")
    with win
    with noting("outer")
    with finally
      sleep(1.milli-seconds)
      println(together({ pause(); 1 }, { 2 }).show)
    forever()
  attempt("a finalizer times out")
    with win
    with finally { println(timeout(1.milli-seconds, forever).is-nothing) }
    forever()
  attempt("a finalizer fails")
    with win
    with noting("outer")
    finally({ throw("from the finalizer") }, forever)
  attempt("a task catches its finalizer's exception")
    with win
    try({ finally({ throw("from the finalizer") }, forever) }, fn(e) println("caught " ++ e.message))
    noting("the next wait", forever)
  attempt("a loop cannot keep it alive")
    with win
    with noting("outer")
    while { True }
      try({ finally({ throw("from the finalizer") }, forever) }, fn(e) println("caught " ++ e.message))
  attempt("shield")
    with win
    with noting("shielded")
    shield
      repeat(5, pause)
      together(pause, pause)
      println("ran to its end")
    pause()
    println("not reached")
  attempt("the first exception wins")
    together({ finally({ throw("second") }, forever) }, { throw("first") })
    ""
  attempt("cancelled while its children stop")
    with win
    together({ finally({ repeat(5, pause); println("slow finalizer") }, forever) }, { throw("inner") }).ignore
