// Koka's functions for running actions side by side, each as a strand. `std/async` exports them.
//
// If an exception or any other operation leaves a strand for good, the other strands are cancelled first.
module std/async/interleave

import std/async/async
import std/async/group
import std/async/internal
import std/time/duration

// It never returns, so its effect does not matter.
extern fail(message : string) : e a
  prim "console/fail"

// Runs the actions as the tasks of a group. In a race, the first to end cancels the others.
fun run-strands(actions : list<() -> <async|e> ()>, is-race : bool) : <async|e> ()
  val scope = @new-scope(Just(@current-scope()))
  // The strands' exceptions are masked from the group. It has only its own to raise, which these types cannot show.
  with final ctl throw-exn(raised) fail("error: " ++ raised.message)
  @run-group fn(group)
    actions.foreach-indexed fn(place, action)
      fun strand() : <async,exn|e> ()
        val has-returned = @new(False)
        with finally
          if !@get(has-returned) then @put(scope.@is-canceled, True)
        val outcome = mask<exn>(fn() @within(scope(@place = place), action))
        @put(has-returned, True)
        if is-race && outcome.is-just then
          @put(scope.@is-canceled, True)
          @close(group)
      @put(scope.@strands, Cons(@spawn(group, strand, fn() ()), @get(scope.@strands)))

// Runs actions side by side, and gives their results in the same order.
pub @added fun list/interleaved(xs : list<() -> <async|e> a>) : <async|e> list<a>
  val results = xs.map(fn(_) @new(Nothing))
  run-strands(zipwith(xs, results, fn(action, result) (fn() @put(result, Just(action())))), False)
  results.map(fn(result) @outcome-of(@get(result)))

// Runs two actions side by side, and gives both results.
pub @added fun two/interleaved(action1 : () -> <async|e> a, action2 : () -> <async|e> b) : <async|e> (a, b)
  val (x, y) = (@new(Nothing), @new(Nothing))
  run-strands([fn() @put(x, Just(action1())), fn() @put(y, Just(action2()))], False)
  (@outcome-of(@get(x)), @outcome-of(@get(y)))

// Runs `x` and `xs` side by side. The first to end gives the result, and the others are cancelled.
pub @added fun list/firstof-any(x : () -> <async,ndet|e> a, xs : list<() -> <async,ndet|e> a>) : <async,ndet|e> a
  val result = @new(Nothing)
  fun compete(action : () -> <async,ndet|e> a) : <async,ndet|e> ()
    val own = action()
    if @get(result).is-nothing then @put(result, Just(own))
  run-strands(Cons(x, xs).map(fn(action) (fn() compete(action))), True)
  @outcome-of(@get(result))

// Runs two actions side by side. The first to end gives the result, and the other is cancelled.
pub @added fun two/firstof(action1 : () -> <async,ndet|e> a, action2 : () -> <async,ndet|e> a) : <async,ndet|e> a
  firstof-any(action1, [action2])

// The result of `action`, or nothing if it takes longer than `secs` and is cancelled. Where both would do, the
// `timeout` of `std/async` is taken.
pub @added fun timeout(secs : duration, action : () -> <async,ndet|e> a) : <async,ndet|e> maybe<a>
  firstof({ wait(secs); Nothing }, { Just(action()) })
