import std/async
import std/async/channel
import support

fun main()
  attempt("bounded")
    val c = channel(2)
    fun produce()
      for(1, 5) fn(i)
        c.send(i)
        print("s" ++ i.show ++ " ")
      c.close
    together(produce, { c.receive-each fn(i) print("r" ++ i.show ++ " ") })
    "done"
  attempt("senders in order")
    val c = channel(1)
    together({ together(list(1, 5).map(fn(i) fn() c.send(i))) }, { list(1, 5).map(fn(_) c.receive.default(0)) })
      .snd.show
  attempt("receivers in order")
    val c = channel(9)
    together({ together(list(1, 5).map(fn(_) fn() c.receive)) }, { for(3, fn(i) c.send(i)); c.close }).fst.show
  attempt("drained after closing")
    val c = channel(2)
    c.send("a")
    c.close
    c.close
    [c.receive, c.receive, c.receive].show
  attempt("closed under a sender")
    val c = channel(1)
    together({ c.send(1); c.send(2) }, { c.close })
    ""
  attempt("a race loses no value")
    val (a, b) = (channel(1), channel(1))
    val first = together({ race({ timeout(1.hours) { a.receive }.default(Nothing) }, { b.receive }) },
                         { a.send(1); b.send(2) })
    a.close
    b.close
    [first.fst, a.receive, b.receive].concat-maybe.sum.show
  attempt("a cancelled receiver passes its turn on")
    val c = channel(1)
    with tasks <- task-group
    val first = tasks.spawn { c.receive }
    val second = tasks.spawn { c.receive }
    pause()
    c.send("value")
    first.cancel
    second.await.show
  attempt("a cancelled sender sends nothing")
    val c = channel(1)
    c.send(1)
    timeout(zero) { c.send(2) }
    c.close
    [c.receive, c.receive].show
  attempt("many")
    val c = channel(3)
    var total := 0
    together({ together(list(1, 20000).map(fn(i) fn() c.send(i))); c.close },
             { c.receive-each fn(i) total := total + i })
    total.show
  attempt("no capacity") { channel(0).receive.default("") }
