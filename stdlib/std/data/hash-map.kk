// Hash maps. They are values, built on a vector: using the newest version takes constant time, and going back to an
// older one copies its table. The order of the entries is unspecified.
module std/data/hash-map

import std/core/undiv
pub import std/data/hash

type bucket<k,v>
  Vacant
  Entry(code : int, key : k, item : v, next : bucket<k,v>)

// A map from keys `k` to values `v`.
abstract struct hash-map<k,v>(size : int, buckets : vector<bucket<k,v>>)

// These two check no index. It is from `place`, which any hash keeps in range, or from a count up to the length.
extern element(v : vector<a>, index : int) : a
  prim "vector/element"

extern updated(v : vector<a>, index : int, x : a) : vector<a>
  prim "vector/updated"

// Only for a vector that nothing else has seen.
extern store(v : vector<a>, index : int, x : a) : ()
  prim "vector/initialize"

// Like `updated`, for a vector that nothing else has seen, between calls of total functions.
inline fun fill(v : vector<a>, index : int, x : a) : vector<a>
  if @total-may-repeat() then v.updated(index, x)
  else
    v.store(index, x)
    v

extern bitwise-and(x : int, y : int) : int
  prim "word/and"

// The number of buckets is a power of two.
fun place(buckets : vector<bucket<k,v>>, code : int) : int
  bitwise-and(code, buckets.length - 1)

fun new-buckets(entries : int) : vector<bucket<k,v>>
  fun enough(length : int) : int
    if length >= entries then length else enough(pretend-decreasing(length + length))
  vector(enough(8), Vacant)

fun fold-bucket(bucket : bucket<k,v>, init : a, f : (a, int, k, v) -> e a) : e a
  match bucket
    Entry(code, key, value, rest) -> fold-bucket(rest, f(init, code, key, value), f)
    Vacant                        -> init

fun fold-buckets(buckets : vector<bucket<k,v>>, init : a, f : (a, int, k, v) -> e a) : e a
  core/fold(buckets.length, init, fn(i, so-far) fold-bucket(buckets.element(i), so-far, f))

// A map of the `n` entries in `buckets`, with a table that suits their number.
noinline fun rebuilt(n : int, buckets : vector<bucket<k,v>>) : hash-map<k,v>
  val table = new-buckets(n + 1)
  fold-buckets(buckets, ()) fn(_, code, key, value)
    val i = table.place(code)
    table.store(i, Entry(code, key, value, table.element(i)))
  Hash-map(n, table)

fun sized(n : int, buckets : vector<bucket<k,v>>) : hash-map<k,v>
  val length = buckets.length
  if n > length || (length > 8 && n * 8 < length) then rebuilt(n, buckets) else Hash-map(n, buckets)

// The part of a bucket from the entry of `key` on.
fun seek(bucket : bucket<k,v>, code : int, key : k, equal : (k, k) -> bool) : bucket<k,v>
  match bucket
    Entry(other, here, _, rest) -> if other == code && equal(key, here) then bucket else seek(rest, code, key, equal)
    Vacant                      -> Vacant

extern is-same(x : a, y : a) : bool
  prim "word/equal"

// The bucket with `replacement` in place of its part `found`.
fun splice(bucket : bucket<k,v>, found : bucket<k,v>, replacement : bucket<k,v>) : bucket<k,v>
  match bucket
    Entry(code, key, value, rest) | !is-same(bucket, found) -> Entry(code, key, value, splice(rest, found, replacement))
    _ -> replacement

// The map without entries.
pub fun empty() : hash-map<k,v>
  Hash-map(0, new-buckets(0))

// The map of the entries. Of several values for a key, the last stays.
pub fun from-list(entries : list<(k, v)>, ?hash : (k) -> int, ?(==) : (k, k) -> bool) : hash-map<k,v>
  val blank : vector<bucket<k,v>> = new-buckets(entries.length)
  val (n, filled) = entries.foldl((0, blank)) fn((distinct, table), (key, value))
    val code = @spread(?hash(key))
    val i = table.place(code)
    val bucket = table.element(i)
    match seek(bucket, code, key, ?(==))
      Entry(_, here, _, rest) as found -> (distinct,
          table.fill(i, splice(bucket, found, Entry(code, here, value, rest))))
      Vacant -> (distinct + 1, table.fill(i, Entry(code, key, value, bucket)))
  sized(n, filled)

// The number of entries.
pub fun count(m : hash-map<k,v>) : int
  m.size

// Whether it has no entries.
pub fun is-empty(m : hash-map<k,v>) : bool
  m.size == 0

// The value of `key`, if it has one.
pub fun lookup(m : hash-map<k,v>, key : k, ?hash : (k) -> int, ?(==) : (k, k) -> bool) : maybe<v>
  val code = @spread(?hash(key))
  match seek(m.buckets.element(m.buckets.place(code)), code, key, ?(==))
    Entry(_, _, value, _) -> Just(value)
    Vacant                -> Nothing

// The value of `key`, if it has one.
pub fun @index(m : hash-map<k,v>, key : k, ?hash : (k) -> int, ?(==) : (k, k) -> bool) : maybe<v>
  lookup(m, key)

// Whether `key` has a value.
pub fun contains(m : hash-map<k,v>, key : k, ?hash : (k) -> int, ?(==) : (k, k) -> bool) : bool
  lookup(m, key).is-just

// Gives `key` the result of `f` on its present value, which may be absent.
pub inline fun update(m : hash-map<k,v>, key : k, f : (maybe<v>) -> e v, ?hash : (k) -> int,
                      ?(==) : (k, k) -> bool) : e hash-map<k,v>
  val Hash-map(n, table) = m
  val code = @spread(?hash(key))
  val i = table.place(code)
  val bucket = table.element(i)
  match seek(bucket, code, key, ?(==))
    Entry(_, here, value, rest) as found ->
      Hash-map(n, table.updated(i, splice(bucket, found, Entry(code, here, f(Just(value)), rest))))
    Vacant -> sized(n + 1, table.updated(i, Entry(code, key, f(Nothing), bucket)))

// Gives `key` a value, in place of any that it has.
pub fun insert(m : hash-map<k,v>, key : k, value : v, ?hash : (k) -> int, ?(==) : (k, k) -> bool) : hash-map<k,v>
  update(m, key, fn(_) value)

// The map without `key`.
pub fun remove(m : hash-map<k,v>, key : k, ?hash : (k) -> int, ?(==) : (k, k) -> bool) : hash-map<k,v>
  val Hash-map(n, table) = m
  val code = @spread(?hash(key))
  val i = table.place(code)
  val bucket = table.element(i)
  match seek(bucket, code, key, ?(==))
    Entry(_, _, _, rest) as found -> sized(n - 1, table.updated(i, splice(bucket, found, rest)))
    Vacant                        -> m

// Passes a value through `f`, once with each key and its value.
pub fun fold(m : hash-map<k,v>, init : a, f : (a, k, v) -> e a) : e a
  fold-buckets(m.buckets, init, fn(so-far, _, key, value) f(so-far, key, value))

// Calls `action` on each key and its value.
pub fun foreach(m : hash-map<k,v>, action : (k, v) -> e ()) : e ()
  fold(m, (), fn(_, key, value) action(key, value))

// Gives each key the result of `f` on it and its value.
pub fun map(m : hash-map<k,v>, f : (k, v) -> e w) : e hash-map<k,w>
  fun visit(bucket : bucket<k,v>) : e bucket<k,w>
    match bucket
      Entry(code, key, value, rest) -> Entry(code, key, f(key, value), visit(rest))
      Vacant                        -> Vacant
  Hash-map(m.size, m.buckets.map(visit))

// The entries for which `pred` holds.
pub fun filter(m : hash-map<k,v>, pred : (k, v) -> e bool) : e hash-map<k,v>
  val (n, kept) = fold-buckets(m.buckets, (0, Vacant)) fn(so-far : (int, bucket<k,v>), code, key, value)
    if pred(key, value) then (so-far.fst + 1, Entry(code, key, value, so-far.snd)) else so-far
  rebuilt(n, vector(1, kept))

// The entries of both. A key that is in both gets the result of `combine` on its two values.
pub fun union-with(first : hash-map<k,v>, second : hash-map<k,v>, combine : (v, v) -> e v, ?hash : (k) -> int,
                   ?(==) : (k, k) -> bool) : e hash-map<k,v>
  val is-second-smaller = second.size <= first.size
  val (larger, smaller) = if is-second-smaller then (first, second) else (second, first)
  fold(smaller, larger) fn(joined, key, value)
    update(joined, key) fn(present)
      present.maybe(value, fn(other) if is-second-smaller then combine(other, value) else combine(value, other))

// The entries of both. A key that is in both keeps its value in `first`.
pub fun union(first : hash-map<k,v>, second : hash-map<k,v>, ?hash : (k) -> int,
              ?(==) : (k, k) -> bool) : hash-map<k,v>
  union-with(first, second, fn(value, _) value)

// The entries of `first` whose keys are in `second`.
pub fun intersection(first : hash-map<k,v>, second : hash-map<k,w>, ?hash : (k) -> int,
                     ?(==) : (k, k) -> bool) : hash-map<k,v>
  filter(first, fn(key, _) contains(second, key))

// The entries of `first` whose keys are not in `second`.
pub fun difference(first : hash-map<k,v>, second : hash-map<k,w>, ?hash : (k) -> int,
                   ?(==) : (k, k) -> bool) : hash-map<k,v>
  filter(first, fn(key, _) !contains(second, key))

fun gather(m : hash-map<k,v>, pick : (k, v) -> a) : list<a>
  fold(m, Nil, fn(others, key, value) Cons(pick(key, value), others))

// The entries.
pub fun list(m : hash-map<k,v>) : list<(k, v)>
  gather(m, fn(key, value) (key, value))

// The keys, in the order of `list`.
pub fun keys(m : hash-map<k,v>) : list<k>
  gather(m, fn(key, _) key)

// The values, in the order of `list`.
pub fun values(m : hash-map<k,v>) : list<v>
  gather(m, fn(_, value) value)

// Whether the two have the same keys, with equal values.
pub fun (==)(x : hash-map<k,v>, y : hash-map<k,v>, ?hash : (k) -> int, ?key/(==) : (k, k) -> bool,
             ?value/(==) : (v, v) -> bool) : bool
  int/(==)(x.size, y.size) && fold(x, True) fn(so-far, key, value)
    so-far && lookup(y, key).maybe(False, fn(other) ?value/(==)(value, other))

// The map as `{1: "a", 2: "b"}`.
pub fun show(m : hash-map<k,v>, ?key/show : (k) -> e string, ?value/show : (v) -> e string) : e string
  "{" ++ m.list.map(fn((key, value)) ?key/show(key) ++ ": " ++ ?value/show(value)).join(", ") ++ "}"
