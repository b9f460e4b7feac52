import std/os/readline

fun main()
  repeat(5)
    print("> ")
    match try(readline)
      Ok(line)       -> println("[" ++ line ++ "]")
      Error(failure) -> println(failure.message)
