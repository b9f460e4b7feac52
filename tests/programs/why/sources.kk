// Each kind of place at which a chain ends.
// why: greet
// why: collatz-sum div
// why: first-of pure
// why: is-even
// why: ping
// why: second exn
// why: shout
// why: run
// why: generous
// why: apply
// why: double
// why: log
// why: throw
// why: unnamed
// why: force-it
// why: knot
import helpers

fun greet(names : list<string>)
  names.foreach fn(name)
    announce(name)

fun collatz(n : int)
  if n == 1 then 0 elif n % 2 == 0 then 1 + collatz(n / 2) else 1 + collatz(3 * n + 1)

fun collatz-sum(xs : list<int>)
  xs.map(collatz).sum

fun first-of(xs)
  val Cons(x, _) = xs
  x

fun is-even(n)
  n == 0 || is-odd(n - 1)

fun is-odd(n)
  n != 0 && is-even(n - 1)

fun ping(n : int) : div int
  pong(n)

fun pong(n : int) : div int
  ping(n)

fun second(v : vector<int>)
  v[1]

fun shout()
  println(1)

fun run(action : () -> exn int)
  action()

fun generous() : <exn,ndet> int
  1

fun apply(f)
  f()

fun double(n : int)
  2 * n

fun unnamed(pair : (() -> exn int, int))
  (pair.fst)()

type later
  Now
  lazy Later(n : int) -> Now

fun force-it(l : later)
  match l
    Now -> 1

fun knot()
  var n := 0
  fun get-n() n
  var f := get-n
  f()
