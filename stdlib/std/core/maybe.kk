// Values that may be absent. `Nothing` comes before every `Just`.
module std/core/maybe

import std/core/types
import std/core/exn

// The result of `onJust` on the value, or `onNothing` if there is none.
pub fun maybe(m : maybe<a>, onNothing : b, onJust : (a) -> e b) : e b
  match m
    Just(x) -> onJust(x)
    Nothing -> onNothing

// The value, or `nothing` if there is none.
pub fun default(m : maybe<a>, nothing : a) : a
  match m
    Just(x) -> x
    Nothing -> nothing

// The value. Raises an exception with `error-msg` if there is none.
pub fun expect(m : maybe<a>, error-msg : string) : exn a
  match m
    Just(x) -> x
    Nothing -> throw(error-msg)

// The value. Raises an exception that names the caller's place if there is none.
pub fun unjust(m : maybe<a>, ?kk-file-line : string) : exn a
  match m
    Just(x) -> x
    Nothing -> throw("unexpected Nothing in " ++ ?kk-file-line)

// Applies `f` to the value, if there is one.
pub fun map(m : maybe<a>, f : (a) -> e b) : e maybe<b>
  match m
    Just(x) -> Just(f(x))
    Nothing -> Nothing

// The inner value, if there is one.
pub @added fun flatten(mm : maybe<maybe<a>>) : maybe<a>
  mm.default(Nothing)

// `m1`, or `m2` if `m1` has no value.
pub fun (||)(m1 : maybe<a>, m2 : maybe<a>) : maybe<a>
  match m1
    Nothing -> m2
    _       -> m1

// Whether there is a value.
pub fun bool(mb : maybe<a>) : bool
  mb.is-just

// Whether both are absent, or both have equal values.
pub fun (==)(mb1 : maybe<a>, mb2 : maybe<a>, ?(==) : (a, a) -> e bool) : e bool
  match (mb1, mb2)
    (Just(x), Just(y)) -> ?(==)(x, y)
    (Nothing, Nothing) -> True
    _                  -> False

// Compares the two.
pub fun cmp(mb1 : maybe<a>, mb2 : maybe<a>, ?cmp : (a, a) -> e order) : e order
  match (mb1, mb2)
    (Just(x), Just(y)) -> ?cmp(x, y)
    (Just(_), Nothing) -> Gt
    (Nothing, Just(_)) -> Lt
    _                  -> Eq

// Compares the two, and gives them in ascending order.
pub fun order2(mb1 : maybe<a>, mb2 : maybe<a>, ?order2 : (a, a) -> e order2<a>) : e order2<maybe<a>>
  match (mb1, mb2)
    (Just(x), Just(y)) -> match ?order2(x, y)
      Lt2(low, high) -> Lt2(Just(low), Just(high))
      Eq2(same)      -> Eq2(Just(same))
      Gt2(low, high) -> Gt2(Just(low), Just(high))
    (Just(_), Nothing) -> Gt2(Nothing, mb1)
    (Nothing, Just(_)) -> Lt2(Nothing, mb2)
    _                  -> Eq2(Nothing)

// The value as `Just(1)` or `Nothing`.
pub fun show(mb : maybe<a>, ?show : (a) -> e string) : e string
  match mb
    Just(x) -> "Just(" ++ ?show(x) ++ ")"
    Nothing -> "Nothing"

// Calls `f` on the value, if there is one.
pub @added fun foreach(m : maybe<a>, f : (a) -> e ()) : e ()
  match m
    Just(x) -> f(x)
    Nothing -> ()
