import std/async
import std/num/random
import support

effect fun log(text : string) : ()
effect ctl emit(x : int) : ()
effect final ctl quit(code : int) : a
effect ctl flip() : bool
effect val name : string

fun count-to(n)
  var own := 0
  repeat(n)
    own := own + 1
    pause()
  own

fun outer-function()
  var lines := []
  with fun log(text) lines := Cons(text, lines)
  together({ log("a1"); pause(); log("a2") }, { log("b1"); pause(); log("b2") })
  lines.reverse.show

fun outer-generator()
  with handler
    return(_) []
    ctl emit(x)
      sleep(zero)
      Cons(x, resume(()))
  together({ emit(1); pause(); emit(3) }, { emit(2); sleep(1.milli-seconds); emit(4) })

fun outer-exit()
  with final ctl quit(code) code
  together({ finally({ pause(); println("finalize sibling") }, forever) }, { noting("quitter") { pause(); quit(7) } })
  0

fun outer-drop()
  with ctl emit(x) x
  together({ noting("sibling", forever) }, { noting("emitter") { emit(8) } })
  0

fun all-results(action)
  with handler
    return(x) [x]
    ctl flip() resume(True) ++ resume(False)
  action()

fun waiting-clause()
  with fun log(text)
    sleep(1.milli-seconds)
    print(text ++ " ")
  together({ log("a1"); pause(); log("a2") }, { log("b1") })
  "done"

fun main()
  attempt("outer function", outer-function)
  attempt("outer generator") { outer-generator().show }
  attempt("outer exit") { outer-exit().show }
  attempt("outer clause that does not resume") { outer-drop().show }
  attempt("waiting clause") { together(waiting-clause, pause).fst }
  attempt("cancelled in a clause") { race(waiting-clause, { "winner" }) }
  attempt("cancelled in a clause, with finalizers that wait")
    fun loser()
      with fun log(_) forever()
      fun slow(name, action) finally({ sleep(zero); println("finalize " ++ name) }, action)
      together({ slow("sibling", forever) }, { slow("logger") { log("") } })
      "loser"
    race(loser, { "winner" })
  attempt("own handlers")
    together(["a", "b"].map fn(own) fn() { with val name = own; pause(); name }).show
  attempt("own variables") { together({ count-to(3) }, { count-to(5) }).show }
  attempt("shared variable")
    var shared := 0
    fun add() repeat(10)
      shared := shared + 1
      pause()
    together([add, { together(add, add).ignore }, { timeout(1.hours, add).ignore }])
    shared.show
  attempt("variable of a task, shared by its tasks")
    fun tally()
      var shared := 0
      task-group fn(tasks)
        for(1, 4) fn(i) tasks.spawn { repeat(i, pause); shared := shared + i }.ignore
      shared
    together(tally, tally).show
  attempt("variable of a group's body")
    with tasks <- task-group
    var shared := 0
    val adders = list(1, 4).map fn(i) tasks.spawn { repeat(i) { pause(); shared := shared + 1 } }
    adders.foreach(fn(adder) { adder.await; shared := shared + 100 })
    shared.show
  attempt("written by a finalizer")
    var seen := "no"
    timeout(zero) { finally({ seen := "yes" }, forever) }
    seen
  attempt("many resumptions in a task")
    together({ all-results { val x = flip(); sleep(zero); together({ x }, pause).fst } }, { count-to(2) }).show
  attempt("many resumptions of a group") { all-results { together(flip, pause).fst }.show }
  attempt("mask")
    catch({ together({ mask<exn> { throw("masked") } }, pause).fst }, fn(_) "wrong handler")
  attempt("other default handlers") { together({ random-int() < 2147483648 }, pause).fst.show }
