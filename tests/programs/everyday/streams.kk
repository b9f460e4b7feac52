import std/os/dir
import std/os/stream

fun attempt(action : () -> io string) : io ()
  println(try(action, fn(raised) "error: " ++ raised.message))

fun content(name : string) : io string
  reading(name.path, fn(r) r.read-text.show)

fun main()
  println([stdin.read-line, stdin.read-bytes(3).map(fn(b) b.show), stdin.read-line, stdin.read-line, stdin.read-line])
  writing("a".path) fn(w)
    w.write("\uFEFFone\r\n")
    w.write-bytes([0x74, 0xE9, 10].vector.bytes)
    w.write("a\rb\n\nlast")
  reading("a".path) fn(r)
    for(6, fn(_) attempt { r.read-line.show })
  reading("a".path, fn(r) r.each-line(fn(line) println(line.show), Replace))
  attempt { content("a") }
  attempt { reading("a".path, fn(r) r.read-text(Replace).show) }
  attempt { reading("a".path, fn(r) (r.read-bytes(0), r.read-bytes(2), r.read-all-bytes.length, r.read-bytes(1)).show) }
  attempt { reading("a".path, fn(r) r.read-line(limit = 2).show) }
  writing("b".path, fn(w) w.write-bytes([0xFF, 0xFE, 0x61, 0].vector.bytes))
  attempt { content("b") }
  writing("b".path, fn(w) w.write-line("first"))
  appending("b".path, fn(w) w.write-line("second"))
  attempt { replacing("b".path, fn(w) { w.write("lost"); w.flush; println(content("b")); throw("given up") }) }
  attempt { content("b") }
  replacing("b".path, fn(w) w.write("new"))
  attempt { writing("c".path, fn(w) { w.write("kept"); throw("given up") }) }
  println((content("b"), content("c"), list-directory(".".path).map(basename)))
  attempt { content("absent") }
  attempt { content(".") }
  attempt { replacing(".".path, fn(_) "") }
  attempt { writing("/dev/full".path, fn(w) { w.write("x"); "" }) }
  attempt { reading("a".path, id).read-line.show }
  stdout.write-bytes("bytes\n".bytes)
  stdout.flush
