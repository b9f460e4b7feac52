// Library functions beside plain models of them. The interpreter runs the same library as compiled code, so agreement
// cannot find a fault in it.
//
// Each public function calls `probe` in the middle of the library's work, and gives a number. The generator finds them
// by their names: the probe of a `with-` function may have any effect, and that of an `in-` function is total by its type.
module models

import std/data/array
import std/data/hash-map
import std/data/map
import std/data/queue
import std/data/set
import std/data/sort

pub fun as-modelled(found : list<int>, model : list<int>) : console int
  if list/(==)(found, model) then 1
  else
    println("the library differs from its model")
    0

alias checking<e> = <console,div,st<global>|e>

fun answer(log : list<(int, int)>, wanted : int) : int
  match log
    Cons((x, y), earlier) -> if x == wanted then y else answer(earlier, wanted)
    Nil                   -> -1

// `use` calls the library with a callback, and `view` reads its result. The model gets the answers that the callback
// gave, and must ask for them in the same order. A resumption restores the log, so each has its own.
fun check(probe : (int) -> checking<e> int, use : ((int) -> checking<e> int) -> checking<e> a,
          view : (a) -> st<global> list<int>,
          model : ((int) -> st<global> int) -> st<global> list<int>) : checking<e> int
  val results = ref([])
  var log := []
  val made = use(fn(x) { val y = probe(x); log := Cons((x, y), log); y })
  val (given, asked) = (log, ref([]))
  val expected = model(fn(x) { asked := Cons(x, !asked); given.answer(x) })
  // The results of earlier resumptions must not have changed.
  results := Cons((made, expected), !results)
  as-modelled(given.map(tuple2/fst), !asked) + (!results).map(fn((each, right)) as-modelled(view(each), right)).sum

val items : list<int> = [1, 2, 3]

fun tree() : map<int,int>
  map/from-list([(2, 0), (1, 0), (3, 0)])

fun table() : hash-map<int,int>
  hash-map/from-list([(2, 0), (1, 0), (3, 0)])

fun entries(m : hash-map<int,int>) : list<int>
  items.map(fn(x) m.lookup(x).default(-1))

fun backwards(f : (int) -> e int) : e list<int>
  val (x, y, z) = (f(1), f(2), f(3))
  [z, y, x]

fun only-if(is-kept : bool, x : int) : list<int>
  if is-kept then [x] else []

fun odd-ones(f : (int) -> e int) : e list<int>
  only-if(f(1).is-odd, 1) ++ only-if(f(2).is-odd, 2) ++ only-if(f(3).is-odd, 3)

fun odd-prefix(f : (int) -> e int) : e list<int>
  if f(1).is-even then [] elif f(2).is-even then [1] elif f(3).is-even then [1, 2] else [1, 2, 3]

fun evens-first(f : (int) -> e int) : e list<int>
  val odd = odd-ones(f)
  items.remove(fn(x) odd.any(fn(y) x == y)) ++ odd

pub fun with-list-map(probe : (int) -> checking<e> int) : checking<e> int
  check(probe, fn(f) items.map(f), id, fn(f) [f(1), f(2), f(3)])

pub fun with-list-map-indexed(probe : (int) -> checking<e> int) : checking<e> int
  check(probe, fn(f) items.map-indexed(fn(i, x) i + f(x)), id, fn(f) [f(1), 1 + f(2), 2 + f(3)])

pub fun with-list-range(probe : (int) -> checking<e> int) : checking<e> int
  check(probe, fn(f) function/list(1, 3, f), id, fn(f) [f(1), f(2), f(3)])

pub fun with-list-flatmap(probe : (int) -> checking<e> int) : checking<e> int
  check(probe, fn(f) items.flatmap(fn(x) [x, f(x)]), id, fn(f) [1, f(1), 2, f(2), 3, f(3)])

pub fun with-list-filter(probe : (int) -> checking<e> int) : checking<e> int
  check(probe, fn(f) items.filter(fn(x) f(x).is-odd), id, fn(f) odd-ones(f))

pub fun with-list-filter-map(probe : (int) -> checking<e> int) : checking<e> int
  check(probe, fn(f) items.filter-map(fn(x) if f(x).is-odd then Just(x) else Nothing), id, fn(f) odd-ones(f))

pub fun with-list-partition(probe : (int) -> checking<e> int) : checking<e> int
  check(probe, fn(f) items.partition(fn(x) f(x).is-odd).fst, id, fn(f) odd-ones(f))

pub fun with-list-take-while(probe : (int) -> checking<e> int) : checking<e> int
  check(probe, fn(f) items.take-while(fn(x) f(x).is-odd), id, fn(f) odd-prefix(f))

pub fun with-list-span(probe : (int) -> checking<e> int) : checking<e> int
  check(probe, fn(f) items.span(fn(x) f(x).is-odd).fst, id, fn(f) odd-prefix(f))

pub fun with-list-map-while(probe : (int) -> checking<e> int) : checking<e> int
  check(probe, fn(f) items.map-while(fn(x) if f(x).is-odd then Just(x) else Nothing), id, fn(f) odd-prefix(f))

pub fun with-list-foldl(probe : (int) -> checking<e> int) : checking<e> int
  check(probe, fn(f) items.foldl([], fn(ys, x) Cons(f(x), ys)), id, fn(f) backwards(f))

pub fun with-list-foldr(probe : (int) -> checking<e> int) : checking<e> int
  check(probe, fn(f) items.foldr([], fn(x, ys) Cons(f(x), ys)), id, fn(f) backwards(fn(x) f(4 - x)))

pub fun with-list-zipwith(probe : (int) -> checking<e> int) : checking<e> int
  check(probe, fn(f) zipwith(items, items, fn(x, y) f(x) + y), id, fn(f) [f(1) + 1, f(2) + 2, f(3) + 3])

pub fun with-list-sort-by(probe : (int) -> checking<e> int) : checking<e> int
  check(probe, fn(f) list/sort-by(items, fn(x) f(x) % 2), id, fn(f) evens-first(f))

pub fun with-string-map(probe : (int) -> checking<e> int) : checking<e> int
  check(probe, fn(f) "\x01\x02\x03".map(fn(c : char) (f(c.int) % 1000).char).list.map(char/int), id) fn(f)
    [f(1) % 1000, f(2) % 1000, f(3) % 1000]

pub fun with-string-count(probe : (int) -> checking<e> int) : checking<e> int
  check(probe, fn(f) ["\x01\x02\x03".count(fn(c : char) f(c.int).is-odd)], id, fn(f) [odd-ones(f).length])

pub fun with-range-fold(probe : (int) -> checking<e> int) : checking<e> int
  check(probe, fn(f) range/fold(1, 3, [], fn(x, ys) Cons(f(x), ys)), id, fn(f) backwards(f))

pub fun with-map-fold(probe : (int) -> checking<e> int) : checking<e> int
  check(probe, fn(f) tree().fold([], fn(ys, x, _) Cons(f(x), ys)), id, fn(f) backwards(f))

pub fun with-map-filter(probe : (int) -> checking<e> int) : checking<e> int
  check(probe, fn(f) tree().filter(fn(x, _) f(x).is-odd).keys, id, fn(f) odd-ones(f))

pub fun with-set-filter(probe : (int) -> checking<e> int) : checking<e> int
  check(probe, fn(f) set/from-list(items).filter(fn(x) f(x).is-odd).list, id, fn(f) odd-ones(f))

pub fun with-queue-fold(probe : (int) -> checking<e> int) : checking<e> int
  check(probe, fn(f) queue/from-list(items).fold([], fn(ys, x) Cons(f(x), ys)), id, fn(f) backwards(f))

pub fun with-vector-init(probe : (int) -> checking<e> int) : checking<e> int
  check(probe, fn(f) vector-init(3, fn(i) f(i + 1)), fn(made) made.list, fn(f) [f(1), f(2), f(3)])

pub fun with-vector-map(probe : (int) -> checking<e> int) : checking<e> int
  check(probe, fn(f) items.vector.map(f), fn(made) made.list, fn(f) [f(1), f(2), f(3)])

pub fun with-vector-sort-by(probe : (int) -> checking<e> int) : checking<e> int
  check(probe, fn(f) vector/sort-by(items.vector, fn(x) f(x) % 2), fn(made) made.list, fn(f) evens-first(f))

pub fun with-map-map(probe : (int) -> checking<e> int) : checking<e> int
  check(probe, fn(f) tree().map(fn(x, _) f(x)), fn(made) made.values, fn(f) [f(1), f(2), f(3)])

pub fun with-queue-map(probe : (int) -> checking<e> int) : checking<e> int
  check(probe, fn(f) queue/from-list(items).map(f), fn(made) made.list, fn(f) [f(1), f(2), f(3)])

pub fun with-hash-map-update(probe : (int) -> checking<e> int) : checking<e> int
  check(probe, fn(f) items.foldl(table(), fn(m, x) m.update(x, fn(_) f(x))), fn(made) made.entries) fn(f)
    [f(1), f(2), f(3)]

// The callbacks of these change the container as well.
pub fun with-vector-foreach(probe : (int) -> checking<e> int) : checking<e> int
  fun use(f : (int) -> checking<e> int) : checking<e> vector<int>
    var v := items.vector
    v.foreach fn(x : int)
      val y = f(x)
      try({ v[x % 3] := y }).ignore
    v
  check(probe, use, fn(made) made.list, fn(f) { val (x, y, z) = (f(1), f(2), f(3)); [z, x, y] })

pub fun with-hash-map-map(probe : (int) -> checking<e> int) : checking<e> int
  fun use(f : (int) -> checking<e> int) : checking<e> hash-map<int,int>
    val whole = table()
    // The order of its entries is unspecified, so only one of them calls the probe.
    whole.map(fn(x, y) if x == 2 then f(x) else y + whole.remove(x).insert(2, 9).count)
  check(probe, use, entries, fn(f) [2, f(2), 2])

pub fun with-array-map(probe : (int) -> checking<e> int) : checking<e> int
  val a = array/from-list(items)
  fun use(f : (int) -> checking<e> int) : checking<e> list<int>
    val made = a.map(fn(x) { a.pop; f(x) })
    [made.pop, made.pop, made.pop].concat-maybe.reverse
  check(probe, use, id, fn(f) [f(1), f(2), f(3)])

pub fun with-array-filter(probe : (int) -> checking<e> int) : checking<e> int
  val a = array/from-list(items)
  check(probe, fn(f) a.filter(fn(x) { a.clear; f(x).is-odd }), fn(made) made.list, odd-ones)

// A list in a reference goes through the same changes as the array.
pub fun with-array-fold(probe : (int) -> checking<e> int) : checking<e> int
  val (a, model) = (array/from-list(items), ref(items))
  a.fold(0) fn(index, x)
    as-modelled([x], (!model).drop(index).take(1))
    match probe(x) % 4
      0 ->
        a.clear
        model := []
      1 ->
        a.push(index + 4)
        model := !model ++ [index + 4]
      _ ->
        a.pop
        model := (!model).init
    index + 1

val shuffled : list<int> = [5, 2, 7, 1, 6, 3, 0, 4]
val ordered : list<int> = list(0, 7)

fun probing(probe : (int) -> int) : ((int, int) -> order)
  fn(x, y) if x == 2 && probe(x) == 12345 then int/cmp(x + 1, y + 1) else int/cmp(x, y)

// Each resumption must get a vector of its own, which a later one does not change.
pub fun in-fill(probe : (int) -> int) : console int
  val kept = ref([])
  val v = vector-init-total(2, fn(i) if i == 0 then 0 else probe(i))
  kept := Cons((v, v.list), !kept)
  (!kept).map(fn(each : (vector<int>, list<int>)) as-modelled(each.fst.list, each.snd)).sum

pub fun in-sort(probe : (int) -> int) : console int
  as-modelled(list/sort(shuffled, ?cmp = probing(probe)), ordered)

pub fun in-sort-by(probe : (int) -> int) : console int
  as-modelled(vector/sort-by(shuffled.vector, id, ?cmp = probing(probe)).list, ordered)

pub fun in-array-sort(probe : (int) -> int) : console int
  val a = array/from-list(shuffled)
  a.sort(?cmp = probing(probe))
  as-modelled(a.list, ordered)

pub fun in-map(probe : (int) -> int) : console int
  as-modelled(map/from-list(shuffled.map(fn(x : int) (x, x)), ?cmp = probing(probe)).values, ordered)

pub fun in-hash-map(probe : (int) -> int) : console int
  fun hash(x : int) : int
    if x == 1 then x + probe(x) * 0 else x
  val table = hash-map/from-list(shuffled.map(fn(x : int) (x, x)), ?hash = hash)
  as-modelled(Cons(table.count, table.values.sort), Cons(8, ordered))

named effect shrink
  fun shrink() : ()

// The comparison reaches the array. What it does to that is lost.
pub fun in-shrinking-sort(probe : (int) -> int) : console int
  val a = array/from-list(shuffled)
  with h <- named handler
    fun shrink() if a.pop.default(0).is-odd then a.clear
  a.sort(?cmp = probing(fn(x) { try({ h.shrink() }); probe(x) }))
  as-modelled(a.list, ordered)
