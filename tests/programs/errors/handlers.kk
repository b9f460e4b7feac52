effect state { fun get() : int; fun put(n : int) : () }
effect ctl flip() : bool
linear effect fun log(text : string) : ()
named scoped effect tally<s::S> { fun bump() : int }

fun unknown() handler { fun fetch() 1 }
fun foreign() handler { fun get() 1; fun put(n) (); ctl flip() 1 }
fun repeated() handler { ctl flip() 1; ctl flip() 2 }
fun arity() handler { fun get() 1; fun put() () }
fun no-operations() handler<div> { return(x) x }
fun several() mask<pure> { 1 }
fun linear-clause() handler { ctl log(text) resume(()) }
fun linear-body() handler { fun log(text) { flip(); () } }
fun shallow-state() shallow handler(s) { ctl flip() s }
fun shallow-fun() shallow handler { fun flip() True }
fun raw-state() handler(s) { raw ctl flip() s }
fun leak()
  with t <- named handler { fun bump() 1 }
  t
fun shallow-again() shallow handler { ctl flip() resume(True) }
