import std/os/child

fun main()
  println(run-child("printf", ["%s|", "a b", "$HOME; *", ""]))
  println(run-child("sh", ["-c", "cat; echo oops >&2; exit 3"], input = "in"))
  println(run-child("sh", ["-c", "pwd; echo $GREETING"], directory = "/", environment = [("GREETING", "hello")]).output)
  // More than a pipe holds, both ways.
  val large = "0123456789".repeat(100000)
  println(run-child("cat", input = large).output == large)
  println(run-child("true", input = large).status)
  println(run-child("sh", ["-c", "kill -9 $$"]).status)
  println(run-child("printf", ["\\377"]).output.bytes)
  println(run-attached("echo", ["attached"]))
