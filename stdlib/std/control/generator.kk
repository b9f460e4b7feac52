// Generators: functions that hand out values one at a time.
module std/control/generator

// The computation hands out values of type `a`.
pub effect generator<a>
  // Hands out a value.
  ctl yield(value : a) : ()

effect stop<b>
  final ctl stop(result : b) : c

// Hands out each element.
pub fun yield-all(xs : list<a>) : generator<a> ()
  xs.foreach(yield)

// Calls `action` on each value of a generator.
pub fun iterate(generate : () -> <generator<a>|e> (), action : (a) -> e ()) : e ()
  with fun yield(value) action(value)
  generate()

// Calls `action` on each value until it gives a result. That stops the generator, and runs its finalizers.
pub fun iterate-while(generate : () -> <generator<a>|e> (), action : (a) -> e maybe<b>) : e maybe<b>
  with final ctl stop(result) Just(result)
  with fun yield(value)
    val outcome = mask<stop> { action(value) }
    match outcome
      Just(result) -> stop(result)
      Nothing      -> ()
  mask<stop>(generate)
  Nothing

// All the values of a generator.
pub fun collect(generate : () -> <generator<a>|e> ()) : e list<a>
  var reversed : list<a> := Nil
  iterate(generate, fn(value) reversed := Cons(value, reversed))
  reversed.reverse

// The first `n` values of a generator, which runs no further than the last of them.
pub fun collect-first(n : int, generate : () -> <generator<a>|e> ()) : e list<a>
  var reversed : list<a> := Nil
  var missing := n
  if n > 0 then
    iterate-while(generate) fn(value)
      reversed := Cons(value, reversed)
      missing := missing - 1
      if missing == 0 then Just(()) else Nothing
    ()
  reversed.reverse
