// What the compiler builds lazy constructors on. It has nothing for a program to call.
module std/core/lazy

// A value that a lazy constructor made is a *suspension*: a hidden constructor around a `@thunk`. Each function here
// is given `thunk-of`, which finds the thunk of a suspension, and `run`, which evaluates the body of a constructor.

import std/core/types
import std/core/undiv

// The place where a suspension remembers how far it has been evaluated.
abstract type @thunk<a>
  Thunk(state : ref<global,state<a>>)

type state<a>
  // A lazy constructor with its fields.
  Pending(constructor : a)
  // A constructor that is not lazy.
  Done(value : a)
  // Another thunk has taken over the evaluation.
  Moved(to : @thunk<a>)

// These hide the effects on the heap. The body of a lazy constructor has no effect but `div`, so remembering its
// result changes no answer. If it returns twice, through a named handler, either result has the right type.
extern new-state(x : a) : ref<global,a>
  prim "cell/new"

extern read-state(cell : ref<global,a>) : a
  prim "cell/read"

extern write-state(cell : ref<global,a>, x : a) : ()
  prim "cell/write"

extern is-same(x : ref<global,a>, y : ref<global,a>) : bool
  prim "word/equal"

pub fun @suspend(constructor : a) : @thunk<a>
  Thunk(new-state(Pending(constructor)))

// The thunk that stands for this one and has not moved.
fun home(thunk : @thunk<a>) : @thunk<a>
  match read-state(thunk.state)
    Moved(next) ->
      val last = home(pretend-decreasing(next))
      if not(is-same(next.state, last.state)) then write-state(thunk.state, Moved(last))
      last
    _ -> thunk

// Records what a body gave. If that is pending too, this thunk takes it over, so a long run of lazy results leaves no
// chain behind.
fun record(thunk : @thunk<a>, result : a, thunk-of : (a) -> maybe<@thunk<a>>) : ()
  val own = home(thunk)
  match thunk-of(result)
    Nothing -> write-state(own.state, Done(result))
    Just(inner) ->
      val other = home(inner)
      val current = read-state(other.state)
      write-state(own.state, current)
      if current.is-pending && not(is-same(own.state, other.state)) then write-state(other.state, Moved(own))

// The outermost constructor as it now is, lazy or not.
pub fun @peek(x : a, thunk-of : (a) -> maybe<@thunk<a>>) : a
  match thunk-of(x)
    Nothing -> x
    Just(thunk) -> match read-state(home(thunk).state)
      Pending(constructor) -> constructor
      Done(value)          -> value
      Moved(_)             -> x

// Evaluates at most one body.
pub fun @step(x : a, thunk-of : (a) -> maybe<@thunk<a>>, run : (a) -> div a) : div a
  match thunk-of(x)
    Nothing -> x
    Just(thunk) ->
      match read-state(home(thunk).state)
        Pending(constructor) -> record(thunk, run(constructor), thunk-of)
        _                    -> ()
      x

// Evaluates bodies until the outermost constructor is not lazy.
pub fun @force(x : a, thunk-of : (a) -> maybe<@thunk<a>>, run : (a) -> div a) : div a
  fun evaluate(thunk : @thunk<a>) : div a
    match read-state(thunk.state)
      Done(value) -> value
      Pending(constructor) ->
        record(thunk, run(constructor), thunk-of)
        evaluate(thunk)
      Moved(_) -> evaluate(home(thunk))
  match thunk-of(x)
    Nothing     -> x
    Just(thunk) -> evaluate(thunk)
