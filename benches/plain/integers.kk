// Loops on small integers, and digits of pi on big ones.
fun collatz(n : int, steps : int) : div int
  if n == 1 then steps elif n.is-even then collatz(n / 2, steps + 1) else collatz(3 * n + 1, steps + 1)

// Gibbons's spigot, which gives a hash of the digits.
fun spigot(q : int, r : int, t : int, k : int, digit : int, left : int, hash : int) : div int
  val odd = 2 * k + 1
  if left == 0 then hash
  elif 4 * q + r - t < digit * t then
    spigot(10 * q, 10 * (r - digit * t), t, k, 10 * (3 * q + r) / t - 10 * digit, left - 1,
           (hash * 10 + digit) % 1000003)
  else spigot(q * k, (2 * q + r) * odd, t * odd, k + 1, (q * (7 * k + 2) + r * odd) / (t * odd), left, hash)

fun main() : io ()
  println(fold(1, 1000000, 0) fn(n, longest) max(longest, collatz(n, 0)))
  println(spigot(1, 0, 1, 1, 3, 2000, 0))
