import std/coroutine
import std/control/state

effect ctl twice() : int
effect final ctl quit() : a

fun attempt(action : () -> <exn,console|e> ()) : <console|e> ()
  try(action, fn(raised) println("raised: " ++ raised.message))

fun totals(sum : int) : <yield<int,int>,div> string
  val next = yield(sum)
  if next == 0 then "total " ++ sum.show else totals(sum + next)

fun life() : io ()
  val co = create-io(totals)
  println(co.status)
  [1, 2, 3].foreach(fn(n) println(co.resume(n)))
  println(co.status == Suspended)
  println(co.resume(0))
  println((co.status, co.status == Suspended))
  attempt { println(co.resume(1)) }

fun running() : io ()
  val inside : ref<global,() -> io ()> = ref({ () })
  val co = create-io fn(_ : ())
    (!inside)()
    val _ : () = yield(1)
    2
  inside := fn()
    println(co.status)
    attempt { println(co.resume(())) }
    attempt { co.close }
  println(co.resume(()))
  println(co.resume(()))

fun failing() : io ()
  val co = create-io fn(_ : ())
    with finally { println("finalizer") }
    val _ : () = yield(1)
    throw("from the body")
    0
  println(co.resume(()))
  attempt { println(co.resume(())) }
  println(co.status)
  val left = create(fn(_ : ()) { val _ : () = yield(0); quit() + 1 })
  handle({ left.resume(()); left.resume(()); () }) { final ctl quit() println("quit") }
  println(left.status)

fun closing() : io ()
  val co = create-io fn(_ : ())
    with finally { println("outer finalizer") }
    with finally
      println("inner finalizer")
      yield(2)
      println("not reached")
    val _ : () = yield(1)
    println("not reached")
  println(co.resume(()))
  co.close
  co.close
  println(co.status)
  val fresh = create-io(totals)
  fresh.close
  attempt { println(fresh.resume(1)) }

fun nested() : io ()
  val outer = create fn(_ : ())
    val inner = create fn(_ : ())
      val _ : () = yield(1)
      val _ : () = mask<yield> { yield("from the inner body") }
      val _ : () = yield(2)
      3
    repeat(3) { yield("inner: " ++ inner.resume(()).show) }
  repeat(5) { println(outer.resume(())) }

// One coroutine is resumed first by `main`, and then by another.
fun passed-around() : io ()
  val shared = create-io(totals)
  println(shared.resume(1))
  val user = create fn(n : int)
    val _ : int = yield(shared.resume(n).show)
    shared.resume(0).show
  println(user.resume(10))
  println(shared.resume(100))
  println(user.resume(0))

fun with-effects() : io ()
  val reader = create fn(_ : ())
    repeat(2) { yield(get() + 0) }
  println(eval-state(1) { reader.resume(()) })
  println(eval-state(2) { reader.resume(()) })
  val owner = create fn(_ : ())
    var calls := 0
    with eval-state(10)
    repeat(2)
      calls := calls + 1
      put(get() + calls)
      yield(get() + 0)
  repeat(3) { println(owner.resume(())) }
  with ctl twice()
    resume(1)
    resume(2)
  val forked = create fn(_ : ())
    val _ : () = yield(twice())
    0
  println(forked.resume(()))

fun main()
  [life, running, failing, closing, nested, passed-around, with-effects].foreach fn(test)
    test()
    println("--")
