// Long-running.
import model
import std/control/nondet
import std/data/array

fun step(a : array<global,int>, model : list<int>) : <random,pure,st<global>> list<int>
  val (x, i, n) = (below(100), below(model.length + 4) - 2, model.length)
  val is-inside = i >= 0 && i < n
  same("list", (a.list, a.vector.list), (model, model))
  same("count", (a.count, a.is-empty), (n, model.is-empty))
  same("index", (a.at(i), try { a[i] }.maybe, a.peek), (model[i], model[i], model.last))
  same("show", a.show, model.show)
  same("==", (a == array/from-list(model), a == array/from-list(model.map(inc))), (True, n == 0))
  same("fold", a.fold([], fn(seen, y) Cons(y, seen)).reverse, model)
  same("map", a.map(fn(y) y + x).list, model.map(fn(y) y + x))
  same("filter", a.filter(fn(y) y < x).list, model.filter(fn(y) y < x))
  match below(100)
    0 ->
      a.clear
      []
    k | k < 5 ->
      a.sort
      model.ordered(id)
    k | k < 20 ->
      same("pop", a.pop, model.last)
      model.init
    k | k < 35 ->
      same("assignment", try { a[i] := x }.is-ok, is-inside)
      model.map-indexed(fn(j, y) if i == j then x else y)
    k | k < 50 ->
      same("remove", try { a.remove(i) }.maybe, model[i])
      if is-inside then model.take(i) ++ model.drop(i + 1) else model
    k | k < 65 ->
      same("insert", try { a.insert(i, x) }.is-ok, is-inside || i == n)
      if is-inside || i == n then model.take(i) ++ [x] ++ model.drop(i) else model
    _ ->
      a.push(x)
      model ++ [x]

fun squares(n : int) : list<int>
  with run
  val a = array/empty()
  for(n, fn(i) a.push(i * i))
  a.list

fun main()
  for(1, 20) fn(seed)
    val a = array/empty()
    pseudo-random(seed) { fold(500, [], fn(_, model) step(a, model)) }.ignore
  println("array agrees with its model")
  println(squares(4))
  println((array(2, "x").list, array(-1, "x").list))
  // An array shares nothing with the vectors that it comes from or gives.
  val source = [1, 2, 3].vector
  val a = from-vector(source)
  val snapshot = a.vector
  a[0] := 9
  println((source.list, snapshot.list, a.list))
  println(try({ a[10 ^ 30].show }, fn(raised) raised.message))
  a.foreach(fn(x) a.push(x))
  println(a.show)
  a.foreach(fn(x) { println(x); a.clear })
  val branches = all-results { array/from-list([1, 2]).map(fn(x : int) x * choose([1, 10])) }
  println(branches.map(fn(each) each.list))
  val pairs = array/from-list([(1.5, 'a'), (2.5, 'b')])
  pairs.pop
  pairs.push((3.5, 'c'))
  println(pairs.list.map(tuple2/snd))
