import std/async
import std/async/stream

fun main()
  with server <- listen("127.0.0.1", 0)
  fun send()
    with c <- connect("127.0.0.1", server.port)
    c.write("\uFEFFhead\r\n")
    c.write-bytes([0, 255].vector.bytes)
    sleep(2.milli-seconds)
    c.write-bytes([1, 0xE9, 10, 0xE9, 10, 0x61, 0xFF].vector.bytes)
  fun receive()
    with c <- server.accept
    println(c.read-line(Strict))
    println(c.read-bytes(3))
    println(try({ c.read-line(Strict).show }, fn(raised) raised.message.split(": ").drop(1).join(": ")))
    println(c.read-line(Replace))
    println(c.read-text(Replace).show)
    println((c.read-bytes(1), c.read-all-bytes))
  together(send, receive).ignore
