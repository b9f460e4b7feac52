// The scheduler: a handler that runs a group of tasks until all have ended. Only for the library.
module std/async/group

import std/async/chain
import std/async/task
import std/core/undiv

type phase
  Open
  // Its tasks are cancelled, and it waits for their finalizers.
  Closing
  Ended

pub type @group<e :: E>
  @Group
    @tasks : @chain<@task>
    @ready : @run-queue
    @shared-watchers : @watchers
    @phase : @cell<phase>
    @running : @cell<maybe<@task>>
    @failure : @cell<maybe<exception>>

alias suspension<e :: E> = resume-context<@signal,<async,exn|e>,<async,exn|e>,()>

type progress<e :: E>
  Fresh(action : () -> <async,exn|e> ())
  Suspended(context : suspension<e>)
  Running
  Finished

type cancellation
  Unwanted
  Requested
  Begun

struct member<e :: E>
  progress : @cell<progress<e>>
  cancellation : @cell<cancellation>
  link : @link<@task>
  on-end : () -> async ()

extern cast(x : a) : b
  prim "cast"

// A task resumes once, so its `var`s need no restoring; and that would undo what other tasks wrote to them meanwhile.
extern forget-variables(context : resume-context<b,e,e0,r>) : async ()
  prim "control/forget-variables"

fun member-of(task : @task) : async member<e>
  // `@spawn` stored it. Only a task's own group, which knows `e`, runs what it holds.
  cast(@get(task.@member))

fun member-in(_group : @group<e>, task : @task) : async member<e>
  member-of(task)

fun must-stop(task : @task, member : member<e>) : async bool
  !@get(member.cancellation).is-unwanted && @get(task.@shields) == 0

// Makes a task stop where it next waits outside a shield.
pub fun @cancel(task : @task) : async ()
  val member : member<total> = member-of(task)
  if @get(member.cancellation).is-unwanted then @put(member.cancellation, Requested)
  if @get(member.progress).is-suspended && must-stop(task, member) then @wake(task)

fun shielding(task : @task, action : () -> <async|e> a) : <async|e> a
  @put(task.@shields, @get(task.@shields) + 1)
  with finally
    @put(task.@shields, @get(task.@shields) - 1)
  action()

pub fun @shield(action : () -> <async|e> a) : <async|e> a
  shielding(@current(), action)

fun begin-round(ready : @run-queue) : async ()
  @put(ready.@this-round, @get(ready.@this-round) ++ @get(ready.@next-round).reverse)
  @put(ready.@next-round, Nil)

// Cancels all tasks. They stop in this round, so that a result is used before any task outside the group can run.
pub fun @close(group : @group<e>) : async ()
  if @get(group.@phase).is-open then
    @put(group.@phase, Closing)
    @values(group.@tasks).foreach(@cancel)
    begin-round(group.@ready)

// Adds a task. `on-end` runs however it ends, also if it never starts.
pub fun @spawn(group : @group<e>, action : () -> <async,exn|e> (), on-end : () -> async ()) : <async,exn> @task
  val phase = @get(group.@phase)
  if phase.is-ended then throw("unable to spawn a task: its group has ended", ExnClosed)
  val cancellation = @new(if phase.is-closing then Requested else Unwanted)
  val task = @new-task(Just(group.@ready), group.@shared-watchers)
  // It is an `any` until `member-of` takes it out.
  @put(task.@member, cast(Member(@new(Fresh(action)), cancellation, @add(group.@tasks, task), on-end)))
  @wake(task)
  task

fun start(group : @group<e>, task : @task, action : () -> <async,exn|e> ()) : <async,exn|e> ()
  // The action's `async` goes to the handler below, and only a mask can tell that another lies beyond it.
  // An `override` would do without the cast, but cost each task a node.
  val under-handler : () -> <async,async,exn|e> () = cast(action)
  with handler
    fun @current() task
    fun @current-scope() @current-scope()
    final ctl @discontinue() ()
    raw ctl @suspend()
      val member = group.member-in(task)
      forget-variables(rcontext)
      // The types differ only in the effect without the handler, and nothing resumes it so.
      @put(member.progress, Suspended(cast(rcontext)))
      @put(group.@running, Nothing)
      if must-stop(task, member) then @wake(task)
  under-handler()

fun noting-failure(group : @group<e>, action : () -> <async,exn|e> ()) : <async,exn|e> ()
  with override
    final ctl throw-exn(raised)
      val callers = @callers
      if @get(group.@failure).is-nothing then @put(group.@failure, Just(@raised-at(raised, callers)))
      @close(group)
  action()

// Runs a suspended task's finalizers, each in a shield so that it can wait. If one raises an exception that the task
// catches, the task goes on until it next waits. It gets no second chance, or a loop could keep it alive.
fun stop(group : @group<e>, task : @task, context : suspension<e>) : <async,exn|e> ()
  val member = group.member-in(task)
  val is-first-try = @get(member.cancellation).is-requested
  @put(member.cancellation, Begun)
  fun run(finalizer : () -> <async,exn|e> ()) : <async,exn|e> ()
    // The two differ if the task waited in a clause, for an operation of a task in a group of its own.
    with shielding(task)
    with shielding(@current())
    if is-first-try then finalizer() else group.noting-failure(finalizer)
  @finalize-through(context, run, ())

// Removes the task that ran last, unless it suspended.
fun retire-running(group : @group<e>) : async ()
  match @get(group.@running)
    Nothing -> ()
    Just(task) ->
      val member = group.member-in(task)
      @put(group.@running, Nothing)
      @put(member.progress, Finished)
      @remove(group.@tasks, member.link)
      (member.on-end)()

fun step(group : @group<e>, task : @task, signal : @signal) : <async,exn|e> ()
  val member = group.member-in(task)
  val so-far = @get(member.progress)
  if !so-far.is-finished then
    @put(member.progress, Running)
    @put(group.@running, Just(task))
    match so-far
      Fresh(action) | !must-stop(task, member) -> start(group, task, action)
      Suspended(context) | must-stop(task, member) -> stop(group, task, context)
      Suspended(context) -> context.resume(signal)
      _ -> ()
    retire-running(group)

// Lets the tasks outside the group run, until one inside can.
fun wait-for-round(ready : @run-queue) : async @signal
  val owner = @current()
  if @get(ready.@next-round).is-empty then @put(ready.@owner, Just(owner)) else @wake(owner)
  val signal = @suspend()
  @put(ready.@owner, Nothing)
  begin-round(ready)
  signal

fun run-tasks(group : @group<e>) : <async,exn|e> ()
  match @oldest(group.@tasks)
    Nothing -> @put(group.@phase, Ended)
    Just(oldest) ->
      match @get(group.@ready.@this-round)
        Cons(task, later) ->
          @put(group.@ready.@this-round, later)
          @put(task.@is-queued, False)
          step(group, task, @Woken)
        Nil -> match wait-for-round(group.@ready)
          @Woken      -> ()
          @Deadlocked -> step(group, oldest, @Deadlocked)
      run-tasks(pretend-decreasing(group))

// The tasks share one handler for exceptions, which ends the loop.
fun run-past-failures(group : @group<e>) : <async,exn|e> ()
  group.noting-failure(fn() run-tasks(group))
  retire-running(group)
  if !@get(group.@phase).is-ended then run-past-failures(pretend-decreasing(group))

// Runs the tasks to their end, and raises the first exception of any. If an operation leaves the group, or the task
// that it runs in is cancelled, the rest are cancelled first.
fun run-to-end(group : @group<e>) : <async,exn|e> ()
  with finally
    if @get(group.@phase).is-ended then
      match @get(group.@failure)
        Nothing      -> ()
        Just(raised) -> throw-exn(raised)
    else
      @put(group.@ready.@owner, Nothing)
      retire-running(group)
      @close(group)
      run-to-end(pretend-decreasing(group))
  run-past-failures(group)

// Runs the tasks that `populate` spawns in a new group.
pub fun @run-group(populate : (@group<e>) -> <async,exn|e> ()) : <async,exn|e> ()
  val ready = @Run-queue(@new(Nil), @new(Nil), @new(Nothing))
  val group = @Group(@new-chain(), ready, @current().@watchers, @new(Open), @new(Nothing), @new(Nothing))
  populate(group)
  begin-round(ready)
  with initially fn(resumptions)
    if resumptions > 0 then throw("a handler outside a task group resumed one of its tasks more than once")
  run-to-end(group)
