// Outcomes of comparisons. Their own order is `Lt`, `Eq`, `Gt`.
module std/core/order

import std/core/types

// Whether the two are equal.
pub extern (==)(x : order, y : order) : bool
  prim "word/equal"

// Whether the two differ.
pub fun (!=)(x : order, y : order) : bool
  not(x == y)

// Whether `x` comes before `y`.
pub extern (<)(x : order, y : order) : bool
  prim "word/less"

// Whether `x` comes before `y` or equals it.
pub extern (<=)(x : order, y : order) : bool
  prim "word/less-equal"

// Whether `x` comes after `y`.
pub fun (>)(x : order, y : order) : bool
  y < x

// Whether `x` comes after `y` or equals it.
pub fun (>=)(x : order, y : order) : bool
  y <= x

// -1 for `Lt`, 0 for `Eq` and 1 for `Gt`.
pub fun order/int(x : order) : int
  match x
    Lt -> -1
    Eq -> 0
    Gt -> 1

// -1 for `Lt2`, 0 for `Eq2` and 1 for `Gt2`.
pub fun order2/int(x : order2<a>) : int
  match x
    Lt2(_, _) -> -1
    Eq2(_)    -> 0
    Gt2(_, _) -> 1

// Compares two values with `cmp`, and gives them in ascending order.
pub fun default/order2(x : a, y : a, ?cmp : (a, a) -> e order) : e order2<a>
  @ordered(?cmp(x, y), x, y)

// Two values in ascending order, given how the first compares to the second.
pub fun @ordered(outcome : order, x : a, y : a) : order2<a>
  match outcome
    Lt -> Lt2(x, y)
    Eq -> Eq2(x)
    Gt -> Gt2(y, x)

// The outcome of a comparison without the values.
pub fun @order-of(compared : order2<a>) : order
  match compared
    Lt2(_, _) -> Lt
    Eq2(_)    -> Eq
    Gt2(_, _) -> Gt
