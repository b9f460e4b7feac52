import std/async
import std/async/net
import support

val host = "127.0.0.1"

fun exchange(server : (connection) -> <async,io> (), client : (connection) -> <async,io> string) : <async,io> string
  with l <- listen(host, 0)
  together({ l.accept(server) }, { connect(host, l.port, client) }).snd

// Ports differ from run to run.
fun cause(action)
  try(action, fn(e) e.message.split(" " ++ host).take(1).join ++ ": " ++ e.message.split(": ").drop(1).join)

fun main()
  attempt("lines")
    with c <- exchange(fn(c) c.write("one\r\n\ntwo\rthree\nlast"))
    list(1, 6).map(fn(_) c.read-line).show
  attempt("half-closed")
    with c <- exchange(fn(c) c.write(c.read-all.to-upper))
    c.write-line("a")
    c.write("b")
    c.finish-writing
    c.read-all.show ++ " " ++ c.read.show ++ " " ++ c.peer.starts-with(host).is-just.show
  attempt("large texts of two tasks")
    val (a, b) = ("aé€😀".repeat(1000000), "b".repeat(5000000))
    with c <- exchange(fn(c) together({ c.write(a) }, { c.write(b) }).ignore)
    (c.read-all == a ++ b).show
  attempt("a time-out loses no text")
    with c <- exchange(fn(c) { c.write("be"); c.read-line; c.write-line("gun") })
    val early = timeout(5.milli-seconds) { c.read-line }
    c.write-line("go on")
    early.show ++ " " ++ c.read-line.show
  attempt("two readers")
    with c <- exchange(fn(c) c.write("1\n2\n"))
    together({ c.read-line }, { c.read-line }).show
  attempt("cancelling closes")
    with l <- listen(host, 0)
    with tasks <- task-group
    val client = tasks.spawn { connect(host, l.port) fn(c) { c.write-line("hello"); forever() } }
    with c <- l.accept
    val greeting = c.read-line
    client.cancel
    [greeting, c.read-line].show
  attempt("stopping a server closes its connections")
    with l <- listen(host, 0)
    with tasks <- task-group
    val server = tasks.spawn { l.serve(fn(c) c.each-line(fn(line) c.write-line(line ++ "!"))) }
    with c <- connect(host, l.port)
    c.write-line("echo")
    val reply = c.read-line
    server.cancel
    [reply, c.read-line].show
  attempt("a failure stops the server")
    with l <- listen(host, 0)
    race({ l.serve(fn(_) throw("no answer")) }, { connect(host, l.port, fn(_) forever()); "" })
  attempt("closed under a reader")
    with l <- listen(host, 0)
    with tasks <- task-group
    val reader = connect(host, l.port) fn(c)
      val reader = tasks.spawn { cause { c.read.show } }
      repeat(3, pause)
      reader
    reader.await
  attempt("used after closing") { listen(host, 0) fn(l) cause { connect(host, l.port, id).write("late"); "" } }
  attempt("long line")
    exchange(fn(c) c.write("12345\n123456\n")) fn(c) c.read-line(5).show ++ " " ++ cause { c.read-line(5).show }
  attempt("refused")
    // The system keeps the port from other programs, because the server's end closed first.
    val port = listen(host, 0) fn(l) together({ l.accept(ignore); l.port }, { connect(host, l.port, read-all) }).fst
    cause { connect(host, port, peer) }
  attempt("port in use") { listen(host, 0) fn(l) cause { listen(host, l.port, fn(_) "") } }
  attempt("no such port") { connect(host, 65536, peer) }
  // The resolver reads this short form of the address itself.
  attempt("resolved") { listen("127.1", 0) fn(l) connect("127.1", l.port, fn(_) "connected") }
  attempt("not a host") { connect("a\x00b", 1, peer) }
