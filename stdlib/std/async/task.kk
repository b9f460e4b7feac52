// The `async` effect and its exceptions. Import `std/async`, which exports them.
module std/async/task

// This module has the tasks that suspend and wake, and the handler around `main`.
//
// Tasks form a tree. The root is `main`, and its handler runs the event loop. Each task group is a handler for the
// tasks in it, and suspends the task that it runs in when none of them can go on.

import std/core/undiv
import std/core/unsafe

// The computation may wait, while other tasks run. If `main` leaves it unhandled, the event loop handles it.
pub effect async
  fun @current() : @task
  // Lets other tasks run until this one is woken.
  ctl @suspend() : @signal
  fun @current-scope() : @scope
  // Ends this task without a result.
  final ctl @discontinue() : a

// The causes of the exceptions that `std/async` raises itself.
pub extend type exception-info
  // Every task waits, and nothing can wake any of them.
  ExnDeadlock
  // The awaited task ended without a result.
  ExnCancelled
  // The channel is closed, or the task group has ended.
  ExnClosed

// Why a suspended task goes on.
pub type @signal
  @Woken
  @Deadlocked

// Mutable state. It is no `var`, so a resumption does not restore it; and its use shows only as `async`.
pub type @cell :: V -> V

pub extern @new(value : a) : async @cell<a>
  prim "cell/new"

pub extern @get(cell : @cell<a>) : async a
  prim "cell/read"

pub extern @put(cell : @cell<a>, value : a) : async ()
  prim "cell/write"

pub type @task
  @Task
    // Where it goes when it wakes. The root has none.
    @queue : maybe<@run-queue>
    @watchers : @watchers
    @is-queued : @cell<bool>
    // It cannot be cancelled while this is above zero.
    @shields : @cell<int>
    // What its group knows of it. The type depends on the group's effect.
    @member : @cell<any>

pub type @run-queue
  @Run-queue
    @this-round : @cell<list<@task>>
    // In reverse order.
    @next-round : @cell<list<@task>>
    // The task that the group runs in, while that waits for the queue to fill.
    @owner : @cell<maybe<@task>>

// A cancellation scope of Koka's `std/async`, as one of its strands sees it.
pub type @scope
  @Scope
    @parent : maybe<@scope>
    @is-canceled : @cell<bool>
    // In reverse order.
    @strands : @cell<list<@task>>
    // How many of them came before this one.
    @place : int

// The task that waits for each ticket of the event loop.
pub alias @watchers = @cell<vector<@cell<maybe<@task>>>>

// Only makes the `any` of a new task, which its group replaces before it reads it. The root is in no group.
extern cast(x : a) : b
  prim "cast"

// Unchecked. `watcher` first makes the vector long enough, and no ticket is negative.
extern element(v : vector<a>, index : int) : a
  prim "vector/element"

extern turn(is-idle : bool) : async list<int>
  prim "events/turn"

extern release(ticket : int) : async ()
  prim "events/release"

extern watch-time(nanos : int) : async int
  prim "events/watch-time"

// It never returns, so its effect does not matter.
extern end-program() : e a
  prim "events/end-program"

pub fun @new-scope(parent : maybe<@scope>) : async @scope
  @Scope(parent, @new(False), @new(Nil), 0)

pub fun @new-task(queue : maybe<@run-queue>, watchers : @watchers) : async @task
  @Task(queue, watchers, @new(False), @new(0), @new(cast(())))

// Lets a task run again. If it is running now, its next suspension is only a pause.
pub fun @wake(task : @task) : async ()
  if !@get(task.@is-queued) then
    @put(task.@is-queued, True)
    match task.@queue
      Nothing -> ()
      Just(queue) ->
        @put(queue.@next-round, Cons(task, @get(queue.@next-round)))
        match @get(queue.@owner)
          Nothing     -> ()
          Just(owner) -> @wake(pretend-decreasing(owner))

pub fun @pause() : async ()
  @wake(@current())
  @suspend().ignore

// Suspends until another task wakes this one, which may never happen.
pub fun @block() : <async,exn> ()
  match @suspend()
    @Woken      -> ()
    @Deadlocked -> throw("deadlock: every task waits, and nothing can wake one", ExnDeadlock)

fun watcher(watchers : @watchers, ticket : int) : async @cell<maybe<@task>>
  val old = @get(watchers)
  if ticket >= old.length then
    @put(watchers, vector-init(2 * ticket + 1, fn(i) if i < old.length then element(old, i) else @new(Nothing)))
  element(@get(watchers), ticket)

// Suspends until a ticket fires, and runs `collect` before it gives the ticket back.
pub fun @wait-for(ticket : int, collect : () -> async a) : async a
  val task = @current()
  val slot = watcher(task.@watchers, ticket)
  @put(slot, Just(task))
  with finally
    @put(slot, Nothing)
    release(ticket)
  @suspend().ignore
  collect()

pub fun @sleep(nanos : int) : async ()
  @wait-for(watch-time(nanos), fn() ())

fun run-until-woken(root : @task) : async @signal
  val is-idle = !@get(root.@is-queued)
  val fired = turn(is-idle)
  fired.foreach fn(ticket)
    match @get(watcher(root.@watchers, ticket))
      Nothing    -> ()
      Just(task) -> @wake(task)
  if @get(root.@is-queued) then
    @put(root.@is-queued, False)
    @Woken
  elif fired.is-empty then @Deadlocked
  else run-until-woken(pretend-decreasing(root))

// Handles the effect around `main`.
pub fun @default-async(action : () -> <async|e> a) : e a
  // Each `unsafe-total` here runs cells and the event loop, which perform no operation and call no user's code.
  val root = unsafe-total(fn() @new-task(Nothing, @new(unit/vector())))
  val scope = unsafe-total(fn() @new-scope(Nothing))
  with handler
    fun @current() root
    fun @current-scope() scope
    final ctl @discontinue() end-program()
    fun @suspend() unsafe-total(fn() run-until-woken(root))
  action()
