// Handlers that the optimizer compiles away, with the things that it must carry along.
effect ctl flip() : bool
effect final ctl fail() : a
effect fun ask() : int
effect ctl yield(x : int) : ()

div type stream
  Done
  More(x : int, next : () -> <ask,div> stream)

fun all(action : () -> <flip|e> a) : e list<a>
  with handler
    return(x) [x]
    ctl flip() resume(True) ++ resume(False)
  action()

fun bits(n : int) : <flip,div> list<bool>
  if n == 0 then [] else Cons(flip(), bits(n - 1))

// A `var` under the handler starts each resumption afresh, and one outside it does not.
fun variables()
  var outside := 0
  with all
  var inside := 0
  for(1, 2) fn(i)
    if flip() then inside := inside + i
    outside := outside + 1
  (inside, outside)

// A local function changes the `var` between two operations.
fun shared()
  with all
  var total := 0
  fun add(n : int) : <flip,div,local<_h>> ()
    if n > 0 then
      if flip() then total := total + n
      add(n - 1)
  add(2)
  total

// A closure keeps the `var`, so each resumption must restore the same cell.
noinline fun call(f : () -> e int) : e int
  f()

fun captured()
  with all
  var n := 1
  val get = fn() n
  if flip() then n := n + 1
  n := n * 10
  call(get)

fun exiting()
  with all
  with handler
    return(x) Just(x)
    final ctl fail() Nothing
  if flip() then 1 elif flip() then fail() else 3

// The inner clause performs the outer handler's operation.
fun through()
  with all
  var asked := 0
  with fun ask()
    asked := asked + 1
    if flip() then asked else 0
  ask() * 10 + ask()

// The same effect twice: the inner clause reaches the outer handler.
fun nested()
  with all
  with ctl flip() if flip() then resume(True) + resume(False) else 0
  if flip() then 1 else 2

fun stream()
  with handler
    return(_) Done
    ctl yield(x) More(x, fn() resume(()))
  yield(ask())
  yield(ask())

fun first(s : stream) : int
  match s
    More(x) -> x
    Done    -> 0

// A resumption that has escaped sees the handlers around its call.
fun moved()
  match handle({ stream() }) { fun ask() 1 }
    More(x, next) -> [x, first(handle(next) { fun ask() 2 }), first(handle(next) { fun ask() 3 })]
    Done          -> []

fun finalized()
  with all
  with finally { println("finally") }
  flip()

fun main()
  println(all { bits(2) }.map(fn(each) each.map(fn(bit) if bit then "1" else "0").join).join(" "))
  println(variables().show)
  println(shared().show)
  println(captured().show)
  println(exiting().show)
  println(through().show)
  println(nested().show)
  println(moved().show)
  println(finalized().show)
