// One of two alternatives. By custom the left is a failure and the right a result.
module std/core/either

import std/core/types

// The right value, if there is one.
pub fun maybe(e : either<a,b>) : maybe<b>
  match e
    Left(_)  -> Nothing
    Right(x) -> Just(x)

// Applies `f` to the right value, if there is one.
pub fun map(e : either<a,b>, f : (b) -> e c) : e either<a,c>
  match e
    Left(x)  -> Left(x)
    Right(x) -> Right(f(x))

// Whether both are on the same side, and have equal values.
pub @added fun (==)(e1 : either<a,b>, e2 : either<a,b>, ?left/(==) : (a, a) -> e bool,
                    ?right/(==) : (b, b) -> e bool) : e bool
  match (e1, e2)
    (Left(x), Left(y))   -> ?left/(==)(x, y)
    (Right(x), Right(y)) -> ?right/(==)(x, y)
    _                    -> False

// The value as `Left(1)` or `Right(1)`.
pub fun show(e : either<a,b>, ?left/show : (a) -> e string, ?right/show : (b) -> e string) : e string
  match e
    Left(x)  -> "Left(" ++ ?left/show(x) ++ ")"
    Right(x) -> "Right(" ++ ?right/show(x) ++ ")"
