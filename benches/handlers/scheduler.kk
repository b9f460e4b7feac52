// Green threads that pass a token around a ring of mailboxes, under a round-robin scheduler.
effect threads
  ctl pause() : ()
  ctl fork() : bool

rec type task
  Task(run : (queue) -> <div,st<global>> ())

rec type queue
  Queue(front : list<task>, back : list<task>)

fun push(q : queue, t : task) : queue
  Queue(q.front, Cons(t, q.back))

fun run-next(q : queue) : <div,st<global>> ()
  match q
    Queue(Cons(Task(run), front), back) -> run(Queue(front, back))
    Queue(Nil, Nil)                     -> ()
    Queue(Nil, back)                    -> run-next(Queue(back.reverse, Nil))

fun schedule(action : () -> <threads,div,st<global>> ()) : <div,st<global>> ()
  val start = handle(action)
    return(_) fn(q) run-next(q)
    ctl pause() fn(q) run-next(q.push(Task(fn(later) resume(())(later))))
    ctl fork() fn(q) resume(False)(q.push(Task(fn(later) resume(True)(later))))
  start(Queue(Nil, Nil))

fun relay(inbox : ref<global,int>, outbox : ref<global,int>, rounds : int) : <threads,div,st<global>> ()
  if rounds > 0 then
    outbox := (!inbox * 31 + rounds) % 1000003
    pause()
    relay(inbox, outbox, rounds - 1)

fun ring(first : ref<global,int>, inbox : ref<global,int>, count : int) : <threads,div,st<global>> ()
  val outbox = if count == 1 then first else ref(0)
  if fork() then relay(inbox, outbox, 50000)
  elif count > 1 then ring(first, outbox, count - 1)

fun main() : io ()
  val first = ref(1)
  schedule { ring(first, first, 200) }
  println(!first)
