import greeting
import std/test/expect

fun test-greeting() : pure ()
  expect-equal(greeting("Koka"), "Hello, Koka!")
