import std/data/set
import std/os/stream
import std/test/expect

fun main()
  val samples = [[255], [0, 1], [], [0], [0, 1]].map(fn(numbers) numbers.vector.bytes)
  println(set/from-list(samples))
  println(samples.map(fn(each) each == [0, 1].vector.bytes))
  println(samples.map(fn(each) each != "".bytes))
  expect-equal(Just("é".bytes), Just([0xC3, 0xA9].vector.bytes))
