// The finalizer would make `finalize` give a string in place of a list.
effect ctl ask(n : int) : int
fun main()
  val text = (shallow handler {
    return(x : list<int>) "r"
    raw ctl ask(n)
      if n == 1 then "second" else
        val c = rcontext
        val r : list<int> = handle({ c.finalize([1]) }) { ctl ask(m) resume(m) }
        r.show
  })(fn() { finally({ ask(1); () }, { [ask(0)] }) })
  println(text)
