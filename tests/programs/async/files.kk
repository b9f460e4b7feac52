import std/async
import std/async/file
import support

fun main()
  write-file("deep/er/a.txt".path, "a longer text")
  write-file("deep/er/a.txt".path, "héllo")
  append-file("deep/er/a.txt".path, " wörld")
  attempt("read") { read-file("deep/er/a.txt".path) }
  val names = list(1, 200).map(show)
  together(names.map fn(name) fn() append-file(name.path, name))
  attempt("many") { (together(names.map fn(name) fn() read-file(name.path)) == names).show }
  attempt("missing") { read-file("missing.txt".path) }
  attempt("directory") { read-file("deep".path) }
  attempt("no directory")
    write-file("absent/a.txt".path, "", create-dir = False)
    ""
  attempt("a cancelled read") { race({ read-file("1".path) }, { "winner" }) ++ " " ++ read-file("2".path) }
  attempt("a write that has begun ends")
    race({ write-file("whole".path, "x".repeat(1000000)) }, { pause() })
    read-file("whole".path).count.show
