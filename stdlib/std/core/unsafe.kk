// Ways around the effect checker. The caller answers for their use.
module std/core/unsafe

import std/core/types

extern cast(x : a) : b
  prim "cast"

// Runs an action as if it had no effect. It must perform no operation that it does not handle itself.
pub fun unsafe-total(action : () -> e a) : a
  // The caller promises that no operation needs a handler from outside.
  val harmless : () -> a = cast(action)
  harmless()

// Runs an action, and removes `ndet` from its effect.
pub fun pretend-no-ndet(action : () -> <ndet|e> a) : e a
  // The label has no handler, so it changes nothing at run time.
  val repeatable : () -> e a = cast(action)
  repeatable()

// Runs an action, and keeps one of the two `ndet`s in its effect.
pub @added fun collapse-ndet(action : () -> <ndet,ndet|e> a) : <ndet|e> a
  pretend-no-ndet(action)

// Whether the two are the same object in memory. Equal values need not be.
pub extern unsafe-ptr-eq(x : a, y : a) : bool
  prim "word/equal"
