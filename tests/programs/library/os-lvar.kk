// Shared values that only grow. `get` runs the tasks that it waits for.
import std/os/task

fun at-least(x : int, bound : int) x >= bound

fun main()
  task-set-default-concurrency(4)
  val level = lvar(0)
  val second = task
    level.put(level.get(1, at-least) + 1, max)
    "second"
  val first = task
    level.put(1, max)
    "first"
  println(level.get(2, at-least))
  println([first, second].await)
  // This one cannot finish until `main` has gone on.
  val late = task
    level.put(3, max)
    level.get(4, at-least)
    level.put(5, max)
  println(level.get(3, at-least))
  level.put(4, max)
  println(level.get(5, at-least))
  late.await
  println(try({ level.get(6, at-least).show }, fn(failure) failure.message))
