import std/os/process

fun read(command : string) : io ()
  match run-system-read(command)
    Ok(text)       -> println(text.show)
    Error(failure) -> println(failure.message)

fun main()
  print("before, ")
  println(run-system("echo during"))
  println(run-system("exit 3"))
  println(run-system("kill -9 $$"))
  read("echo a; echo b")
  read("echo partial; exit 3")
  read("true")
  read(r"printf '\377'")
