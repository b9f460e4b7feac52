// What every module imports: the parts of `std/core`, the standard effects, and loops.
module std/core

pub import std/core/types
pub import std/core/hnd
pub import std/core/exn
pub import std/core/bool
pub import std/core/order
pub import std/core/char
pub import std/core/int
pub import std/core/vector
pub import std/core/bytes
pub import std/core/bslice
pub import std/core/string
pub import std/core/sslice
pub import std/core/list
pub import std/core/maybe
pub import std/core/maybe2
pub import std/core/either
pub import std/core/result
pub import std/core/tuple
pub import std/core/show
pub import std/core/debug
pub import std/core/delayed
pub import std/core/console
pub import std/core/lazy
import std/core/undiv

// The computation may wait.
pub type blocking :: X
// The computation uses the file system.
pub type fsys :: X
// The computation uses the network.
pub type net :: X
// The computation uses a graphical interface.
pub type ui :: X
// The computation uses named handlers.
pub type nmd :: X
// The computation uses the named handlers of a scope.
pub type scope :: S -> X
// The scope that lasts as long as the program.
pub type global-scope :: S

// Any input and output, in a computation that ends and raises no exception.
pub alias io-total = <ndet,console,net,fsys,ui,st<global>>
// Any input and output, in a computation that raises no exception.
pub alias io-noexn = <div,io-total>
// Another name for `io-total`.
pub alias ioc-total = io-total
// Another name for `io-noexn`: input and output as C has them.
pub alias ioc = io-noexn
// Any input and output.
pub alias io = <exn,io-noexn>

// A sequence without an end.
pub co type stream<a>
  Next(head : a, tail : stream<a>)

noinline fun report-uncaught(raised : exception, callers : @backtrace) : e a
  val @Details(bounds, origin) = @details-of(raised)
  val note = match bounds
    Just((index, length)) -> "\n  the index is " ++ int/show(index) ++ ", and the length is " ++ int/show(length)
    Nothing               -> ""
  @fail-at("uncaught exception: " ++ raised.message ++ note, maybe/default(origin, callers))

// The handler around `main`: an exception ends the program with its message and a backtrace.
pub fun @default-exn(action : () -> <exn,console|e> a) : <console|e> a
  with final ctl throw-exn(raised)
    val callers = @callers
    report-uncaught(raised, callers)
  action()

// Runs `main` as a console program, which needs no preparation.
pub fun main-console(main : () -> e a) : e a
  main()

// The kind of system that runs the program: `"libc"`, as for Koka's native code.
pub fun host() : ndet string
  "libc"

// A number that no earlier call gave.
pub extern unique() : ndet int
  prim "int/unique"

// Calls `f` on `x`.
pub fun apply(f : (a) -> e b, x : a) : e b
  f(x)

// The function that calls `g`, and then `f` on its result.
pub @added fun o(f : (a) -> e b, g : (c) -> e a) : ((x : c) -> e b)
  fn(x) f(g(x))

// The function that always gives `default`.
pub fun const(default : a) : ((x : b) -> a)
  fn(_) default

// Discards a value.
pub fun ignore(x : a) : ()
  ()

// Gives `x`, and makes the types of `x` and `y` the same.
pub fun same-type(x : a, y : a) : a
  x

// Whether `cmp` finds the two equal.
pub fun default/cmp/(==)(x : a, y : a, ?cmp : (a, a) -> e order) : e bool
  ?cmp(x, y).is-eq

// Whether `==` finds the two different.
pub fun default/(!=)(x : a, y : a, ?(==) : (a, a) -> e bool) : e bool
  not(?(==)(x, y))

// Whether `cmp` puts `x` before `y`.
pub fun default/cmp/(<)(x : a, y : a, ?cmp : (a, a) -> e order) : e bool
  ?cmp(x, y).is-lt

// Whether `cmp` does not put `x` after `y`.
pub fun default/cmp/(<=)(x : a, y : a, ?cmp : (a, a) -> e order) : e bool
  not(?cmp(x, y).is-gt)

// Whether `cmp` puts `x` after `y`.
pub fun default/cmp/(>)(x : a, y : a, ?cmp : (a, a) -> e order) : e bool
  ?cmp(x, y).is-gt

// Whether `cmp` does not put `x` before `y`.
pub fun default/cmp/(>=)(x : a, y : a, ?cmp : (a, a) -> e order) : e bool
  not(?cmp(x, y).is-lt)

// Runs `action` for as long as `predicate` holds.
pub fun while(predicate : () -> <div|e> bool, action : () -> <div|e> ()) : <div|e> ()
  if predicate() then
    action()
    while(predicate, action)

// Calls `action` on `start` to `end`, both included.
pub fun range/for(start : int, end : int, action : (int) -> e ()) : e ()
  if int/(<=)(start, end) then
    action(start)
    range/for(pretend-decreasing(start + 1), end, action)

// Calls `action` on 0 to `n - 1`.
pub fun for(n : int, action : (int) -> e ()) : e ()
  range/for(0, n - 1, action)

// Runs `action` `n` times.
pub fun repeat(n : int, action : () -> e ()) : e ()
  range/for(1, n, fn(_) action())

// Calls `action` on `start` to `end`, both included, until it gives a result.
pub fun range/for-while(start : int, end : int, action : (int) -> e maybe<a>) : e maybe<a>
  if int/(>)(start, end) then Nothing
  else match action(start)
    Nothing -> range/for-while(pretend-decreasing(start + 1), end, action)
    found   -> found

// Calls `action` on 0 to `n - 1`, until it gives a result.
pub fun for-while(n : int, action : (int) -> e maybe<a>) : e maybe<a>
  range/for-while(0, n - 1, action)

// Passes a value through `f`, once with each of `start` to `end`, both included.
pub fun range/fold(start : int, end : int, init : a, f : (int, a) -> e a) : e a
  if int/(>)(start, end) then init else range/fold(pretend-decreasing(start + 1), end, f(start, init), f)

// Passes a value through `f`, once with each of 0 to `upto - 1`.
pub fun fold(upto : int, init : a, f : (int, a) -> e a) : e a
  range/fold(0, upto - 1, init, f)

// Like `range/fold`, but stops with the value so far when `f` gives none.
pub fun range/fold-while(start : int, end : int, init : a, f : (int, a) -> e maybe<a>) : e a
  if int/(>)(start, end) then init
  else match f(start, init)
    Just(x) -> range/fold-while(pretend-decreasing(start + 1), end, x, f)
    Nothing -> init

// Like `fold`, but stops with the value so far when `f` gives none.
pub fun fold-while(n : int, init : a, f : (int, a) -> e maybe<a>) : e a
  range/fold-while(0, n - 1, init, f)
