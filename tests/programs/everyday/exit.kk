import std/os/exit
import std/os/stream

effect ctl pause() : ()

fun main()
  with finally
    println("outer")
  with ctl pause() { resume(()); println("never") }
  with final ctl throw-exn(_) println("never caught")
  with finally
    eprintln("inner")
  pause()
  print("leaving, ")
  exit(1)
