// Bounded queues between tasks.
module std/async/channel

pub import std/async/queue
import std/async/chain
import std/async/task
import std/core/undiv

// A channel that holds up to `capacity` values, which must be at least 1.
pub fun channel(capacity : int) : <async,exn> channel<a>
  if capacity < 1 then throw("the capacity of a channel must be at least 1, and is " ++ capacity.show, ExnRange)
  @new-channel(Just(capacity))

fun has-room(c : channel<a>) : async bool
  match c.@capacity
    Nothing        -> True
    Just(capacity) -> @get(c.@count) < capacity

// Adds a value, after waiting for room. Raises `ExnClosed` if the channel is closed before that.
pub fun send(c : channel<a>, x : a) : <async,exn> ()
  @wait-until(c.@senders, fn() c.has-room || @get(c.@is-closed))
  if @get(c.@is-closed) then throw("unable to send: the channel is closed", ExnClosed)
  @enqueue(c, x)

// Takes the oldest value, after waiting for one. Gives nothing once the channel is closed and empty.
pub fun receive(c : channel<a>) : <async,exn> maybe<a>
  @dequeue(c)

// Calls `action` on each value received, until the channel is closed and empty.
pub fun receive-each(c : channel<a>, action : (a) -> <async,exn|e> ()) : <async,exn|e> ()
  match c.receive
    Nothing -> ()
    Just(x) ->
      action(x)
      receive-each(pretend-decreasing(c), action)

// Refuses further values. Those already in the channel can still be received.
pub fun close(c : channel<a>) : async ()
  @put(c.@is-closed, True)
  @wake-first(c.@senders)
  @wake-first(c.@receivers)
