// Ways to tell the type checker that a recursion ends.
module std/core/undiv

import std/core/types

extern cast(x : a) : b
  prim "cast"

// Gives its argument, which the check for recursion then takes to be smaller than the parameter in its place.
pub fun pretend-decreasing(x : a) : a
  x

// Runs an action, and removes `div` from its effect.
pub fun pretend-no-div(action : () -> <div|e> a) : e a
  // The label has no handler, so it changes nothing at run time.
  val ending : () -> e a = cast(action)
  ending()

// Runs an action, and keeps one of the two `div`s in its effect.
pub @added fun collapse-div(action : () -> <div,div|e> a) : <div|e> a
  pretend-no-div(action)

// Whether a function that is total by its type may return twice. It may if it performs an operation of a named effect,
// which shows in no row. Library code that changes storage in place between calls of such a function must ask first.
// The linker makes the answer `True` unless it sees that the program has no named handler, or no `ctl` clause.
pub inline fun @total-may-repeat() : bool
  False
