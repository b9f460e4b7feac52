// Pure computations that may run on other cores. A program does what it would do if each task ran when it is first
// awaited, or when `get` needs it.
module std/os/task

// The result of a task.
abstract struct promise<a>(work : delayed<pure,a>)

// The runtime's module `tasks` explains these.
type handler-stack

extern current-stack() : e handler-stack
  prim "control/current-stack"

extern offer(work : () -> pure a) : int
  prim "task/offer"

extern claim(ticket : int) : bool
  prim "task/claim"

extern result-of(ticket : int) : maybe<a>
  prim "task/result"

extern wants-worker() : bool
  prim "task/wants-worker"

extern fork(stack : handler-stack) : bool
  prim "task/fork"

extern next-job() : (() -> pure any)
  prim "task/next-job"

extern hand-in(result : maybe<any>) : ()
  prim "task/hand-in"

// Starts a worker for each idle core.
fun share() : div ()
  if wants-worker() then
    if fork(current-stack()) then serve() else share()

// A task that raises an exception runs again when it is awaited, so that the exception has the handlers of that place.
noinline fun serve() : div ()
  hand-in(try(next-job()).maybe)
  serve()

noinline fun outcome(ticket : int, work : () -> pure a) : pure a
  val is-ours = claim(ticket)
  share()
  match (if is-ours then Nothing else result-of(ticket))
    Just(result) -> result
    Nothing      -> work()

// Makes a task of `work`.
pub noinline fun task(work : () -> pure a) : pure promise<a>
  // Inlined, its calls of the runtime would keep the caller from getting a fast version for small integers.
  val ticket = if has-lvars.read then 0 else offer(work)
  val result = delay({ outcome(ticket, work) })
  if has-lvars.read then untried.write(Cons({ result.force.ignore }, untried.read)) else share()
  Promise(result)

// The result of a task, or the exception that it raises.
pub fun await(p : promise<a>) : pure a
  p.work.force

// The results of tasks, in order.
pub fun list/await(ps : list<promise<a>>) : pure list<a>
  ps.map(fn(p : promise<a>) p.work.force)

// The results of computations, each run as a task.
pub fun parallel(xs : list<() -> pure a>) : pure list<a>
  list/await(xs.map(task))

// Has no effect: tasks use the cores that the process may run on.
pub @added fun task-set-default-concurrency(thread-count : int) : io ()
  ()

// A value that tasks share, and that only grows.
abstract struct lvar<a>(cell : ref<global,a>)

// The tasks that a `get` may have to run: whether any `lvar` has been made, whether a `get` is under way, the tasks not
// yet tried, and those that have failed. The lists have the latest first.
val has-lvars : ref<global,bool> = new-cell(False)
val is-getting : ref<global,bool> = new-cell(False)
val untried : ref<global,list<() -> pure ()>> = new-cell(Nil)
val stalled : ref<global,list<() -> pure ()>> = new-cell(Nil)

// These hide the effects on the heap, as Koka's types do. `get` can only tell that an `lvar` has grown far enough.
// The linker knows that `lvar` makes state, and refuses to use one at two types.
extern new-cell(x : a) : ref<global,a>
  prim "cell/new"

extern read(cell : ref<global,a>) : a
  prim "cell/read"

extern write(cell : ref<global,a>, x : a) : ()
  prim "cell/write"

// A shared value that starts as `init`.
pub @added fun lvar(init : a) : pure lvar<a>
  has-lvars.write(True)
  Lvar(new-cell(init))

// Combines `x` into a shared value. Doing that again must change nothing, as with `max`.
pub @added fun put(lvar : lvar<a>, x : a, monotonic-combine : (a, a) -> a) : pure ()
  lvar.cell.write(monotonic-combine(x, lvar.cell.read))

// A shared value, once `is-gte(value, bot)` holds. It runs other tasks until then. If none is left, it raises an
// exception where Koka would wait. A task that has failed so starts anew when it is next needed.
pub @added fun get(lvar : lvar<a>, bot : a, is-gte : (a, a) -> bool) : pure a
  val is-nested = is-getting.read
  if !is-nested then
    untried.write(stalled.read ++ untried.read)
    stalled.write(Nil)
  is-getting.write(True)
  run-until({ is-gte(lvar.cell.read, bot) })
  is-getting.write(is-nested)
  if is-gte(lvar.cell.read, bot) then lvar.cell.read
  else throw("no task can bring the lvar to the value that is awaited")

fun run-until(is-done : () -> bool) : div ()
  match untried.read
    Cons(work, others) | !is-done() ->
      untried.write(others)
      if try(work).maybe.is-nothing then stalled.write(Cons(work, stalled.read))
      run-until(is-done)
    _ -> ()
