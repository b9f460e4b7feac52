import std/async
import support

fun main()
  attempt("waits for all")
    with tasks <- task-group
    for(1, 3) fn(i)
      tasks.spawn { repeat(4 - i, pause); println(i) }.ignore
    println("body ends")
    "done"
  attempt("await")
    with tasks <- task-group
    val slow = tasks.spawn
      pause()
      pause()
      20
    val other = tasks.spawn { slow.await + 1 }
    (slow.await + other.await + slow.await).show
  attempt("tasks spawn tasks")
    with tasks <- task-group
    tasks.spawn { tasks.spawn { pause(); "grandchild" } }.await.await
  attempt("cancel one")
    with tasks <- task-group
    val sleeper = tasks.spawn { noting("sleeper", forever) }
    val sibling = tasks.spawn
      repeat(4, pause)
      "sibling"
    val unborn = tasks.spawn { println("not reached") }
    unborn.cancel
    pause()
    sleeper.cancel
    sleeper.cancel
    match try({ sleeper.await })
      Error(Exception(message, ExnCancelled)) -> println(message)
      _ -> println("wrong")
    sibling.await
    sibling.cancel
    sibling.await
  attempt("a task fails")
    with tasks <- task-group
    tasks.spawn { noting("sibling", forever) }
    val failing = tasks.spawn
      pause()
      throw("task failed")
    noting("body") { failing.await }
  attempt("the body fails")
    with tasks <- task-group
    tasks.spawn { finally({ tasks.spawn { println("not reached") }; println("finalize task") }, forever) }
    pause()
    throw("body failed")
  attempt("ended group")
    val tasks : task-group<console> = ended-group()
    tasks.spawn { "late" }.await

fun ended-group() : <async,exn,console> task-group<console>
  task-group(fn(tasks) tasks)
