import std/async
import std/async/promise
import support

fun consume(ch : channel<int>) : <async,console,div,ndet> ()
  println(ch.receive)
  consume(ch)

fun channels()
  val ch : channel<int> = channel()
  println(ch.try-receive)
  ch.emit(1)
  ch.schedule-emit(2)
  ch.emit-io(3)
  println([ch.try-receive, Just(ch.receive), Just(ch.receive)])
  println(interleaved([{ ch.receive }, { ch.receive }, { ch.emit(4); ch.emit(5); ch.try-receive.default(0) }]))
  // A cancelled `receive` takes nothing.
  println(firstof({ ch.receive }, { 0 }))
  ch.emit(6)
  println(ch.receive)

fun promises()
  val p : promise<int> = promise()
  println(p.try-await)
  println(interleaved([{ p.await }, { p.await + 1 }, { wait(0.001); p.resolve(7); p.await + 2 }]))
  println((p.try-resolve-io(8), p.try-await))
  attempt("again")
    p.resolve(9)
    ""

fun callbacks()
  val stored : ref<global,(int) -> ioc ()> = ref(fn(_) ())
  fun store(resume)
    stored := resume
    Ok({ println("disposed") })
  println(interleaved({ await1("later", store) }, { (!stored)(1); (!stored)(2) }).fst)
  println(firstof({ await1("cancelled", store) }, { 0 }))
  (!stored)(3)
  println(await1-noexn("at once", fn(resume) resume(4)))
  await0("no argument", fn(resume) { resume(); Ok({ println("not disposed") }) })
  attempt("setup") { await1("", fn(_) Error(Exception("refused", ExnError))) }
  attempt("callback") { await("", fn(_, resume) { resume(Error(Exception("failed", ExnError))); Ok({ () }) }) }
  attempt("at once")
    do-sync(fn(_) Error(Exception("no", ExnError)))
    ""
  println(async-st { val r = ref(5); !r })

// As in Koka, `async` returns when nothing is left that could wake a strand.
fun main()
  async
    try({ channels(); promises(); callbacks() }, fn(raised) println(raised.message))
    val ch = channel()
    interleaved({ consume(ch) }, { ch.emit(10); wait(0.001); ch.emit(11) }).ignore
    println("unreachable")
  println("after the loop")
