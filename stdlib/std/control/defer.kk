// Clean-up that is registered anywhere within a scope, and runs at its end.
module std/control/defer

// The computation registers tasks with effect `e`.
pub effect defer<e :: E>
  // Registers a task with the innermost `deferring`.
  fun defer(task : () -> e ()) : ()

fun run-all(tasks : list<() -> e ()>) : e ()
  match tasks
    Cons(task, earlier) -> finally({ run-all(earlier) }, task)
    Nil                 -> ()

// Runs `action` and then all its tasks, last first, also if `action` or a task raises an exception.
pub fun deferring(action : () -> <defer<e>|e> a) : e a
  var tasks : list<() -> e ()> := Nil
  with finally { run-all(tasks) }
  with fun defer(task) tasks := Cons(task, tasks)
  action()
