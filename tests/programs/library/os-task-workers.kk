// Tasks that last long enough for workers to take them give what they would give on one core.
import std/os/task
import std/core/unsafe
import std/num/float64

named effect fun secret() : int

fun spin(n : int) : div int
  if n < 2 then n else spin(n - 1) + spin(n - 2)

// Gives a worker the time to take the task.
fun apart(work : () -> pure a) : pure a
  val promise = task(work)
  if spin(20) > 0 then promise.await else throw("no")

fun endless(n : int) : div int
  1 + endless(n + 1)

fun nested(n : int) : pure int
  if n < 16 then spin(n) else
    val first = task { nested(n - 1) }
    nested(n - 2) + first.await

fun main()
  val words = list(1, 3).map(show)
  val (big, text, number, add, shared) = apart
    (2 ^ 70, words.join("-"), 2.0 ^ 600.0, fn(n : int) n + words.length, words)
  println((big, text, number.log2.show, add(1)))
  println(shared)
  val cell = ref(1)
  val same = apart { [cell] }
  same.foreach(fn(each) each := 2)
  println(!cell)
  println(apart { unsafe-total { cell := !cell + 1; 0 } } + !cell)
  val table = vector-init(100, fn(i) i)
  println(apart { var own := table; own[3] := 7; own[3] + table[3] })
  val outer = task { spin(12) }
  println(apart { outer.await + 1 })
  println(apart { task { spin(13) } }.await)
  println(try({ apart { throw("late") } }, fn(error) error.message))
  apart { unsafe-total { println("once") } }
  with name <- named handler { fun secret() 42 }
  println(apart { try({ name.secret() }, fn(_) 0) })
  println(nested(21))
  task { endless(0) }.ignore
  println(parallel(list(1, 200).map(fn(n) fn() spin(n % 10))).sum)
