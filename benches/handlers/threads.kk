// Ten thousand green threads, each with a `var` of its own, under a scheduler that keeps its queue in references.
effect threads
  ctl fork() : bool
  ctl pause() : ()
  final ctl quit() : a

alias heap = <div,st<global>>

fun spawn(body : () -> <threads|e> ()) : <threads|e> ()
  if fork() then
    body()
    quit()

fun schedule(first : () -> <threads|heap> ()) : heap ()
  val ready : ref<global,list<() -> heap ()>> = ref([])
  handle(first)
    ctl fork() ready := Cons({ resume(False) }, Cons({ resume(True) }, !ready))
    ctl pause() ready := Cons({ resume(()) }, !ready)
    final ctl quit() ()
  while { (!ready).is-cons }
    val round = (!ready).reverse
    ready := []
    round.foreach(fn(thread) thread())

fun main() : io ()
  val total = ref(0)
  schedule
    for(1, 10000) fn(i)
      spawn
        var mine := 0
        for(1, 300) fn(j)
          mine := mine + i * j % 7
          pause()
        total := !total + mine
  println(!total)
