// Checks for tests. One that fails raises an exception, whose message has the place of the call and the values.
module std/test/expect

import std/num/float64

fun fail(problem : string, details : list<(string, string)>, ?kk-file-line : string) : exn a
  val lines = details.map(fn((label, value)) "\n  " ++ (label ++ ":").pad-right(10) ++ value)
  throw(?kk-file-line ++ ": " ++ problem ++ lines.join, ExnAssert)

// Checks that the two are equal.
pub fun expect-equal(actual : a, expected : a, ?(==) : (a, a) -> <div,exn> bool, ?show : (a) -> <div,exn> string,
                     ?kk-file-line : string) : <div,exn> ()
  if not(?(==)(actual, expected))
    then fail("the values differ", [("actual", ?show(actual)), ("expected", ?show(expected))])

// Checks that the two differ.
pub fun expect-not-equal(actual : a, other : a, ?(==) : (a, a) -> <div,exn> bool, ?show : (a) -> <div,exn> string,
                         ?kk-file-line : string) : <div,exn> ()
  if ?(==)(actual, other) then fail("the values are equal", [("actual", ?show(actual)), ("other", ?show(other))])

// Checks that the two differ by at most `tolerance`. A NaN is near to nothing.
pub fun expect-near(actual : float64, expected : float64, tolerance : float64 = 1.0e-9, ?kk-file-line : string) : exn ()
  if !(actual == expected || (actual - expected).abs <= tolerance) then
    fail("the values differ by more than " ++ tolerance.show, [("actual", actual.show), ("expected", expected.show)])

// Checks that `condition` holds.
pub fun expect-true(condition : bool, message : string = "the condition is false", ?kk-file-line : string) : exn ()
  if !condition then fail(message, [])

// Checks that `part` occurs in `actual`.
pub fun expect-contains(actual : string, part : string, ?kk-file-line : string) : exn ()
  if !actual.contains(part) then fail("the text lacks a part", [("actual", actual.show), ("part", part.show)])

// Checks that `action` raises an exception whose message contains `part`.
pub fun expect-throws(action : () -> <exn|e> a, part : string = "", ?kk-file-line : string) : <exn|e> ()
  match mask<exn>(fn() try(action))
    Ok(_) -> fail("no exception was raised", [])
    Error(raised) ->
      if !raised.message.contains(part) then
        fail("the exception has another message", [("actual", raised.message.show), ("part", part.show)])
