// What every generated program imports. To run one by hand, pass `-i tests/random`.
module prelude

import std/num/float64
import std/num/int32
import std/num/int64

pub effect ctl ask(x : int) : int
pub effect ctl pick() : bool
pub effect final ctl stop(x : int) : a
pub effect ctl same(x : a) : a
pub effect ctl weigh(x : float64, n : int64, m : (int, float64)) : float64
pub effect val level : int
pub effect cell
  ctl get() : int
  ctl put(x : int) : ()

pub named effect counter
  ctl bump(x : int) : int

pub named scoped effect tally<s :: S>
  ctl mark(x : int) : int

pub struct task<e>(perform : (int) -> e int)
pub type step<e>
  Done(result : int)
  More(request : int, next : (int) -> e step<e>)

pub fun say(x : int) : console int
  println(x)
  x

pub fun wrapped(x : int, y : int) : int
  (x.int64 * 3.int64 + y.int64).int

pub fun scaled(x : int) : int
  ((x % 1000).float64 * 1.5).int

pub fun add-floats(x : float64, y : float64) : float64
  x + y

pub noinline fun twice(f : (int) -> e int, x : int) : e int
  f(f(x))

pub noinline fun run-task(t : task<e>, x : int) : e int
  (t.perform)(x)

pub fun drive(s : step<<div|e>>, again : bool) : <div|e> int
  match s
    Done(r)       -> r
    More(x, next) -> drive(next(x + 1), False) + (if again then drive(next(x + 2), False) else 0)

pub value struct sample(weight : float64, count : int64, tag : int)
pub type hidden
  Hidden<a>(content : a, reveal : (a) -> int)

pub fun to-float(x : int) : float64
  (x % 1000).float64 * 0.5

pub fun of-float(x : float64) : int
  (x * 2.0).int

// Too large for a word of its own.
pub fun to-huge(x : int) : float64
  (x % 1000).float64 * 1.0e200

pub fun of-huge(x : float64) : int
  (x / 1.0e200).int

pub fun to-long(x : int) : int64
  x.int64

pub fun of-long(x : int64) : int
  x.int

pub fun to-short(x : int) : int32
  x.int32

pub fun of-short(x : int32) : int
  x.int

pub fun to-text(x : int) : string
  x.show

pub fun of-text(x : string) : int
  x.parse-int.default(0)

pub fun to-pair(x : int) : (int, float64)
  (x, x.to-float)

pub fun of-pair(x : (int, float64)) : int
  x.fst + x.snd.of-float % 2

pub fun to-sample(x : int) : sample
  Sample(x.to-huge, x.int64, x % 5)

pub fun of-sample(x : sample) : int
  x.weight.of-huge + x.count.int - x.tag

pub fun to-option(x : int) : maybe<int>
  if x == 0 then Nothing else Just(x)

pub fun of-option(x : maybe<int>) : int
  match x
    Just(n) -> n
    Nothing -> 0

pub fun to-either(x : int) : either<float64,int>
  if x < 3 then Left(x.to-float) else Right(x)

pub fun of-either(x : either<float64,int>) : int
  match x
    Left(y)  -> y.of-float
    Right(n) -> n

pub fun to-row(x : int) : vector<int>
  vector(2, x)

pub fun of-row(x : vector<int>) : int
  x.at(1).default(0)

pub fun to-truth(x : int) : bool
  x > 2

pub fun of-truth(x : bool) : int
  if x then 3 else 1

pub fun to-letter(x : int) : char
  (x % 1000).char

pub fun of-letter(x : char) : int
  x.int

pub fun to-hidden(x : int) : hidden
  if x < 3 then Hidden(x.to-float, of-float) else Hidden(x.int64, of-long)

pub fun of-hidden(x : hidden) : int
  match x { Hidden(content, reveal) -> reveal(content) }

pub fun to-context(x : int) : ctx<list<int>>
  (ctx Cons(x, _)) ++ (ctx Cons(0, _))

pub fun of-context(x : ctx<list<int>>) : int
  (x ++. []).sum

pub type countdown
  Zero(total : int)
  lazy Count(total : int, left : int) -> if left == 0 then Zero(total) else Count(total + 1, left - 1)

pub fun to-lazy(x : int) : countdown
  Count(x - 2, 2)

pub fun of-lazy(x : countdown) : div int
  match x { Zero(n) -> n }

pub fun to-delayed(x : int) : delayed<total,int>
  delay(fn() x)

pub fun of-delayed(x : delayed<total,int>) : int
  x.force
