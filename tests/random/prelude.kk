// What every generated program imports. To run one by hand, pass `-i tests/random`.
module prelude

import std/num/float64
import std/num/int64

pub effect ctl ask(x : int) : int
pub effect ctl pick() : bool
pub effect final ctl stop(x : int) : a
pub effect ctl same(x : a) : a
pub effect val level : int
pub effect cell { ctl get() : int; ctl put(x : int) : () }
pub named effect counter { ctl bump(x : int) : int }

pub struct task<e>(perform : (int) -> e int)
pub type step<e> { Done(result : int); More(request : int, next : (int) -> e step<e>) }

pub fun say(x : int) : console int { println(x); x }
pub fun wrapped(x : int, y : int) : int { (x.int64 * 3.int64 + y.int64).int }
pub fun scaled(x : int) : int { ((x % 1000).float64 * 1.5).int }
pub fun same-float() : same int { same(1.5).int }
pub noinline fun twice(f : (int) -> e int, x : int) : e int { f(f(x)) }
pub noinline fun run-task(t : task<e>, x : int) : e int { (t.perform)(x) }

pub fun drive(s : step<<div|e>>, again : bool) : <div|e> int
  match s
    Done(r) -> r
    More(x, next) -> drive(next(x + 1), False) + (if again then drive(next(x + 2), False) else 0)
