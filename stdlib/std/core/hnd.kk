// Finalizers, initializers and raw resumptions.
module std/core/hnd

// The compiler calls the functions whose names start with `@`. They locate a node of the handler stack by its
// marker, which stays the same when a resumption copies the node.

import std/core/types
import std/core/undiv

// What a `raw ctl` clause has as `rcontext`. Resuming takes a `b` and gives an `r`, with effect `e` under the handler
// and with effect `e0` without it.
pub type resume-context :: (V, E, E, V) -> V

type handler-stack
type marker

extern cast(x : a) : b
  prim "cast"

extern current-stack() : e handler-stack
  prim "control/current-stack"

extern with-finalizer(finalizer : () -> e (), action : () -> e a) : e a
  prim "control/with-finalizer"

extern with-initializer(initializer : (int) -> e (), action : () -> e a) : e a
  prim "control/with-initializer"

// Drops the nodes down to `target`, and gives that node the result of `action`.
extern escape(target : marker, action : () -> e a) : e b
  prim "control/escape"

// Runs `action` in place, under the handlers below `target`.
extern call-below(target : marker, action : () -> e ()) : e ()
  prim "control/call-below"

// Resumes, with `action` in place of the operation.
extern resume-with(r : resume-context<b,e,e0,r>, action : () -> e b) : e r
  prim "control/resume-with"

extern resume-without-handler(r : resume-context<b,e,e0,r>, action : () -> e0 b) : e0 r
  prim "control/resume-without-handler"

// The finalizer or the initializer. Each caller knows which from how it found the node.
extern hook-of(node : marker) : a
  prim "control/hook-of"

extern top-marker(stack : handler-stack) : marker
  prim "control/top-marker"

extern nearest-finalizer(stack : handler-stack, target : marker) : maybe<marker>
  prim "control/nearest-finalizer"

// Those that were captured, outermost first.
extern initializers(r : resume-context<b,e,e0,r>) : list<marker>
  prim "control/initializers"

extern handler-of(r : resume-context<b,e,e0,r>) : marker
  prim "control/handler-of"

extern has-hooks(r : resume-context<b,e,e0,r>) : bool
  prim "control/has-hooks"

extern (+)(x : int, y : int) : int
  prim "int/add"

extern is-same(x : a, y : a) : bool
  prim "word/equal"

extern die-of-signal() : e a
  prim "control/die-of-signal"

// Addresses in the code, each with how often it occurs.
pub alias @backtrace = list<(int, int)>

// The chain of calls that leads to where this name is written. The compiler fills it in at each use. As the first statement
// of a `final ctl` clause, `val callers = @callers` gives the chain of the operation.
pub val @callers : @backtrace = Nil

// Ends the program with a message and a backtrace. It never returns, so its effect does not matter.
pub extern @fail-at(message : string, callers : @backtrace) : e a
  prim "backtrace/fail"

// Whether two names are of the same handler.
pub fun ev/(==)(x : ev<l>, y : ev<l>) : bool
  is-same(x, y)

// Runs `action`, and then `fin`, also when an operation, `exit`, Ctrl-C or SIGTERM leaves `action` for good. It does not run when
// the program ends at once, as after a failed `assert` or a stack overflow.
pub fun finally(fin : () -> e (), action : () -> e a) : e a
  val result = with-finalizer(fin, action)
  fin()
  result

// Runs `init(0)` and then `action`. Before a resumption re-enters `action` for the `n`th extra time, runs `init(n)`.
pub fun initially(init : (int) -> e (), action : () -> e a) : e a
  init(0)
  with-initializer(init, action)

// Continues at the operation, under the handler.
pub fun resume(r : resume-context<b,e,e0,r>, x : b) : e r
  // A context is a closure that resumes. The checker gives that of a shallow handler the action's effect and result.
  val continue-at : (b) -> e r = cast(r)
  continue-at(x)

// Continues at the operation, without the handler. The result still passes through the `return` clause, unless the
// handler is `shallow`.
pub fun resume-shallow(r : resume-context<b,e,e0,r>, x : b) : e0 r
  resume-without-handler(r, fn() x)

// Runs the finalizers between the operation and the handler, and gives `x`.
pub fun finalize(r : resume-context<b,e,e0,r>, x : r) : e r
  // This puts back even a shallow handler, so its context may come here only at the type of a deep one's.
  resume-with(r, fn() @leave(handler-of(r), fn() x))

// Like `escape`, but runs the finalizers on the way.
pub fun @leave(target : marker, action : () -> e a) : e b
  match nearest-finalizer(current-stack(), target)
    Nothing       -> escape(target, action)
    Just(nearest) -> leave-by(nearest, fn(finalizer) finalizer(), fn() @leave(pretend-decreasing(target), action))

// Runs all finalizers, and then `last`, which must end the program.
pub noinline fun @leave-all(last : () -> e ()) : e b
  // A number is the marker of no node.
  match nearest-finalizer(current-stack(), cast(1))
    Nothing       -> cast(last())
    Just(nearest) -> leave-by(nearest, fn(finalizer) finalizer(), fn() @leave-all(pretend-decreasing(last)))

// Where a program goes on after Ctrl-C or SIGTERM.
pub fun @interrupt() : e ()
  @leave-all(fn() die-of-signal())

fun leave-through(target : marker, runner : (() -> e ()) -> e (), x : a) : e b
  match nearest-finalizer(current-stack(), target)
    Nothing       -> escape(target, fn() x)
    Just(nearest) -> leave-by(nearest, runner, fn() leave-through(pretend-decreasing(target), runner, x))

// Unwinds to the node of a finalizer, has `runner` run that, and goes on with `rest`. The node that `@intercept` makes
// has a number in place of a finalizer, and is handed `rest` instead.
inline fun leave-by(node : marker, runner : (() -> e ()) -> e (), rest : () -> e ()) : e b
  if is-same(hook-of(node), 0) then
    val held : either<() -> e (),()> = Left(rest)
    escape(node, fn() held)
  else
    val finalizer : () -> e () = hook-of(node)
    escape(node) fn()
      runner(finalizer)
      rest()

// Runs `action`. If an operation leaves it for good, gives `held` the rest of the unwinding, which never returns.
pub fun @intercept(action : () -> e a, held : (() -> e ()) -> e a) : e a
  // `leave-by` never calls this finalizer.
  match with-finalizer(cast(0), fn() Right(action()))
    Right(x)   -> x
    Left(rest) -> held(rest)

// An unwinding that `unsafe-try-finalize` has stopped.
abstract type yield-info
  Unwinding(rest : any)

// Runs `action`. If an operation leaves it and will never resume, as an exception does, stops the unwinding here and
// gives it as `Left`. Operations that may resume pass through.
pub @added fun unsafe-try-finalize(action : () -> e a) : e either<yield-info,a>
  // Only `unsafe-reyield` takes the function out again.
  @intercept(fn() Right(action()), fn(rest) Left(Unwinding(cast(rest))))

// Another name for `yield-info`.
pub alias yield-context = yield-info

// Another name for `unsafe-try-finalize`.
pub @added fun unsafe-unfinalize(action : () -> e a) : e either<yield-context,a>
  unsafe-try-finalize(action)

// Goes on with an unwinding. The handler that it was heading for must still be around this call.
pub @added fun unsafe-reyield(yld : yield-info) : e a
  // It never returns, and it runs each finalizer only after it has unwound to the handlers of that finalizer.
  val rest : () -> e a = cast(yld.rest)
  rest()

// Like `finalize`, but has `runner` run each finalizer.
pub fun @finalize-through(r : resume-context<b,e,e0,r>, runner : (() -> e ()) -> e (), x : r) : e r
  resume-with(r, fn() leave-through(handler-of(r), runner, x))

fun initialize-again(nodes : list<marker>, round : int) : e ()
  match nodes
    Nil -> ()
    Cons(node, inner) ->
      val initializer : (int) -> e () = hook-of(node)
      call-below(node, fn() initializer(round))
      initialize-again(inner, round)

// A count that all resumptions of one clause share, so no capture may restore it.
extern new-counter(start : int) : any
  prim "cell/new"

extern read-counter(counter : any) : int
  prim "cell/read"

extern set-counter(counter : any, count : int) : ()
  prim "cell/write"

// Like `finalize`, when there is no result: the clause itself is being left.
fun abandon(r : resume-context<b,e,e0,r>) : e ()
  with-initializer(fn(_) ()) fn()
    val here = top-marker(current-stack())
    resume-with(r, fn() @leave(here, fn() ()))
    ()

// Runs a `ctl` clause so that the captured initializers run on each extra resumption, and the captured finalizers run
// if the clause ends without one.
pub fun @protect(r : resume-context<b,e,e0,r>, is-shallow : bool, clause : ((b) -> e r) -> e r) : e r
  // The compiler passes a context and a clause that fit each other. For a shallow handler, `r` misnames their result.
  val reenter : (resume-context<b,e,e0,r>, () -> e b) -> e r =
    if is-shallow then cast(fn(captured : resume-context<b,e,e,r>, action) resume-without-handler(captured, action))
    else resume-with
  if not(has-hooks(r)) then
    // A context is a closure that resumes.
    clause(if is-shallow then fn(x) reenter(r, fn() x) else cast(r))
  else
    val resumptions = new-counter(0)
    fun is-unused() : bool
      is-same(read-counter(resumptions), 0)
    val result = with-finalizer({ if is-unused() then abandon(r) }) fn()
      clause fn(x)
        val round = read-counter(resumptions)
        set-counter(resumptions, round + 1)
        reenter(r) fn()
          if not(is-same(round, 0)) then initialize-again(initializers(r), round)
          x
    if is-unused() then finalize(r, result) else result
