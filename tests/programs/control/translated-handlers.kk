// Long-running.
// Random programs give the same trace with native handlers as with the example's handlers on coroutines.
module tests/programs/control/translated-handlers

import examples/effects-as-coroutines
import std/num/random

type program
  Number(n : int)
  Both(first : program, second : program)
  Perform(is-red : bool, argument : program)
  // The clause runs `before`, resumes unless it aborts, and runs `after`.
  Handle(is-red : bool, is-shallow : bool, aborts : bool, before : program, after : program, body : program)

effect ctl red(n : int) : int
effect ctl blue(n : int) : int

fun generate(depth : int) : <random,div> program
  val kind = if depth <= 0 then 0 else random-int() % 10
  if kind == 0 then Number(random-int() % 100)
  elif kind <= 3 then Both(generate(depth - 1), generate(depth - 1))
  elif kind <= 6 then Perform(random-bool(), generate(depth - 2))
  else Handle(random-bool(), random-bool(), random-int() % 8 == 0, generate(depth - 4), generate(depth - 4),
              generate(depth - 1))

alias trace = ref<global,list<int>>
alias natively = <red,blue,io>

fun note(trace : trace, n : int) : st<global> int
  trace := Cons(n, !trace)
  n % 1000003

fun clause(trace : trace, aborts : bool, n : int, before : () -> <st<global>|e> int, k : (int) -> <st<global>|e> int,
           after : () -> <st<global>|e> int) : <st<global>|e> int
  val input = trace.note(n + before())
  trace.note((if aborts then input else 3 * k(input)) + after())

// A shallow resumption has its label twice: this sends the first to the handlers outside.
fun pass-red(action : () -> <red|natively> int) : natively int
  handle(action) { fun red(n) red(n) }

fun pass-blue(action : () -> <blue|natively> int) : natively int
  handle(action) { fun blue(n) blue(n) }

fun native(trace : trace, p : program) : natively int
  match p
    Number(n)                 -> n
    Both(first, second)       -> trace.note(7 * native(trace, first) + native(trace, second))
    Perform(is-red, argument) -> if is-red then red(native(trace, argument)) else blue(native(trace, argument))
    Handle(is-red, is-shallow, aborts, before, after, body) ->
      fun answer(n : int, k : (int) -> natively int) : natively int
        clause(trace, aborts, n, { native(trace, before) }, k, { native(trace, after) })
      match (is-red, is-shallow)
        (True, False) -> handle({ native(trace, body) })
          return(x) x + 1
          ctl red(n) answer(n, resume)
        (False, False) -> handle({ native(trace, body) })
          return(x) x + 1
          ctl blue(n) answer(n, resume)
        (True, True) ->
          with shallow handler
            return(x) x + 1
            ctl red(n) answer(n, fn(x) pass-red { resume(x) })
          native(trace, body)
        (False, True) ->
          with shallow handler
            return(x) x + 1
            ctl blue(n) answer(n, fn(x) pass-blue { resume(x) })
          native(trace, body)

fun colour(is-red : bool) : string
  if is-red then "red" else "blue"

fun emulated(trace : trace, p : program) : translated int
  match p
    Number(n)                 -> n
    Both(first, second)       -> trace.note(7 * emulated(trace, first) + emulated(trace, second))
    Perform(is-red, argument) -> perform(colour(is-red), emulated(trace, argument))
    Handle(is-red, is-shallow, aborts, before, after, body) ->
      fun answer(n : int, k : (int) -> translated int) : translated int
        clause(trace, aborts, n, { emulated(trace, before) }, k, { emulated(trace, after) })
      handle-with(Clauses(Just(colour(is-red)), is-shallow, fn(x) x + 1, answer)) { emulated(trace, body) }

fun main()
  val programs = pseudo-random(2020) { list(1, 3000, fn(_) generate(9)) }
  var steps := 0
  val differing = programs.filter fn(body)
    val p = [True, False].foldl(body, fn(inner, is-red) Handle(is-red, False, False, Number(1), Number(2), inner))
    val (expected, found) = (ref([]), ref([]))
    val result = handle({ handle({ native(expected, p) }) { fun red(_) throw("red") } }) { fun blue(_) throw("blue") }
    steps := steps + (!expected).length
    result != run-translated { emulated(found, p) } || !expected != !found
  println("programs that differ: " ++ differing.length.show)
  println("steps compared: " ++ steps.show)
  println(try({ run-translated { perform("green", 0) }.show }, fn(raised) raised.message))
