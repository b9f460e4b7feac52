// Long-running. Too big for the interpreter.
// A producer and a consumer take turns through shallow handlers, ten million times.
effect ctl send(n : int) : ()
effect ctl receive() : int

fun pipe(producer : () -> <send,div> int, consumer : () -> <receive,div> int) : div int
  with shallow handler
    ctl receive() feed(producer, resume)
  consumer()

fun feed(producer : () -> <send,div> int, consumer : (int) -> <receive,div> int) : div int
  with shallow handler
    ctl send(n) pipe({ resume(()) }, { consumer(n) })
  producer()

fun count-from(n : int) : <send,div> int
  send(n)
  count-from(n + 1)

fun add-up(steps : int, total : int) : <receive,div> int
  if steps == 0 then total else add-up(steps - 1, total + receive())

fun main()
  println(pipe({ count-from(1) }, { add-up(10000000, 0) }))
