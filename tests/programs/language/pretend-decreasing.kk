import std/core/undiv

fun raise(f : int -> int, n : int) : int
  if n == 0 then f(0) else raise(pretend-decreasing(fn(x) f(x) + 1), n - 1)

fun main() println(raise(fn(x) x, 3))
