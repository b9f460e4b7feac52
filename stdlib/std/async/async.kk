// Koka's functions for waiting, callbacks and cancellation. `std/async` exports them.
//
// A *strand* is `main`, or one of the actions of an interleaving. The strands of one interleaving share a *scope*.
module std/async/async

pub import std/async/task
import std/async/chain
import std/async/group
import std/async/internal
import std/core/undiv
import std/time/duration

// Waits for at least `secs`, while other strands run.
pub @added fun duration/wait(secs : duration = duration0) : async ()
  if secs.is-pos then @sleep(secs.nano-seconds) else @pause()

// Waits for at least `secs` seconds, while other strands run.
pub @added fun float/wait(secs : float64) : async ()
  duration/wait(float64/duration(secs))

// Lets the other strands that are ready run first.
pub @added fun yield() : async ()
  @pause()

// Runs an action on the global heap in a function whose only effect is `async`.
pub @added fun async-st(action : () -> st<global> a) : async a
  async-ioc(fn() action())

// Handles `async` with the event loop, and returns when the action has ended or discontinued.
pub @added fun async(action : () -> <async,ioc> ()) : ioc ()
  @default-async(fn() unsafe-uncancel(action).ignore)

// Calls `setup` with a function `resume`, and waits until that has been called. Only its first call counts.
// `setup` gives a failure, or a function to call if the wait is cancelled. `label` is not used.
pub @added fun setup/await-error1(label : string,
    setup : (evloop : event-loop, resume : (error<a>) -> ioc ()) -> ioc error<dispose-fn>) : async error<a>
  val (outcome, line) = (@new(Nothing), @new-chain())
  fun settle(first : error<a>) : async ()
    if @get(outcome).is-nothing then @put(outcome, Just(first))
    @wake-first(line)
  match async-ioc(fn() setup(@event-loop(), fn(given) @outside-tasks(fn() settle(given))))
    Error(failure) -> Error(failure)
    Ok(dispose) ->
      with finally
        if @get(outcome).is-nothing then async-ioc(dispose)
      @or-discontinue(fn() @wait-until(line, fn() @get(outcome).is-just))
      @outcome-of(@get(outcome))

// The same for a callback that cannot fail.
pub @added fun setup/await-error(label : string,
    setup : (evloop : event-loop, resume : (a) -> ioc ()) -> ioc error<dispose-fn>) : async error<a>
  await-error1(label, fn(evloop, resume) setup(evloop, fn(x) resume(Ok(x))))

// Like `await-error1`, but raises a failure.
pub @added fun setup/await(label : string = "",
                           setup : (evloop : event-loop,
                                    resume : (error<a>) -> ioc ()) -> ioc error<dispose-fn>) : <async,exn> a
  await-error1(label, setup).untry

// Waits for a callback with one argument. Raises a failure of `setup`.
pub @added fun await1(label : string = "", setup : (resume : (a) -> ioc ()) -> ioc error<dispose-fn>) : <async,exn> a
  await-error(label, fn(_, resume) setup(resume)).untry

// Waits for a callback without arguments. Raises a failure of `setup`.
pub @added fun await0(label : string = "", setup : (resume : () -> ioc ()) -> ioc error<dispose-fn>) : <async,exn> ()
  await1(label, fn(resume) setup(fn() resume(())))

// Waits for a callback whose `setup` cannot fail.
pub @added fun await-noexn(label : string = "",
                           setup : (evloop : event-loop, resume : (a) -> ioc ()) -> ioc dispose-fn) : async a
  @outcome-of(await-error(label, fn(evloop, resume) Ok(setup(evloop, resume))).maybe)

// Waits for a callback whose `setup` cannot fail, and leaves nothing to undo.
pub @added fun await1-noexn(label : string = "", setup : (resume : (a) -> ioc ()) -> ioc ()) : async a
  await-noexn(label) fn(_, resume)
    setup(resume)
    (fn() ())

// Runs an action that does not wait, and raises its failure.
pub @added fun do-sync(action : (evloop : event-loop) -> ioc error<()>, label : string = "") : <async,exn> ()
  async-ioc(fn() action(@event-loop())).untry

// Stops this strand, and runs its finalizers. In `main`, that ends the program.
pub @added fun discontinue() : async a
  @discontinue()

// Runs an action, and gives nothing if it discontinues.
pub @added fun unsafe-uncancel(action : () -> <async|e> a) : <async|e> maybe<a>
  @within(@current-scope(), action)

// Cancels the other strands of the innermost scope. This one goes on.
pub @added fun cancel-outstanding() : async ()
  val scope = @current-scope()
  @put(scope.@is-canceled, True)
  @get(scope.@strands).reverse.foreach-indexed(fn(place, task) if place != scope.@place then @cancel(task))

fun has-canceled(scope : maybe<@scope>) : async bool
  match scope
    Nothing     -> False
    Just(inner) -> @get(inner.@is-canceled) || has-canceled(pretend-decreasing(inner.@parent))

// Whether the innermost scope, or one around it, has been cancelled.
pub @added fun is-canceled() : async bool
  has-canceled(Just(@current-scope()))

// Runs an action in a scope of its own.
pub @added fun cancelation-scope(action : () -> <async|e> a) : <async|e> a
  @outcome-of(@within(@new-scope(Just(@current-scope())), action))

// Runs an action in the scope around the innermost one. No cancellation stops it.
pub @added fun in-parent-scope(action : () -> <async|e> a) : <async|e> a
  val scope = @current-scope()
  @outcome-of(@shield(fn() @within(scope.@parent.default(scope), action)))
