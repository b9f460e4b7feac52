// Persistent maps with ordered keys. Callbacks run from the least key to the greatest.
module std/data/map

import std/core/undiv
import std/core/unsafe
import std/data/sort

// A map from keys `k` to values `v`.
abstract type map<k,v>
  // A search tree in which no subtree is over three times as large as its sibling, unless they have one entry in all.
  Node(size : int, lower : map<k,v>, key : k, item : v, higher : map<k,v>)
  Leaf

// The map without entries.
pub fun empty() : map<k,v>
  Leaf

// The number of entries.
pub fun count(m : map<k,v>) : int
  match m
    Node(n, _, _, _, _) -> n
    Leaf                -> 0

// Whether it has no entries.
pub fun is-empty(m : map<k,v>) : bool
  m.is-leaf

fun node(l : map<k,v>, key : k, value : v, r : map<k,v>) : map<k,v>
  Node(l.count + r.count + 1, l, key, value, r)

fun rotate-left(l : map<k,v>, key : k, value : v, r : map<k,v>) : map<k,v>
  match r
    Node(_, Node(n, a, k1, v1, b), k2, v2, c) | n >= 2 * c.count ->
      node(node(l, key, value, a), k1, v1, node(b, k2, v2, c))
    Node(_, a, k1, v1, b) -> node(node(l, key, value, a), k1, v1, b)
    Leaf                  -> node(l, key, value, r)

fun rotate-right(l : map<k,v>, key : k, value : v, r : map<k,v>) : map<k,v>
  match l
    Node(_, a, k1, v1, Node(n, b, k2, v2, c)) | n >= 2 * a.count ->
      node(node(a, k1, v1, b), k2, v2, node(c, key, value, r))
    Node(_, a, k1, v1, b) -> node(a, k1, v1, node(b, key, value, r))
    Leaf                  -> node(l, key, value, r)

// A node of subtrees that are at most one step out of balance. Passing their sizes saves a visit to the unchanged one.
noinline fun balance(l : map<k,v>, l-size : int, key : k, value : v, r : map<k,v>, r-size : int) : map<k,v>
  val below = l-size + r-size
  if below > 1 && r-size > l-size + l-size + l-size then rotate-left(l, key, value, r)
  elif below > 1 && l-size > r-size + r-size + r-size then rotate-right(l, key, value, r)
  else Node(below + 1, l, key, value, r)

// Joins trees of any sizes around an entry that lies between them.
fun link(l : map<k,v>, key : k, value : v, r : map<k,v>) : map<k,v>
  match (l, r)
    (_, Node(n, a, k1, v1, b)) | n > 3 * l.count ->
      val joined = link(l, key, value, pretend-decreasing(a))
      balance(joined, joined.count, k1, v1, b, b.count)
    (Node(n, a, k1, v1, b), _) | n > 3 * r.count ->
      val joined = link(b, key, value, pretend-decreasing(r))
      balance(a, a.count, k1, v1, joined, joined.count)
    _ -> node(l, key, value, r)

// Joins trees, where all of `l` comes before all of `r`.
fun glue(l : map<k,v>, r : map<k,v>) : map<k,v>
  match minimum(r)
    Just((key, value)) -> link(l, key, value, remove-minimum(r))
    Nothing            -> l

// The entry with the least key, if there is one.
pub fun minimum(m : map<k,v>) : maybe<(k, v)>
  match m
    Node(_, l, key, value, _) -> if l.is-leaf then Just((key, value)) else minimum(l)
    Leaf                      -> Nothing

// The entry with the greatest key, if there is one.
pub fun maximum(m : map<k,v>) : maybe<(k, v)>
  match m
    Node(_, _, key, value, r) -> if r.is-leaf then Just((key, value)) else maximum(r)
    Leaf                      -> Nothing

fun remove-minimum(m : map<k,v>) : map<k,v>
  match m
    Node(_, Leaf, _, _, r)    -> r
    Node(n, l, key, value, r) -> balance(remove-minimum(l), l.count - 1, key, value, r, n - 1 - l.count)
    Leaf                      -> Leaf

// The value of `key`, if it has one.
pub fun lookup(m : map<k,v>, key : k, ?cmp : (k, k) -> order) : maybe<v>
  match m
    Node(_, l, here, value, r) -> match ?cmp(key, here)
      Lt -> lookup(l, key)
      Gt -> lookup(r, key)
      Eq -> Just(value)
    Leaf -> Nothing

// The value of `key`, if it has one.
pub fun @index(m : map<k,v>, key : k, ?cmp : (k, k) -> order) : maybe<v>
  lookup(m, key)

// Whether `key` has a value.
pub fun contains(m : map<k,v>, key : k, ?cmp : (k, k) -> order) : bool
  lookup(m, key).is-just

// Gives `key` the result of `f` on its present value, which may be absent.
pub inline fun update(m : map<k,v>, key : k, f : (maybe<v>) -> e v, ?cmp : (k, k) -> order) : e map<k,v>
  fun visit(tree : map<k,v>) : e map<k,v>
    match tree
      Node(n, l, here, value, r) -> match ?cmp(key, here)
        Lt ->
          val changed = visit(l)
          balance(changed, changed.count, here, value, r, n - 1 - l.count)
        Gt ->
          val changed = visit(r)
          balance(l, n - 1 - r.count, here, value, changed, changed.count)
        Eq -> Node(n, l, here, f(Just(value)), r)
      Leaf -> Node(1, Leaf, key, f(Nothing), Leaf)
  visit(m)

// Gives `key` a value, in place of any that it has.
pub inline fun insert(m : map<k,v>, key : k, value : v, ?cmp : (k, k) -> order) : map<k,v>
  update(m, key, fn(_) value)

// The map without `key`.
pub fun remove(m : map<k,v>, key : k, ?cmp : (k, k) -> order) : map<k,v>
  match m
    Node(n, l, here, value, r) -> match ?cmp(key, here)
      Lt ->
        val changed = remove(l, key)
        if unsafe-ptr-eq(changed, l) then m else balance(changed, changed.count, here, value, r, n - 1 - l.count)
      Gt ->
        val changed = remove(r, key)
        if unsafe-ptr-eq(changed, r) then m else balance(l, n - 1 - r.count, here, value, changed, changed.count)
      Eq -> glue(l, r)
    Leaf -> Leaf

// Unchecked. Only `from-list` has vectors, of its own and equally long, and it stays below their length.
extern element(v : vector<a>, index : int) : a
  prim "vector/element"

// Only for a vector that nothing else has seen, and not if the comparison may return twice.
extern store(v : vector<a>, index : int, x : a) : ()
  prim "vector/initialize"

fun from-ascending(ks : vector<k>, vs : vector<v>, low : int, high : int) : map<k,v>
  if low >= high then return Leaf
  val middle = (low + high) / 2
  val l = from-ascending(ks, vs, pretend-decreasing(low), middle)
  val r = from-ascending(ks, vs, pretend-decreasing(middle + 1), high)
  Node(high - low, l, ks.element(middle), vs.element(middle), r)

noinline fun insert-all(entries : list<(k, v)>, ?cmp : (k, k) -> order) : map<k,v>
  entries.foldl(Leaf, fn(m, (key, value)) insert(m, key, value))

// The map of the entries. Of several values for a key, the last stays.
pub inline fun from-list(entries : list<(k, v)>, ?cmp : (k, k) -> order) : map<k,v>
  if @total-may-repeat() then return insert-all(entries)
  val (ks, vs) = @sort-together(entries.map(tuple2/fst).vector, entries.map(tuple2/snd).vector, ?cmp)
  // Moves one entry for each key to the front.
  val n = core/fold(ks.length, 0) fn(i, kept)
    val is-repeated = kept > 0 && ?cmp(ks.element(kept - 1), ks.element(i)).is-eq
    val to = if is-repeated then kept - 1 else kept
    if !is-repeated then ks.store(to, ks.element(i))
    vs.store(to, vs.element(i))
    to + 1
  from-ascending(ks, vs, 0, n)

// The entries below `key`, the value of `key`, and the entries above it.
pub fun split(m : map<k,v>, key : k, ?cmp : (k, k) -> order) : (map<k,v>, maybe<v>, map<k,v>)
  match m
    Node(_, l, here, value, r) -> match ?cmp(key, here)
      Lt ->
        val (below, found, above) = split(l, key)
        (below, found, link(above, here, value, r))
      Gt ->
        val (below, found, above) = split(r, key)
        (link(l, here, value, below), found, above)
      Eq -> (l, Just(value), r)
    Leaf -> (Leaf, Nothing, Leaf)

// The entries of both. A key that is in both gets the result of `combine` on its two values.
pub fun union-with(first : map<k,v>, second : map<k,v>, combine : (v, v) -> e v, ?cmp : (k, k) -> order) : e map<k,v>
  match first
    _ | second.is-leaf -> first
    Node(_, l, key, value, r) ->
      val (below, found, above) = split(second, key)
      link(union-with(l, below, combine), key, found.maybe(value, fn(other) combine(value, other)),
           union-with(r, above, combine))
    Leaf -> second

// The entries of both. A key that is in both keeps its value in `first`.
pub fun union(first : map<k,v>, second : map<k,v>, ?cmp : (k, k) -> order) : map<k,v>
  union-with(first, second, fn(value, _) value)

// The entries of `first` whose keys are in `second`, or those whose keys are not.
fun select(first : map<k,v>, second : map<k,w>, is-shared : bool, ?cmp : (k, k) -> order) : map<k,v>
  match first
    _ | second.is-leaf -> if is-shared then Leaf else first
    Node(_, l, key, value, r) ->
      val (below, found, above) = split(second, key)
      val (new-l, new-r) = (select(l, below, is-shared), select(r, above, is-shared))
      if found.is-just == is-shared then link(new-l, key, value, new-r) else glue(new-l, new-r)
    Leaf -> Leaf

// The entries of `first` whose keys are in `second`.
pub fun intersection(first : map<k,v>, second : map<k,w>, ?cmp : (k, k) -> order) : map<k,v>
  select(first, second, True)

// The entries of `first` whose keys are not in `second`.
pub fun difference(first : map<k,v>, second : map<k,w>, ?cmp : (k, k) -> order) : map<k,v>
  select(first, second, False)

// Passes a value through `f`, once with each key and its value.
pub fun fold(m : map<k,v>, init : a, f : (a, k, v) -> e a) : e a
  match m
    Node(_, l, key, value, r) -> fold(r, f(fold(l, init, f), key, value), f)
    Leaf                      -> init

// Calls `action` on each key and its value.
pub fun foreach(m : map<k,v>, action : (k, v) -> e ()) : e ()
  fold(m, (), fn(_, key, value) action(key, value))

// Gives each key the result of `f` on it and its value.
pub fun map(m : map<k,v>, f : (k, v) -> e w) : e map<k,w>
  match m
    Node(n, l, key, value, r) -> Node(n, map(l, f), key, f(key, value), map(r, f))
    Leaf                      -> Leaf

// The entries for which `pred` holds.
pub fun filter(m : map<k,v>, pred : (k, v) -> e bool) : e map<k,v>
  match m
    Node(_, l, key, value, r) ->
      val kept = filter(l, pred)
      if pred(key, value) then link(kept, key, value, filter(r, pred)) else glue(kept, filter(r, pred))
    Leaf -> Leaf

fun prepend(m : map<k,v>, tail : list<a>, pick : (k, v) -> a) : list<a>
  match m
    Node(_, l, key, value, r) -> prepend(l, Cons(pick(key, value), prepend(r, tail, pick)), pick)
    Leaf                      -> tail

// The entries, by ascending key.
pub fun list(m : map<k,v>) : list<(k, v)>
  prepend(m, Nil, fn(key, value) (key, value))

// The keys in ascending order.
pub fun keys(m : map<k,v>) : list<k>
  prepend(m, Nil, fn(key, _) key)

// The values, by ascending key.
pub fun values(m : map<k,v>) : list<v>
  prepend(m, Nil, fn(_, value) value)

// Whether the two have the same keys, with equal values.
pub fun (==)(x : map<k,v>, y : map<k,v>, ?cmp : (k, k) -> order, ?(==) : (v, v) -> bool) : bool
  fun is-same(a : (k, v), b : (k, v)) : bool
    ?cmp(a.fst, b.fst).is-eq && ?(==)(a.snd, b.snd)
  int/(==)(x.count, y.count) && list/(==)(x.list, y.list, ?(==) = is-same)

// The map as `{1: "a", 2: "b"}`.
pub fun show(m : map<k,v>, ?key/show : (k) -> e string, ?value/show : (v) -> e string) : e string
  "{" ++ m.list.map(fn((key, value)) ?key/show(key) ++ ": " ++ ?value/show(value)).join(", ") ++ "}"
