// Computations that run when their result is first needed, and then remember it.
module std/core/delayed

import std/core/types

// A computation of an `a` with effect `e`, or its result.
abstract type delayed<e :: E,a>
  Delayed(state : ref<global,either<() -> e a,a>>)

// These hide the effects on the heap. Every write is of a result of the computation, also if that returns twice, and
// the linker refuses to use a result with state at two types.
extern new-state(x : a) : ref<global,a>
  prim "cell/new"

extern read-state(cell : ref<global,a>) : a
  prim "cell/read"

extern write-state(cell : ref<global,a>, x : a) : ()
  prim "cell/write"

extern cast(x : a) : b
  prim "cast"

// Puts off `action` until `force` asks for its result.
pub fun delay(action : () -> e a) : delayed<e,a>
  Delayed(new-state(Left(action)))

// A delayed value whose result is already known.
pub fun memo(value : a) : delayed<e,a>
  Delayed(new-state(Right(value)))

fun evaluate(computation : delayed<e,a>) : e a
  val Delayed(cell) = computation
  match read-state(cell)
    Right(known) -> known
    Left(action) ->
      val computed = action()
      write-state(cell, Right(computed))
      computed

// The result. The computation runs only if it has not yet given one.
pub fun force(delayed : delayed<e,a>) : e a
  evaluate(delayed)

// Like `force`, with the effects of remembering in its type.
pub fun force/go(delayed : delayed<e,a>) : <st<global>,div|e> a
  // These labels have no handlers, so they change nothing at run time.
  val widened : delayed<<st<global>,div|e>,a> = cast(delayed)
  evaluate(widened)

// A function that calls `calc` the first time, and then gives the same result.
pub fun once(calc : () -> a) : (() -> a)
  val computation = delay(calc)
  fn() evaluate(computation)
