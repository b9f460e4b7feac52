// Mutable lists from which any element can leave in constant time, and waiting lines. Only for the library.
module std/async/chain

import std/async/task
import std/core/undiv

abstract type @link<a>
  @Link(value : a, previous : @cell<maybe<@link<a>>>, next : @cell<maybe<@link<a>>>)

abstract type @chain<a>
  @Chain(first : @cell<maybe<@link<a>>>, last : @cell<maybe<@link<a>>>)

pub fun @new-chain() : async @chain<a>
  @Chain(@new(Nothing), @new(Nothing))

// What points forward from a place in the chain.
fun after(chain : @chain<a>, place : maybe<@link<a>>) : @cell<maybe<@link<a>>>
  match place
    Nothing    -> chain.first
    Just(link) -> link.next

// What points back from a place in the chain.
fun before(chain : @chain<a>, place : maybe<@link<a>>) : @cell<maybe<@link<a>>>
  match place
    Nothing    -> chain.last
    Just(link) -> link.previous

pub fun @add(chain : @chain<a>, value : a) : async @link<a>
  val link = @Link(value, @new(@get(chain.last)), @new(Nothing))
  val added = Just(link)
  @put(chain.after(@get(chain.last)), added)
  @put(chain.last, added)
  link

// At most once for each link.
pub fun @remove(chain : @chain<a>, link : @link<a>) : async ()
  @put(chain.after(@get(link.previous)), @get(link.next))
  @put(chain.before(@get(link.next)), @get(link.previous))
  @put(link.previous, Nothing)
  @put(link.next, Nothing)

pub fun @oldest(chain : @chain<a>) : async maybe<a>
  match @get(chain.first)
    Nothing    -> Nothing
    Just(link) -> Just(link.value)

fun values-from(place : maybe<@link<a>>) : async list<a>
  match place
    Nothing    -> Nil
    Just(link) -> Cons(link.value, values-from(pretend-decreasing(@get(link.next))))

pub fun @values(chain : @chain<a>) : async list<a>
  values-from(@get(chain.first))

// Tasks that are served in the order in which they came.
pub alias @line = @chain<@task>

pub fun @wake-first(line : @line) : async ()
  match @oldest(line)
    Nothing    -> ()
    Just(task) -> @wake(task)

fun wait-at(link : @link<@task>, is-ready : () -> async bool) : <async,exn> ()
  if @get(link.previous).is-just || !is-ready() then
    @block()
    wait-at(pretend-decreasing(link), is-ready)

// Runs `action` once the tasks before this one have left the line and `is-ready` holds. Whoever makes it hold must call
// `@wake-first`. A waiting task is handed nothing, so nothing is lost when it is cancelled.
pub fun @in-turn(line : @line, is-ready : () -> async bool, action : () -> <async,exn> a) : <async,exn> a
  val link = @add(line, @current())
  with finally
    val was-first = @get(link.previous).is-nothing
    @remove(line, link)
    if was-first && is-ready() then @wake-first(line)
  wait-at(link, is-ready)
  action()

// Runs `action` while no other task runs one for this line.
pub fun @exclusively(line : @line, action : () -> <async,exn> a) : <async,exn> a
  @in-turn(line, fn() True, action)

// Waits in line until `is-ready` holds.
pub fun @wait-until(line : @line, is-ready : () -> async bool) : <async,exn> ()
  if @get(line.first).is-just || !is-ready() then @in-turn(line, is-ready, fn() ())
