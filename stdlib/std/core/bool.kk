// Truth values. `False` comes before `True`.
module std/core/bool

import std/core/types

// Whether the two are equal.
pub extern (==)(x : bool, y : bool) : bool
  prim "word/equal"

// Whether the two differ.
pub fun (!=)(x : bool, y : bool) : bool
  not(x == y)

// Whether `x` comes before `y`.
pub extern (<)(x : bool, y : bool) : bool
  prim "word/less"

// Whether `x` comes before `y` or equals it.
pub extern (<=)(x : bool, y : bool) : bool
  prim "word/less-equal"

// Whether `x` comes after `y`.
pub fun (>)(x : bool, y : bool) : bool
  y < x

// Whether `x` comes after `y` or equals it.
pub fun (>=)(x : bool, y : bool) : bool
  y <= x

// Compares the two.
pub fun cmp(x : bool, y : bool) : order
  if x < y then Lt elif x == y then Eq else Gt

// Compares the two, and gives them in ascending order.
pub fun order2(x : bool, y : bool) : order2<bool>
  if x < y then Lt2(x, y) elif x == y then Eq2(x) else Gt2(y, x)

// Whether exactly one of the two holds.
pub fun xor(x : bool, y : bool) : bool
  x != y

// A constructor without fields is kept as its number, so the cast below changes nothing.

// 1 for `True`, and 0 for `False`.
pub extern int(b : bool) : int
  prim "cast"

// `"True"` or `"False"`.
pub fun show(b : bool) : string
  if b then "True" else "False"
