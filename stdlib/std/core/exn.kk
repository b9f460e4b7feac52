// Exceptions.
module std/core/exn

import std/core/types
import std/core/hnd

// The computation may raise an exception.
pub effect exn
  final ctl throw-exn(exn : exception) : a

// The computation may raise an exception or never end, and has no other effect.
pub alias pure = <exn,div>

// What is raised: a text for people, and details for programs.
pub struct exception(message : string, info : exception-info)

// The cause of an exception. `extend type` adds more.
pub open type exception-info
  ExnError
  ExnAssert
  ExnTodo
  ExnRange
  ExnPattern(location : string, definition : string)
  ExnSystem(errno : int)
  ExnInternal(name : string)

// `error<a>` is `result<a,exception>`: the outcome of a computation that may raise an exception.
pub alias error = @result<exception>

// Raises an exception.
pub fun throw(message : string, info : exception-info = ExnError) : exn a
  throw-exn(Exception(message, info))

// The message of an exception.
pub fun show(exn : exception) : string
  exn.message

// The exception with `pre` and a colon before its message.
pub @added fun prepend(exn : exception, pre : string) : exception
  exn(message = pre ++ ": " ++ exn.message)

// Runs `action`, and gives an exception that it raises to `hndl`.
pub fun handle/try(action : () -> <exn|e> a, hndl : (exception) -> e a) : e a
  with final ctl throw-exn(raised) hndl(raised)
  action()

// The same with the handler first, as in `with try fn(err) ..`.
pub @added fun hndl/handle/try(hndl : (exception) -> e a, action : () -> <exn|e> a) : e a
  handle/try(action, hndl)

// Another name for `try` with the action first.
pub fun action/catch(action : () -> <exn|e> a, hndl : (exception) -> e a) : e a
  handle/try(action, hndl)

// Another name for `try` with the handler first.
pub @added fun catch(hndl : (exception) -> e a, action : () -> <exn|e> a) : e a
  handle/try(action, hndl)

// Runs `action`, and gives its result or its exception.
pub fun error/try(action : () -> <exn|e> a) : e error<a>
  handle/try(fn() Ok(action()), fn(raised) Error(raised))

// Runs `action`, and passes an exception that it raises through `f`.
pub @added fun try-exn-map(f : (exception) -> exception, action : () -> <exn|e> a) : <exn|e> a
  with override final ctl throw-exn(raised) throw-exn(f(raised))
  action()

// Runs `action`, and puts `pre` before the message of an exception that it raises.
pub @added fun try-exn-prepend(pre : string, action : () -> <exn|e> a) : <exn|e> a
  try-exn-map(fn(raised) prepend(raised, pre), action)

// Gives the result, or raises the exception again.
pub fun untry(err : error<a>) : exn a
  match err
    Error(raised) -> throw-exn(raised)
    Ok(x)         -> x

// Gives the result, or raises the exception again.
pub fun exn(err : error<a>) : exn a
  untry(err)

// The result, or `def` after an exception.
pub fun default(t : error<a>, def : a) : a
  match t
    Error(_) -> def
    Ok(x)    -> x

// The result, if there is one.
pub fun maybe(t : error<a>) : maybe<a>
  match t
    Error(_) -> Nothing
    Ok(x)    -> Just(x)

// The exception on the left, or the result on the right.
pub fun either(t : error<a>) : either<exception,a>
  match t
    Error(raised) -> Left(raised)
    Ok(x)         -> Right(x)

// Runs `action`, and then `hndler` however `action` ends.
pub fun on-exit(hndler : () -> e (), action : () -> e a) : e a
  finally(hndler, action)

// What an exception may carry for the report of an uncaught one, apart from its fields.
pub type @details
  @Details
    // For an index error, the index and the length.
    @bounds : maybe<(int, int)>
    // Where it was first raised, if it has been caught and raised again.
    @origin : maybe<@backtrace>

extern with-details(raised : exception, details : @details) : exception
  prim "backtrace/with-details"

extern carried-details(raised : exception) : maybe<@details>
  prim "backtrace/details"

pub fun @details-of(raised : exception) : @details
  match carried-details(raised)
    Just(details) -> details
    Nothing       -> @Details(Nothing, Nothing)

// The exception, which from now on tells of these callers, unless it already tells of others.
pub noinline fun @raised-at(raised : exception, callers : @backtrace) : exception
  match @details-of(raised)
    @Details(bounds, Nothing) -> with-details(raised, @Details(bounds, Just(callers)))
    _                         -> raised

pub noinline fun @out-of-bounds(index : int, length : int) : exn a
  val raised = with-details(Exception("index out of bounds", ExnRange), @Details(Just((index, length)), Nothing))
  throw-exn(raised)

// Raises the exception for an index that is out of range.
pub noinline fun exn-error-range() : exn a
  throw("index out-of-range", ExnRange)

// Raises the exception for a value that no pattern matches.
pub noinline fun error-pattern(location : string, definition : string) : exn a
  throw(location ++ ": " ++ definition ++ ": pattern match failure", ExnPattern(location, definition))

// Raises the exception for a named handler that is used after it has returned.
pub noinline fun @escaped-instance(effect-name : string) : exn a
  throw("a named handler of " ++ effect-name ++ " has escaped its scope", ExnInternal(effect-name))
