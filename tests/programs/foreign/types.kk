// Data types cross in the forms that Koka's C back end gives them.
module c-types

import std/num/float64
import std/num/int32
import std/num/int64

extern import
  c file "types.c"

type colour
  Blue
  Dark-Red

struct id(number : int64)
value struct label(default : string, id : id)
type shape
  Dot
  Disc(radius : float64)
  Named(label : label, colour : colour)

extend type exception-info
  ExnColour(colour : colour)

extern upto(count : int32) : list<string>
  c "kk_upto"

extern total(numbers : list<float64>) : float64
  c "kk_total"

extern flip(pair : maybe<(a, b)>) : maybe<(b, a)>
  c "kk_flip"

extern attempt(how : int32) : error<int32>
  c "kk_attempt"

extern grow(shape : shape) : shape
  c "kk_grow"

extern shorten(slice : sslice) : sslice
  c "kk_shorten"

extern table(size : ssize_t) : vector<vector<int64>>
  c "kk_table"

extern reversed(v : vector<a>) : vector<a>
  c "kk_reversed"

extern is-red(c : colour) : bool
  c inline "#1 == kk_c_dash_types_Dark_Red"

extern is-unique(^v : vector<a>) : bool
  c inline "kk_block_is_unique(kk_datatype_as_ptr(#1, _ctx))"

fun colour/show(c : colour) if c.is-red then "red" else "blue"

fun shape/show(s : shape)
  match s
    Dot -> "dot"
    Disc(r) -> "disc " ++ (r == 1e300).show
    Named(Label(name, Id(n)), c) -> name ++ " " ++ n.int.show ++ " " ++ c.show

fun outcome(how : int)
  match attempt(how.int32)
    Ok(n) -> n.int.show
    Error(Exception(message, ExnSystem(code))) -> message ++ " " ++ code.show
    Error(Exception(message, ExnColour(c))) -> message ++ " " ++ c.show
    Error(_) -> "other"

pub fun main()
  println(upto(4.int32))
  println(upto(20000.int32).map(fn(text) text.parse-int.default(0)).sum)
  println(total([1.5, 1e300, -1e300, 2.0]))
  println(flip(Just((1, "one"))).map(fn((text, n)) text ++ n.show).default(""))
  println(flip(Nothing : maybe<(int, int)>).is-nothing)
  [0, 1, 2].map(outcome).foreach(println)
  println(grow(Dot).show)
  println(grow(Disc(7.0)).show)
  println("<<abc>>".slice.shorten.shorten.string)
  println(table(3.ssize_t).list.map(fn(row) row.list.map(fn(n) n.int)))
  val letters = ["a" ++ "b", "c", "d"].vector
  println((letters.reversed.list ++ letters.list).join(" "))
  println(letters.is-unique)
