// Mutable arrays that grow at the end. Like a `ref`, an array lives in a heap.
module std/data/array

import std/core/undiv
import std/data/sort

// An array in heap `h` of elements of type `a`.
abstract type array<h :: H,a>
  // The vector is changed in place, so it never leaves this module. Its cells from `size` on are blank.
  Array(size : ref<h,int>, cells : ref<h,vector<a>>)

// Unlike `!`, it adds no `div`, so a function in an array can call itself unnoticed.
extern read(cell : ref<h,a>) : read<h> a
  prim "cell/read"

// These three check no index. Each caller has compared it with the size, and has run no callback since.
extern element(v : vector<a>, index : int) : a
  prim "vector/element"

extern store(v : vector<a>, index : int, x : a) : ()
  prim "vector/initialize"

// A blank is of the wrong type, but lies past the size, where nothing is read.
extern store-blank(v : vector<a>, index : int, blank : ()) : ()
  prim "vector/initialize"

extern resized(v : vector<a>, length : int) : vector<a>
  prim "collections/resized"

// Takes over a vector that nothing else has seen.
fun adopt(v : vector<a>) : alloc<h> array<h,a>
  Array(ref(v.length), ref(v))

// A new array without elements.
pub fun empty() : alloc<h> array<h,a>
  adopt(unit/vector())

// A new array of `n` copies of `default`.
pub fun array(n : int, default : a) : alloc<h> array<h,a>
  adopt(vector(n, default))

// A new array of the elements.
pub fun from-list(xs : list<a>) : alloc<h> array<h,a>
  adopt(xs.vector)

// A new array of the elements.
pub fun from-vector(v : vector<a>) : alloc<h> array<h,a>
  adopt(v.resized(v.length))

// The present elements.
pub fun vector(a : array<h,a>) : read<h> vector<a>
  read(a.cells).resized(a.count)

// The present elements.
pub fun list(a : array<h,a>) : read<h> list<a>
  a.vector.list

// The number of elements.
pub fun count(a : array<h,a>) : read<h> int
  read(a.size)

// Whether it has no elements.
pub fun is-empty(a : array<h,a>) : read<h> bool
  a.count == 0

inline fun has-index(a : array<h,a>, index : int) : read<h> bool
  index >= 0 && index < a.count

// The element at `index`, if there is one.
pub inline fun at(a : array<h,a>, index : int) : read<h> maybe<a>
  if a.has-index(index) then Just(read(a.cells).element(index)) else Nothing

// The element at `index`. Raises an exception if there is none.
pub inline fun @index(a : array<h,a>, index : int) : <exn,read<h>> a
  if a.has-index(index) then read(a.cells).element(index) else @out-of-bounds(index, a.count)

// Replaces the element at `index`, for `a[index] := x`. Raises an exception if there is none.
pub inline fun assign/@index(a : array<h,a>, index : int, x : a) : <exn,read<h>,write<h>> ()
  if a.has-index(index) then read(a.cells).store(index, x) else @out-of-bounds(index, a.count)

noinline fun grow(a : array<h,a>) : <read<h>,write<h>> ()
  a.cells.set(read(a.cells).resized(max(8, 2 * a.count)))

// Adds `x` at the end.
pub inline fun push(a : array<h,a>, x : a) : <read<h>,write<h>> ()
  val n = a.count
  if n == read(a.cells).length then a.grow
  read(a.cells).store(n, x)
  a.size.set(n + 1)

// The last element, if there is one.
pub fun peek(a : array<h,a>) : read<h> maybe<a>
  a.at(a.count - 1)

// Removes the last element and gives it, if there is one.
pub inline fun pop(a : array<h,a>) : <read<h>,write<h>> maybe<a>
  val last = a.count - 1
  if last < 0 then Nothing
  else
    val x = read(a.cells).element(last)
    read(a.cells).store-blank(last, ())
    a.size.set(last)
    Just(x)

// Puts `x` at `index`, and moves the elements from there on up. Raises an exception if that would leave a gap.
pub fun insert(a : array<h,a>, index : int, x : a) : <exn,read<h>,write<h>> ()
  val n = a.count
  if index < 0 || index > n then @out-of-bounds(index, a.count)
  a.push(x)
  val v = read(a.cells)
  for(n - index, fn(moved) v.store(n - moved, v.element(n - moved - 1)))
  v.store(index, x)

// Removes the element at `index` and gives it, and moves the later ones down. Raises an exception if there is none.
pub fun remove(a : array<h,a>, index : int) : <exn,read<h>,write<h>> a
  val x = a[index]
  val v = read(a.cells)
  for(index + 1, a.count - 1, fn(i) v.store(i - 1, v.element(i)))
  a.pop
  x

// Removes all elements.
pub fun clear(a : array<h,a>) : write<h> ()
  a.size.set(0)
  a.cells.set(unit/vector())

// Puts the elements in ascending order. Those that compare equal keep their order. It sorts a copy, so changes that
// `cmp` makes to the array through a named handler are lost.
pub inline fun sort(a : array<h,a>, ?cmp : (a, a) -> order) : <read<h>,write<h>> ()
  val sorted = @sort-owned(a.vector, ?cmp)
  a.cells.set(sorted)
  a.size.set(sorted.length)

// Passes a value through `f`, once with each element. It sees changes that `f` makes, but no further indices.
pub fun fold(a : array<h,a>, init : b, f : (b, a) -> <read<h>|e> b) : <read<h>|e> b
  val n = a.count
  fun visit(i : int, so-far : b) : <read<h>|e> b
    if i < n && i < a.count then visit(pretend-decreasing(i + 1), f(so-far, read(a.cells).element(i))) else so-far
  visit(0, init)

// Calls `action` on each element, as `fold` does.
pub fun foreach(a : array<h,a>, action : (a) -> <read<h>|e> ()) : <read<h>|e> ()
  fold(a, (), fn(_, x) action(x))

// A new array of the results of `f` on the present elements.
pub fun map(a : array<h,a>, f : (a) -> <alloc<h>,read<h>|e> b) : <alloc<h>,read<h>|e> array<h,b>
  val results = a.vector.map(f)
  // A second resumption of `f` reads the first results again, so the array gets a copy.
  adopt(results.resized(results.length))

// A new array of the present elements for which `pred` holds.
pub fun filter(a : array<h,a>, pred : (a) -> <alloc<h>,read<h>|e> bool) : <alloc<h>,read<h>|e> array<h,a>
  from-list(a.list.filter(pred))

// Whether the two now have equal elements in the same order.
pub fun (==)(x : array<h,a>, y : array<h,a>, ?(==) : (a, a) -> bool) : read<h> bool
  int/(==)(x.count, y.count) && list/(==)(x.list, y.list)

// The array as `[1,2]`.
pub fun show(a : array<h,a>, ?show : (a) -> <read<h>|e> string) : <read<h>|e> string
  a.list.show-list(?show)
