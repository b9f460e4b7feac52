// Stable sorting: elements that compare equal keep their order.
module std/data/sort

import std/core/undiv

// Unchecked. The indices stay in their ranges whatever the comparison answers, and it cannot reach the vectors.
extern element(v : vector<a>, index : int) : a
  prim "vector/element"

// Only for a vector that nothing else has seen, and not if the comparison may return twice.
extern store(v : vector<a>, index : int, x : a) : ()
  prim "vector/initialize"

extern resized(v : vector<a>, length : int) : vector<a>
  prim "collections/resized"

fun copy-cells(source : vector<a>, from : int, upto : int, target : vector<a>, to : int) : ()
  if from < upto then
    target.store(to, source.element(from))
    copy-cells(source, pretend-decreasing(from + 1), upto, target, to + 1)

// Sorts the keys in place. If `has-items`, the items move with their keys. Keeping the two apart, rather than
// in pairs, saves a cache miss at each comparison.
inline fun merge-sort(keys : vector<k>, items : vector<a>, has-items : bool, compare : (k, k) -> order) : ()
  val n = keys.length
  // Source and target start with the same elements in the range, and swap roles at each level.
  fun sort-range(source : vector<k>, target : vector<k>, source-items : vector<a>, target-items : vector<a>,
                 low : int, high : int) : ()
    if high - low > 1 then
      val middle = (low + high) / 2
      sort-range(target, source, target-items, source-items, pretend-decreasing(low), middle)
      sort-range(target, source, target-items, source-items, pretend-decreasing(middle), high)
      fun finish(from : int, upto : int, to : int) : ()
        copy-cells(source, from, upto, target, to)
        if has-items then copy-cells(source-items, from, upto, target-items, to)
      fun merge(i : int, x : k, j : int, y : k, to : int) : ()
        match compare(x, y)
          Gt ->
            target.store(to, y)
            if has-items then target-items.store(to, source-items.element(j))
            if j + 1 < high then merge(pretend-decreasing(i), x, j + 1, source.element(j + 1), to + 1)
            else finish(i, middle, to + 1)
          _ ->
            target.store(to, x)
            if has-items then target-items.store(to, source-items.element(i))
            if i + 1 < middle then merge(pretend-decreasing(i + 1), source.element(i + 1), j, y, to + 1)
            else finish(j, high, to + 1)
      merge(low, source.element(low), middle, source.element(middle), low)
  sort-range(keys.resized(n), keys, if has-items then items.resized(n) else items, items, 0, n)

// Sorts the first `n` elements by the same comparisons as `merge-sort`, but changes nothing in place.
noinline fun sort-list(xs : list<a>, n : int, compare : (a, a) -> order) : list<a>
  fun merge(lower : list<a>, upper : list<a>) : list<a>
    match (lower, upper)
      (Cons(x, lower-rest), Cons(y, upper-rest)) -> match compare(x, y)
        Gt -> Cons(y, merge(pretend-decreasing(lower), upper-rest))
        _  -> Cons(x, merge(pretend-decreasing(lower-rest), upper))
      _ -> lower ++ upper
  if n <= 1 then return xs.take(n)
  val half = n / 2
  val lower = sort-list(xs, pretend-decreasing(half), compare)
  merge(lower, sort-list(xs.drop(half), pretend-decreasing(n - half), compare))

// Takes over a vector that nothing else has seen, and gives such a vector with the elements in order.
pub inline fun @sort-owned(cells : vector<a>, compare : (a, a) -> order) : vector<a>
  if @total-may-repeat() then sort-list(cells.list, cells.length, compare).vector
  else
    merge-sort(cells, cells, False, compare)
    cells

// Like `@sort-owned`, for two equally long vectors, which it orders by the first.
pub inline fun @sort-together(keys : vector<k>, items : vector<a>, compare : (k, k) -> order) : (vector<k>, vector<a>)
  if @total-may-repeat() then
    val pairs = sort-list(zip(keys.list, items.list), keys.length, fn(x : (k, a), y : (k, a)) compare(x.fst, y.fst))
    (pairs.map(tuple2/fst).vector, pairs.map(tuple2/snd).vector)
  else
    merge-sort(keys, items, True, compare)
    (keys, items)

// The elements in ascending order.
pub inline fun list/sort(xs : list<a>, ?cmp : (a, a) -> order) : list<a>
  @sort-owned(xs.vector, ?cmp).list

// The elements in ascending order.
pub inline fun vector/sort(v : vector<a>, ?cmp : (a, a) -> order) : vector<a>
  @sort-owned(v.resized(v.length), ?cmp)

// The elements in ascending order of `key`, which is called once on each.
pub inline fun list/sort-by(xs : list<a>, key : (a) -> e k, ?cmp : (k, k) -> order) : e list<a>
  val keys = xs.map(key).vector
  @sort-together(keys, xs.vector, ?cmp).snd.list

// The elements in ascending order of `key`, which is called once on each.
pub inline fun vector/sort-by(v : vector<a>, key : (a) -> e k, ?cmp : (k, k) -> order) : e vector<a>
  val keys = v.map(key)
  // A second resumption of `key` reads the first keys again, so it is a copy that is sorted.
  @sort-together(keys.resized(keys.length), v.resized(v.length), ?cmp).snd
