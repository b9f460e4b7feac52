// An exit finds its handler though a finalizer on the way is captured, and resumed under more nodes.
effect final ctl quit(code : int) : a
effect ctl stop() : ()
effect val other : string

fun main()
  val r = handle({
    val k = handle({ finally({ stop(); println("fin") }, { quit(7) }); "body" })
      return(x) fn() x
      raw ctl stop() fn() rcontext.resume(())()
    val s = finally({ println("outer fin") }, { finally({ println("inner fin") }, k) })
    s.count
  }) { final ctl quit(code) code }
  println(r)
