// Immutable arrays. `v[i] := x` on a vector in a `var` takes constant time.
module std/core/vector

import std/core/types
import std/core/exn
import std/core/int
import std/core/undiv

// These two check no index. Each caller has compared it with the length, which no callback can change.
extern element(v : vector<a>, index : int) : a
  prim "vector/element"

extern updated(v : vector<a>, index : int, x : a) : vector<a>
  prim "vector/updated"

// Only for a vector that nothing else has seen, not even a second resumption.
extern initialize(v : vector<a>, index : int, x : a) : ()
  prim "vector/initialize"

extern filled(n : int, x : a) : vector<a>
  prim "vector/filled"

extern prepend-to(v : vector<a>, tail : list<a>) : list<a>
  prim "vector/to-list"

extern new-count(start : int) : any
  prim "cell/new"

extern read-count(count : any) : int
  prim "cell/read"

extern set-count(count : any, n : int) : ()
  prim "cell/write"

// The number of elements.
pub extern length(v : vector<a>) : int
  prim "vector/length"

extern has-index(v : vector<a>, index : int) : bool
  prim "vector/has-index"

// The element at `index`. Raises an exception if there is none.
pub fun @index(v : vector<a>, index : int) : exn a
  if v.has-index(index) then element(v, index) else @out-of-bounds(index, v.length)

// `v[index] := x`.
pub inline fun @update(v : local-var<h,vector<a>>, index : int, x : a) : <local<h>,exn> ()
  if v.has-index(index) then v := updated(v, index, x) else @out-of-bounds(index, v.length)

// The element at `index`, if there is one.
pub fun at(v : vector<a>, index : int) : maybe<a>
  if v.has-index(index) then Just(element(v, index)) else Nothing

// The elements of a list.
pub extern list/vector(xs : list<a>) : vector<a>
  prim "vector/from-list"

// The empty vector.
pub fun unit/vector() : vector<a>
  list/vector(Nil)

// The empty vector.
pub @added fun empty() : vector<a>
  list/vector(Nil)

// A vector of `n` copies of `default`.
pub fun vector(n : int, default : a) : vector<a>
  filled(n, default)

// The vector of `f(0)` to `f(n - 1)`, for a function without effects.
pub fun vector-init-total(n : int, f : (int) -> a) : vector<a>
  vector-init(n, f)

// The vector of `f(0)` to `f(n - 1)`.
pub fun vector-init(n : int, f : (int) -> e a) : e vector<a>
  // `f` may return more than once. So `progress` counts the elements of `v` that are filled, and whoever finds that it
  // has moved on continues with a copy. No caller may therefore change the result in place.
  fun fill(v : vector<a>, progress : any, i : int) : e vector<a>
    if i >= n then return v
    val x = f(i)
    if progress.read-count == i then
      progress.set-count(i + 1)
      initialize(v, i, x)
      fill(v, progress, pretend-decreasing(i + 1))
    else fill(v.copy-before(i, x), new-count(i + 1), pretend-decreasing(i + 1))
  if n <= 0 then unit/vector() else fill(filled(n, f(0)), new-count(1), 1)

// A vector that has the elements of `v` before `index`, and `x` from there on.
noinline fun copy-before(v : vector<a>, index : int, x : a) : vector<a>
  val result = filled(v.length, x)
  fun copy(i : int) : ()
    if i < index then
      initialize(result, i, element(v, i))
      copy(pretend-decreasing(i + 1))
  copy(0)
  result

// The results of `f` on each element.
pub fun map(v : vector<a>, f : (a) -> e b) : e vector<b>
  vector-init(v.length, fn(i) f(element(v, i)))

// Calls `f` on each index and its element.
pub fun foreach-indexed(v : vector<a>, f : (int, a) -> e ()) : e ()
  val n = v.length
  fun visit(i : int) : e ()
    if i < n then
      f(i, element(v, i))
      visit(pretend-decreasing(i + 1))
  visit(0)

// Calls `f` on each element.
pub fun foreach(v : vector<a>, f : (a) -> e ()) : e ()
  v.foreach-indexed(fn(_, x) f(x))

// Calls `f` on each element until it gives a result.
pub fun foreach-while(v : vector<a>, f : (a) -> e maybe<b>) : e maybe<b>
  val n = v.length
  fun visit(i : int) : e maybe<b>
    if i >= n then Nothing
    else match f(element(v, i))
      Nothing -> visit(pretend-decreasing(i + 1))
      found   -> found
  visit(0)

// The elements as a list.
pub fun list(v : vector<a>) : list<a>
  v.prepend-to(Nil)

// The elements, followed by `tail`.
pub fun vlist(v : vector<a>, tail : list<a> = Nil) : list<a>
  v.prepend-to(tail)
