// One-shot handlers built on coroutines alone, after figures 3 (deep) and 10 (shallow) of "One-shot Algebraic Effects
// as Coroutines" (Kawahara and Kameyama, 2020). To perform is to yield, and to handle is to resume.
import std/coroutine

pub alias translated = <yield<int,request>,io>

// What a coroutine yields: its own operation, or one that a handler within it passes on with the way to continue.
pub div type request
  Eff(label : string, argument : int)
  Resend(label : string, argument : int, continue : (int) -> translated int)

alias thread = io-coroutine<int,request,int>

pub struct clauses(
  handled : maybe<string>,
  is-shallow : bool,
  on-return : (int) -> translated int,
  on-operation : (int, (int) -> translated int) -> translated int
)

pub fun perform(label : string, argument : int) : translated int
  yield(Eff(label, argument))

pub fun handle-with(h : clauses, action : () -> translated int) : translated int
  continue-under(h, create-io(fn(_) action()), [], 0)

// The paper's `continue` and `handle`. Its `rehandle` chains return clauses; here `waiting` is that chain, so that a
// shallow resumption can keep the chain and drop the handler.
fun continue-under(h : clauses, co : thread, waiting : list<thread>, input : int) : translated int
  match (co.resume(input), waiting)
    (Returned(result), Nil)                -> (h.on-return)(result)
    (Returned(result), Cons(next, others)) -> continue-under(h, next, others, result)
    (Yielded(request), _) ->
      fun resumption(under : clauses)
        fn(answer) match request
          Eff                 -> continue-under(under, co, waiting, answer)
          Resend(_, _, inner) -> continue-under(under, create-io(inner), Cons(co, waiting), answer)
      if h.handled != Just(request.label) then yield(Resend(request.label, request.argument, resumption(h)))
      elif h.is-shallow then (h.on-operation)(request.argument, resumption(h(handled = Nothing, on-return = id)))
      else (h.on-operation)(request.argument, resumption(h))

pub fun run-translated(action : () -> translated int) : io int
  match create-io(fn(_) action()).resume(0)
    Returned(result) -> result
    Yielded(request) -> throw("unhandled operation: " ++ request.label)

// The same program with native handlers, to compare.
effect ctl double(n : int) : int
effect ctl invert(n : int) : int

fun native() : int
  with ctl double(n) resume(2 * n) + 1000
  with ctl invert(n) resume(0 - n)
  val once = shallow handler
    ctl invert(n) handle({ resume(n) }) { fun invert(m) invert(m) }
  once { invert(1) + double(10) + invert(300) }

fun on-coroutines() : translated int
  with handle-with(Clauses(Just("double"), False, id, fn(n, k) k(2 * n) + 1000))
  with handle-with(Clauses(Just("invert"), False, id, fn(n, k) k(0 - n)))
  with handle-with(Clauses(Just("invert"), True, id, fn(n, k) k(n)))
  perform("invert", 1) + perform("double", 10) + perform("invert", 300)

fun main()
  println("native: " ++ native().show)
  println("on coroutines: " ++ run-translated(on-coroutines).show)
