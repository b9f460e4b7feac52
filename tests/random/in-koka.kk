// What the functions of `in-c.kk` must do.
module in-koka

import std/num/float64
import std/num/int32

pub fun c-around(text : string, f : (int) -> e int, x : int) : e int
  f(f(x)) + text.count

pub fun c-add(x : int, y : int) : int
  x + y

pub fun c-mix(x : float64, n : int32) : float64
  x * 2.0 + n.int.float64

pub fun c-append(x : string, y : string) : string
  x ++ y

pub fun c-second(v : vector<a>) : exn a
  v[1]

pub fun c-pick(is-first : bool, x : a, y : a) : a
  if is-first then x else y

pub fun c-all() : int
  6
