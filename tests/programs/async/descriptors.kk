import std/async
import std/async/file
import std/async/os/file
import support

fun drain(ch : channel<a>, is-end : (a) -> bool)
  val x = ch.receive
  if is-end(x) then [x] else Cons(x, drain(ch, is-end))

fun main()
  val place = "text".path
  write-file(place, "a€b😀")
  println(file-read-text(place))
  val fd = fd-open(place, Read)
  println([fd.fd-read(2), fd.fd-read(0), fd.fd-read-all(3), fd.fd-read])
  fd.fd-close
  attempt("closed") { fd.fd-read.show }
  attempt("closed twice")
    fd.fd-close
    ""
  val escaped = fd-open(place, Read, id)
  attempt("after its scope") { escaped.fd-read.show }
  val (pieces, texts) = (channel(), channel())
  println(interleaved({ drain(pieces, fn(b : bytes) b.is-empty) }, { file-read-to-channel(place, pieces, 4) }).fst)
  file-read-text-to-channel(place, texts, 2)
  println(drain(texts, fn(s : string) s == "").join("|"))
  write-file("large".path, "x".repeat(100000))
  fd-open("large".path, Read, fn(large) println([large.fd-read(10 ^ 30).length, large.fd-read-all.length]))
  attempt("missing") { file-read-text("missing".path) }
  attempt("directory") { file-read-text(".".path) }
  attempt("append") { fd-open(place, Append, fn(file) file.fd-read.show) }
  println(file-read-text(place))
  println(fd-open(place, ReadWrite, fn(file) file.fd-read-all-text.count))
  fd-open("new".path, Write).fd-close
  println(file-read-text("new".path).count)
  println(firstof({ file-read-text("large".path) }, { "cancelled" }))
