module warnings

import sealed
import spare
import std/data/set
import _kept = std/data/queue
import std/num/float64

type colour { Red; Green }
type tree { Leaf; Node(left : tree, right : tree) }

pub fun misspelled(c : colour) : int
  match c
    red -> 1
    Green -> 2

pub fun covered(m : maybe<bool>) : int
  match m
    Just(_) -> 1
    Just(True) -> 2
    _ -> 3
    Nothing -> 4

pub fun locals(xs : list<int>, spare-parameter : label) : float64
  val unused = 1
  val (first, _second) = (1, 2)
  var count := 0
  var _quiet := 0
  fun loop(n : int) : div int
    loop(n)
  match xs
    Cons(x, rest) -> x.float64
    Nil -> first.float64

pub fun dropped(xs : list<int>, f : (int) -> e int) : <console|e> ()
  xs.reverse
  xs.map(fn(x) x + 1)
  xs.length == 3
  xs.map(fn(x) { println(x); x })
  xs.map(fn(x) mask<console> { f(x) })
  val _ = xs.sum
  println("done")

fun forgotten(n : int) : div int
  forgotten(n) + its-helper()

fun its-helper() : int
  1

fun _kept-for-later() : int
  2

fun test-something() : bool
  True

pub fip fun reversed(xs : list<a>, done : list<a>) : list<a>
  match xs
    Cons(x, rest) -> reversed(rest, Cons(x, done))
    Nil -> done

pub fip(1) fun pushed(xs : list<int>) : list<int>
  Cons(1, xs)

pub fip fun grows(xs : list<int>) : list<int>
  Cons(1, xs)

pub fip fun shares(t : tree) : (tree, tree)
  (t, t)

pub fip fun frees(xs : list<int>) : list<int>
  match xs
    Cons(_, rest) -> rest
    Nil -> Nil

pub fbip fun may-free(xs : list<int>) : list<int>
  match xs
    Cons(_, rest) -> rest
    Nil -> Nil

pub fbip fun calls-unmarked(c : colour) : int
  misspelled(c)

pub tail fun counted(^xs : list<a>) : int
  match xs
    Cons(_, rest) -> 1 + counted(rest)
    Nil -> 0

pub tail fun copied(xs : list<a>) : list<a>
  match xs
    Cons(x, rest) -> Cons(x, copied(rest))
    Nil -> Nil

pub reference struct spare(first : bool, second : bool)

pub fip fun takes-spare(xs : list<int>, cell : spare, _ : spare) : list<int>
  Cons(1, Cons(2, xs))

pub type small
  Empty
  Small(head : int, rest : list<int>)

pub fip fun to-small(xs : list<int>) : small
  match xs
    Cons(x, rest) -> Small(x, rest)
    Nil -> Empty

type shade { Pale; DarkRed }

pub fun slips(s : shade, c : colour) : int
  match (s, c)
    (dark-red, Red) -> 1
    (_, gren) -> 2

// Neither `left` nor `error` is a slip for a constructor: those are of other types.
pub fun no-slips(t : tree, m : maybe<int>) : int
  match (t, m)
    (Node(left, _), Just(error)) -> 1
    _ -> 2

// Importers use the first in place of a derived `show`. They cannot use the second.
fun small/show(_ : small) : string
  "small"

fun tree/show(_ : tree) : string
  "tree"
