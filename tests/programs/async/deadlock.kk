import std/async
import std/async/channel
import support

fun stuck() : <async,exn> string
  channel(1).receive.default("")

fun main()
  attempt("alone", stuck)
  attempt("together") { together({ noting("a", stuck) }, { noting("b", stuck) }).show }
  attempt("after the last timer") { together(stuck, { sleep(1.milli-seconds); println("woke") }).fst }
  attempt("after a cancelled timer")
    timeout(1.hours, pause)
    stuck()
  attempt("in a finalizer") { race({ finally({ stuck().ignore }, stuck) }, { "winner" }) }
  attempt("caught in a task")
    val c = channel(1)
    together({ try(stuck, fn(e) e.info.is-deadlock.show).ignore; c.send("freed") }, { c.receive }).snd.show
  println(stuck())

fun is-deadlock(info)
  match info
    ExnDeadlock -> True
    _           -> False
