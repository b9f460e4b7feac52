// Results, which are `Ok` or an `Error` of any type.
module std/core/result

import std/core/types

// The value, if there is one.
pub @added fun maybe(r : result<a,b>) : maybe<a>
  match r
    Ok(x)    -> Just(x)
    Error(_) -> Nothing

// The value, or `def` after a failure.
pub @added fun default(r : result<a,b>, def : a) : a
  match r
    Ok(x)    -> x
    Error(_) -> def

// The failure on the left, or the value on the right.
pub @added fun either(r : result<a,b>) : either<b,a>
  match r
    Ok(x)          -> Right(x)
    Error(failure) -> Left(failure)

// Applies `f` to the value, if there is one.
pub @added fun map(e : result<a,b>, f : (a) -> e c) : e result<c,b>
  match e
    Ok(x)          -> Ok(f(x))
    Error(failure) -> Error(failure)

// The inner result, or the outer failure.
pub @added fun flatten(rr : result<result<a,b>,b>) : result<a,b>
  match rr
    Ok(inner)      -> inner
    Error(failure) -> Error(failure)

// Whether both have equal values, or both have equal failures.
pub @added fun (==)(e1 : result<a,b>, e2 : result<a,b>, ?ok/(==) : (a, a) -> e bool,
                    ?error/(==) : (b, b) -> e bool) : e bool
  match (e1, e2)
    (Ok(x), Ok(y))       -> ?ok/(==)(x, y)
    (Error(x), Error(y)) -> ?error/(==)(x, y)
    _                    -> False

// The result as `Ok(1)` or `Error("full")`.
pub @added fun show(e : result<a,b>, ?ok/show : (a) -> e string, ?error/show : (b) -> e string) : e string
  match e
    Ok(x)          -> "Ok(" ++ ?ok/show(x) ++ ")"
    Error(failure) -> "Error(" ++ ?error/show(failure) ++ ")"
