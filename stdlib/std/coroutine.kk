// Stackful, asymmetric coroutines: computations that can pause at any call depth, and go back to their resumer.
module std/coroutine

import std/core/undiv

// The computation runs in a coroutine that takes values of type `i` and gives out values of type `o`.
pub effect yield<i,o>
  // Pauses the innermost coroutine and gives `value` to its resumer. Returns the input of the next `resume`.
  ctl yield(value : o) : i

// How a coroutine came back to its resumer.
pub type step<o,r>
  Yielded(value : o)
  Returned(result : r)

// Where a coroutine is in its life. One that waits for another coroutine or for an outer handler is `Running`.
pub type status
  Suspended
  Running
  Finished

type state<h :: H,i,o,r,e :: E>
  Fresh(start : (i) -> <exn,st<h>|e> step<o,r>)
  Paused(context : resume-context<i,<exn,st<h>|e>,<yield<i,o>,exn,st<h>|e>,step<o,r>>, last : step<o,r>)
  Active
  Ended

// A coroutine in heap `h` that takes `i`s, yields `o`s, returns an `r` and has the further effects `e`.
abstract struct coroutine<h :: H,i,o,r,e :: E>(state : ref<h,state<h,i,o,r,e>>)

// A coroutine whose body may do any input and output, and has no other effect.
pub alias io-coroutine<i,o,r> = coroutine<global,i,o,r,<div,ndet,console,net,fsys,ui>>

// Unlike `!`, it adds no `div`: a coroutine that resumes itself raises an exception.
extern read(cell : ref<h,a>) : read<h> a
  prim "cell/read"

// A suspended coroutine. The first `resume` calls `body` on its input.
pub fun create(body : (i) -> <yield<i,o>,exn,st<h>|e> r) : st<h> coroutine<h,i,o,r,e>
  val cell : ref<h,state<h,i,o,r,e>> = ref(Ended)
  fun start(input : i) : <exn,st<h>|e> step<o,r>
    with raw ctl yield(value)
      val step = Yielded(value)
      cell := Paused(rcontext, step)
      step
    with finally { cell := Ended }
    Returned(body(input))
  cell := Fresh(start)
  Coroutine(cell)

// Like `create`, with the effect fixed to `io`, so that the coroutine can be resumed under any handlers.
pub fun create-io(body : (i) -> <yield<i,o>,io> r) : st<global> io-coroutine<i,o,r>
  create(body)

// Runs a coroutine until it yields or returns. Raises an exception if it is running or finished.
pub fun resume(co : coroutine<h,i,o,r,e>, input : i) : <exn,st<h>|e> step<o,r>
  match read(co.state)
    Paused(context, _) ->
      co.state.set(Active)
      hnd/resume(context, input)
    Fresh(start) ->
      co.state.set(Active)
      start(input)
    Active -> throw("cannot resume a running coroutine")
    Ended  -> throw("cannot resume a finished coroutine")

// Finishes a coroutine early, and runs its pending finalizers. Raises an exception if it is running.
pub fun close(co : coroutine<h,i,o,r,e>) : <exn,st<h>|e> ()
  match read(co.state)
    Paused(context, last) ->
      co.state.set(Active)
      finalize(context, last)
      // A finalizer may have yielded.
      close(pretend-decreasing(co))
    Active -> throw("cannot close a running coroutine")
    _      -> co.state.set(Ended)

// Whether the coroutine is suspended, running or finished.
pub fun status(co : coroutine<h,i,o,r,e>) : read<h> status
  match read(co.state)
    Active -> Running
    Ended  -> Finished
    _      -> Suspended

// Whether the two are the same.
pub extern status/(==)(x : status, y : status) : bool
  prim "word/equal"

// The name of the constructor.
pub fun status/show(s : status) : string
  match s
    Suspended -> "Suspended"
    Running   -> "Running"
    Finished  -> "Finished"

// The step as `Yielded(1)` or `Returned(2)`.
pub fun step/show(s : step<o,r>, ?value/show : (o) -> e string, ?result/show : (r) -> e string) : e string
  match s
    Yielded(value)   -> "Yielded(" ++ ?value/show(value) ++ ")"
    Returned(result) -> "Returned(" ++ ?result/show(result) ++ ")"
