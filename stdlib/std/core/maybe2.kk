// Two values that may be absent together. `Nothing2` comes before every `Just2`.
module std/core/maybe2

import std/core/types
import std/core/exn

// The result of `onJust` on the values, or `onNothing` if there are none.
pub fun maybe2(m : maybe2<a,b>, onNothing : c, onJust : (a, b) -> e c) : e c
  match m
    Just2(x, y) -> onJust(x, y)
    Nothing2    -> onNothing

// The values, or `nothing` if there are none.
pub fun default(m : maybe2<a,b>, nothing : (a, b)) : (a, b)
  match m
    Just2(x, y) -> (x, y)
    Nothing2    -> nothing

// The values. Raises an exception with `error-msg` if there are none.
pub fun expect(m : maybe2<a,b>, error-msg : string) : exn (a, b)
  match m
    Just2(x, y) -> (x, y)
    Nothing2    -> throw(error-msg)

// The values. Raises an exception that names the caller's place if there are none.
pub fun unjust(m : maybe2<a,b>, ?kk-file-line : string) : exn (a, b)
  match m
    Just2(x, y) -> (x, y)
    Nothing2    -> throw("unexpected Nothing2 in " ++ ?kk-file-line)

// Applies `f` to the values, if there are any.
pub fun map(m : maybe2<a,b>, f : (a, b) -> e (c, d)) : e maybe2<c,d>
  match m
    Just2(x, y) ->
      val (new-x, new-y) = f(x, y)
      Just2(new-x, new-y)
    Nothing2 -> Nothing2

// `m1`, or `m2` if `m1` has no values.
pub fun (||)(m1 : maybe2<a,b>, m2 : maybe2<a,b>) : maybe2<a,b>
  match m1
    Nothing2 -> m2
    _        -> m1

// Whether there are values.
pub fun bool(mb : maybe2<a,b>) : bool
  mb.is-just2

// Whether both are absent, or both have equal values.
pub fun (==)(mb1 : maybe2<a,b>, mb2 : maybe2<a,b>, ?fst/(==) : (a, a) -> e bool, ?snd/(==) : (b, b) -> e bool) : e bool
  match (mb1, mb2)
    (Just2(x1, y1), Just2(x2, y2)) -> ?fst/(==)(x1, x2) && ?snd/(==)(y1, y2)
    (Nothing2, Nothing2) -> True
    _ -> False

// Compares the first values, and then the second.
pub fun cmp(mb1 : maybe2<a,b>, mb2 : maybe2<a,b>, ?fst/cmp : (a, a) -> e order, ?snd/cmp : (b, b) -> e order) : e order
  match (mb1, mb2)
    (Just2(x1, y1), Just2(x2, y2)) -> match ?fst/cmp(x1, x2)
      Eq      -> ?snd/cmp(y1, y2)
      unequal -> unequal
    (Just2(_, _), Nothing2) -> Gt
    (Nothing2, Just2(_, _)) -> Lt
    _                       -> Eq

// The values as `Just2(1,2)` or `Nothing2`.
pub fun show(mb : maybe2<a,b>, ?fst/show : (a) -> e string, ?snd/show : (b) -> e string) : e string
  match mb
    Just2(x, y) -> "Just2(" ++ ?fst/show(x) ++ "," ++ ?snd/show(y) ++ ")"
    Nothing2    -> "Nothing2"

// Calls `f` on the values, if they are there.
pub @added fun foreach(m : maybe2<a,b>, f : (a, b) -> e ()) : e ()
  match m
    Just2(x, y) -> f(x, y)
    Nothing2    -> ()
