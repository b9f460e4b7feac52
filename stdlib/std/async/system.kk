// Waiting for the system's primitives. Only for the library.
module std/async/system

import std/async/task
import std/core/undiv
import std/os/failure

// A result, or an error number and a message.
pub alias @outcome<a> = either<(int, string),a>

extern take-answer(ticket : int, purpose : string) : async @outcome<string>
  prim "events/take-answer"

extern take-bytes(ticket : int, purpose : string) : async @outcome<bytes>
  prim "events/take-answer"

// Tries an operation until it gives a result, and between tries waits for a ticket from `watch`.
pub fun @retry(attempt : () -> async @outcome<maybe<a>>, watch : () -> <async,exn> int) : <async,exn> a
  fun go-on(last : @outcome<maybe<a>>) : <async,exn> a
    match @or-throw(last)
      Just(x) -> x
      Nothing ->
        @wait-for(watch(), fn() ())
        go-on(pretend-decreasing(attempt()))
  go-on(attempt())

// Waits for a worker thread's job. `purpose` completes the words "unable to".
pub fun @answer(job : @outcome<int>, purpose : string) : <async,exn> string
  val ticket = @or-throw(job)
  @or-throw(@wait-for(ticket, fn() take-answer(ticket, purpose)))

// The same for a job whose answer need not be UTF-8.
pub fun @bytes-answer(job : @outcome<int>, purpose : string) : <async,exn> bytes
  val ticket = @or-throw(job)
  @or-throw(@wait-for(ticket, fn() take-bytes(ticket, purpose)))
