import std/os/env
import std/os/process

fun output(command : string) : io string
  run-system-read(command).untry.trim

fun main()
  println(get-argv().length)
  println(get-args().length)
  val search-path = output("printf %s \"$PATH\"")
  println(get-env-value("PATH").default("") == search-path)
  println(get-env().lookup(fn(name) name == "PATH").default("") == search-path)
  println(["NO_SUCH_VARIABLE_IS_SET", "", "A=B"].all(fn(name) get-env-value(name).is-nothing))
  println(get-os-name() == output("uname -s").to-lower.replace-all("darwin", "macos"))
  println(get-cpu-arch() == output("uname -m").replace-all("x86_64", "x64").replace-all("aarch64", "arm64"))
  println(get-cpu-count() >= 1)
  println(get-cpu-is-little-endian())
  val widths = [get-cpu-address-bits(), get-cpu-boxed-bits(), get-cpu-int-bits(), get-cpu-pointer-bits(),
                get-cpu-size-bits()]
  println(widths.show)
  println(get-cc-name())
  println(get-compiler-version().split(".").map(fn(part) part.parse-int.is-just).show)
