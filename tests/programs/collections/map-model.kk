// Long-running.
import model
import std/data/map
import std/core/unsafe

// The most comparisons that finding a key takes.
fun height(m : map<int,int>) : int
  m.keys.map(fn(key) unsafe-total
    val calls : ref<global,int> = ref(0)
    m.lookup(key, ?cmp = fn(x : int, y : int) unsafe-total { calls := !calls + 1; cmp(x, y) }).maybe(0, fn(_) !calls)
  ).maximum

// Each level has at most three quarters of the entries of the one above.
fun most-height(n : int) : div int
  if n <= 2 then n else 1 + most-height(3 * (n - 1) / 4)

fun step((m, model) : (map<int,int>, list<(int, int)>)) : <random,pure> (map<int,int>, list<(int, int)>)
  val (key, value, given) = (below(200), below(1000), entries(80, 200))
  val (other, other-model) = (map/from-list(given), [].with-entries(given))
  same("list", m.list, model)
  same("count", (m.count, m.is-empty), (model.length, model.is-empty))
  same("lookup", (m.lookup(key), m[key]), (model.value-of(key), model.value-of(key)))
  same("contains", m.contains(key), model.value-of(key).is-just)
  same("keys and values", zip(m.keys, m.values), m.list)
  same("fold", m.fold([], fn(seen, k, v) Cons((k, v), seen)).reverse, model)
  var visited := []
  m.foreach(fn(k, v) visited := Cons((k, v), visited))
  same("foreach", visited.reverse, model)
  same("==", (m == map/from-list(model.reverse), m == other), (True, model == other-model))
  same("== on values", m == m.insert(key, -1), False)
  same("balance", m.height <= most-height(m.count), True)
  same("minimum and maximum", (m.minimum, m.maximum), (model.head, model.last))
  val (lower, found, higher) = m.split(key)
  same("split", (lower.list, found, higher.list),
       (model.filter(fn((k, _)) k < key), model.value-of(key), model.filter(fn((k, _)) k > key)))
  match below(16)
    0 -> (m.union(other), other-model.with-entries(model))
    1 ->
      val combined = model.map(fn((k, v)) (k, v - other-model.value-of(k).default(0)))
      (m.union-with(other, fn(x, y) x - y), other-model.with-entries(combined))
    2 -> (m.intersection(other), model.filter(fn((k, _)) other-model.value-of(k).is-just))
    3 -> (m.difference(other), model.filter(fn((k, _)) other-model.value-of(k).is-nothing))
    4 -> (m.filter(fn(k, v) (k + v) % 5 != 0), model.filter(fn((k, v)) (k + v) % 5 != 0))
    5 -> (m.map(fn(k, v) k + v), model.map(fn((k, v)) (k, k + v)))
    6 -> (m.update(key, fn(v) v.default(7) + 1), model.with-entries([(key, model.value-of(key).default(7) + 1)]))
    7 -> (given.foldl(m, fn(rest, (k, _)) rest.remove(k)), given.foldl(model, fn(rest, (k, _)) rest.without(k)))
    8 -> (given.foldl(m, fn(more, (k, v)) more.insert(k, v)), model.with-entries(given))
    9 -> (m.remove(key), model.without(key))
    _ -> (m.insert(key, value), model.with-entries([(key, value)]))

fun main()
  explore("map", (map/empty(), []), step)
  val ascending = fold(5000, map/empty(), fn(i, m : map<int,int>) m.insert(i, i))
  val thinned = fold(4000, ascending, fn(i, m : map<int,int>) m.remove(i))
  println([ascending, thinned].map(fn(m) m.height <= most-height(m.count)))
  println(map/from-list([(2, "b"), (1, "a"), (2, "c")]))
  println(map/from-list([(1, 'a'), (2, 'b')], ?cmp = fn(x : int, y : int) cmp(y, x)).keys)
