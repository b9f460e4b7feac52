// Singly linked lists. Callbacks run from the first element to the last, except in the right folds.
module std/core/list

import std/core/types
import std/core/exn
import std/core/order
import std/core/char
import std/core/int
import std/core/string
import std/core/undiv

// The list of one element.
pub fun single(x : a) : list<a>
  Cons(x, Nil)

// The list of `n` copies of `x`.
pub fun replicate(x : a, n : int) : list<a>
  fun build(missing : int, built : list<a>) : list<a>
    if missing <= 0 then built else build(pretend-decreasing(missing - 1), Cons(x, built))
  build(n, Nil)

// The integers from `lo` to `hi`, both included.
pub fun range/list(lo : int, hi : int) : list<int>
  fun build(i : int, built : list<int>) : list<int>
    if i < lo then built else build(pretend-decreasing(i - 1), Cons(i, built))
  build(hi, Nil)

// The results of `f` on the integers from `lo` to `hi`, in steps of `stride`. Empty if that is not positive.
pub fun stridefunction/list(lo : int, hi : int, stride : int, f : (int) -> e a) : e list<a>
  fun build(i : int) : e list<a>
    if i > hi then Nil else Cons(f(i), build(pretend-decreasing(i + stride)))
  if stride <= 0 then Nil else build(lo)

// The integers from `lo` to `hi`, in steps of `stride`. Empty if that is not positive.
pub fun stride/list(lo : int, hi : int, stride : int) : list<int>
  stridefunction/list(lo, hi, stride, fn(i) i)

// The results of `f` on the integers from `lo` to `hi`.
pub fun function/list(lo : int, hi : int, f : (int) -> e a) : e list<a>
  stridefunction/list(lo, hi, 1, f)

// The characters from `lo` to `hi`, both included.
pub fun char/list(lo : char, hi : char) : list<char>
  function/list(lo.int, hi.int, fn(code) int/char(code))

// The list of the value, which is empty if there is none.
pub fun maybe/list(m : maybe<a>) : list<a>
  match m
    Just(x) -> Cons(x, Nil)
    Nothing -> Nil

// Whether it has no elements.
pub fun is-empty(xs : list<a>) : bool
  match xs
    Nil -> True
    _   -> False

// The number of elements.
pub fun length(xs : list<a>) : int
  fun tally(rest : list<a>, seen : int) : int
    match rest
      Cons(_, more) -> tally(more, seen + 1)
      Nil           -> seen
  tally(xs, 0)

// The first element, if there is one.
pub fun maybe/head(xs : list<a>) : maybe<a>
  match xs
    Cons(x, _) -> Just(x)
    Nil        -> Nothing

// The first element, or `default` if there is none.
pub fun head(xs : list<a>, default : a) : a
  match xs
    Cons(x, _) -> x
    Nil        -> default

// All but the first element.
pub fun tail(xs : list<a>) : list<a>
  match xs
    Cons(_, rest) -> rest
    Nil           -> Nil

// The last element, if there is one.
pub fun last(xs : list<a>) : maybe<a>
  match xs
    Cons(x, Nil)  -> Just(x)
    Cons(_, rest) -> last(rest)
    Nil           -> Nothing

// All but the last element.
pub fun init(xs : list<a>) : list<a>
  match xs
    Cons(_, Nil)  -> Nil
    Cons(x, rest) -> Cons(x, init(rest))
    Nil           -> Nil

// The element at `index`, if there is one.
pub fun @index(xs : list<a>, index : int) : maybe<a>
  if index < 0 then Nothing else xs.drop(index).head

// The first `n` elements.
pub fun take(xs : list<a>, n : int) : list<a>
  match xs
    Cons(x, rest) | n > 0 -> Cons(x, take(rest, n - 1))
    _                     -> Nil

// All but the first `n` elements.
pub fun drop(xs : list<a>, n : int) : list<a>
  match xs
    Cons(_, rest) | n > 0 -> drop(rest, n - 1)
    _                     -> xs

// The first `n` elements, and the rest.
pub fun split(xs : list<a>, n : int) : (list<a>, list<a>)
  (take(xs, n), drop(xs, n))

// The elements before the first for which `predicate` fails.
pub fun take-while(xs : list<a>, predicate : (a) -> e bool) : e list<a>
  match xs
    Cons(x, rest) -> if predicate(x) then Cons(x, take-while(rest, predicate)) else Nil
    Nil           -> Nil

// The elements from the first for which `predicate` fails.
pub fun drop-while(xs : list<a>, predicate : (a) -> e bool) : e list<a>
  match xs
    Cons(x, rest) -> if predicate(x) then drop-while(rest, predicate) else xs
    Nil           -> Nil

// Splits before the first element for which `predicate` fails.
pub fun span(xs : list<a>, predicate : (a) -> e bool) : e (list<a>, list<a>)
  val front = take-while(xs, predicate)
  (front, drop(xs, front.length))

// The elements of `xs`, and then those of `ys`.
pub fun append(xs : list<a>, ys : list<a>) : list<a>
  match xs
    Cons(x, rest) -> Cons(x, append(rest, ys))
    Nil           -> ys

// The elements of `xs`, and then those of `ys`.
pub fun (++)(xs : list<a>, ys : list<a>) : list<a>
  append(xs, ys)

// The elements of `xs` in reverse, and then those of `tl`.
pub fun reverse-append(xs : list<a>, tl : list<a>) : list<a>
  match xs
    Cons(x, rest) -> reverse-append(rest, Cons(x, tl))
    Nil           -> tl

// Gathers a part of a long list literal.
pub noinline fun @gather(part : list<a>, earlier : list<a>) : list<a>
  reverse-append(part, earlier)

// The elements in reverse.
pub fun reverse(xs : list<a>) : list<a>
  reverse-append(xs, Nil)

// Puts `sep` between the elements.
pub fun intersperse(xs : list<a>, sep : a) : list<a>
  match xs
    Cons(_, Nil)  -> xs
    Cons(x, rest) -> Cons(x, Cons(sep, intersperse(rest, sep)))
    Nil           -> Nil

// The results of `f` on each element.
pub fun map(xs : list<a>, f : (a) -> e b) : e list<b>
  match xs
    Cons(x, rest) -> Cons(f(x), map(rest, f))
    Nil           -> Nil

// The string of the results of `f` on each character.
pub fun string/map(s : string, f : (char) -> e char) : e string
  val characters : list<char> = s.list
  listchar/string(map(characters, f))

// The results of `f` on each index, its element and the elements after it.
pub fun map-indexed-peek(xs : list<a>, f : (idx : int, value : a, rest : list<a>) -> e b) : e list<b>
  fun visit(remaining : list<a>, i : int) : e list<b>
    match remaining
      Cons(x, rest) -> Cons(f(i, x, rest), visit(rest, i + 1))
      Nil           -> Nil
  visit(xs, 0)

// The results of `f` on each index and its element.
pub fun map-indexed(xs : list<a>, f : (idx : int, value : a) -> e b) : e list<b>
  map-indexed-peek(xs, fn(i, x, _) f(i, x))

// The results of `f` on each element and the elements after it.
pub fun map-peek(xs : list<a>, f : (value : a, rest : list<a>) -> e b) : e list<b>
  match xs
    Cons(x, rest) -> Cons(f(x, rest), map-peek(rest, f))
    Nil           -> Nil

// The results of `action` on each element, until it gives none.
pub fun map-while(xs : list<a>, action : (a) -> e maybe<b>) : e list<b>
  match xs
    Cons(x, rest) -> match action(x)
      Just(y) -> Cons(y, map-while(rest, action))
      Nothing -> Nil
    Nil -> Nil

// Joins the results of `f` on each element.
pub fun flatmap(xs : list<a>, f : (a) -> e list<b>) : e list<b>
  fun visit(pending : list<b>, remaining : list<a>) : e list<b>
    match pending
      Cons(y, more) -> Cons(y, visit(more, remaining))
      Nil -> match remaining
        Cons(x, rest) -> visit(pretend-decreasing(f(x)), rest)
        Nil           -> Nil
  visit(Nil, xs)

// Joins the lists.
pub fun concat(xss : list<list<a>>) : list<a>
  flatmap(xss, fn(xs) xs)

// The elements for which `pred` holds.
pub fun filter(xs : list<a>, pred : (a) -> e bool) : e list<a>
  match xs
    Cons(x, rest) -> if pred(x) then Cons(x, filter(rest, pred)) else filter(rest, pred)
    Nil           -> Nil

// The elements for which `pred` fails.
pub fun remove(xs : list<a>, pred : (a) -> e bool) : e list<a>
  filter(xs, fn(x) not(pred(x)))

// The elements for which `pred` holds, and those for which it fails.
pub fun partition(xs : list<a>, pred : (a) -> e bool) : e (list<a>, list<a>)
  fun visit(remaining : list<a>, yes : list<a>, no : list<a>) : e (list<a>, list<a>)
    match remaining
      Cons(x, rest) -> if pred(x) then visit(rest, Cons(x, yes), no) else visit(rest, yes, Cons(x, no))
      Nil           -> (yes.reverse, no.reverse)
  visit(xs, Nil, Nil)

// The results of `pred` on the elements for which it gives one.
pub fun filter-map(xs : list<a>, pred : (a) -> e maybe<b>) : e list<b>
  match xs
    Cons(x, rest) -> match pred(x)
      Just(y) -> Cons(y, filter-map(rest, pred))
      Nothing -> filter-map(rest, pred)
    Nil -> Nil

// The results of `f` on the elements for which it gives one.
pub fun flatmap-maybe(xs : list<a>, f : (a) -> e maybe<b>) : e list<b>
  filter-map(xs, f)

// The values that are present.
pub fun concat-maybe(xs : list<maybe<a>>) : list<a>
  filter-map(xs, fn(x) x)

// Calls `action` on each element.
pub fun foreach(xs : list<a>, action : (a) -> e ()) : e ()
  match xs
    Cons(x, rest) ->
      action(x)
      foreach(rest, action)
    Nil -> ()

// Calls `action` on each index and its element.
pub fun foreach-indexed(xs : list<a>, action : (int, a) -> e ()) : e ()
  fun visit(remaining : list<a>, i : int) : e ()
    match remaining
      Cons(x, rest) ->
        action(i, x)
        visit(rest, i + 1)
      Nil -> ()
  visit(xs, 0)

// Calls `action` on each element until it gives a result.
pub fun foreach-while(xs : list<a>, action : (a) -> e maybe<b>) : e maybe<b>
  match xs
    Cons(x, rest) -> match action(x)
      Nothing -> foreach-while(rest, action)
      found   -> found
    Nil -> Nothing

// The first result that `pred` gives.
pub fun find-maybe(xs : list<a>, pred : (a) -> e maybe<b>) : e maybe<b>
  foreach-while(xs, pred)

// The first element for which `pred` holds.
pub fun find(xs : list<a>, pred : (a) -> e bool) : e maybe<a>
  match xs
    Cons(x, rest) -> if pred(x) then Just(x) else find(rest, pred)
    Nil           -> Nothing

// The value of the first key for which `pred` holds.
pub fun lookup(xs : list<(a, b)>, pred : (a) -> e bool) : e maybe<b>
  match xs
    Cons((key, found), rest) -> if pred(key) then Just(found) else lookup(rest, pred)
    Nil                      -> Nothing

// The index of the first element for which `pred` holds, or -1.
pub fun index-of(xs : list<a>, pred : (a) -> e bool) : e int
  fun visit(remaining : list<a>, i : int) : e int
    match remaining
      Cons(x, rest) -> if pred(x) then i else visit(rest, i + 1)
      Nil           -> -1
  visit(xs, 0)

// Whether `predicate` holds for every element. Stops at the first failure.
pub fun all(xs : list<a>, predicate : (a) -> e bool) : e bool
  match xs
    Cons(x, rest) -> if predicate(x) then all(rest, predicate) else False
    Nil           -> True

// Whether `predicate` holds for some element. Stops at the first success.
pub fun any(xs : list<a>, predicate : (a) -> e bool) : e bool
  match xs
    Cons(x, rest) -> if predicate(x) then True else any(rest, predicate)
    Nil           -> False

// Combines from the left: `f(f(z, x1), x2)` for two elements.
pub fun foldl(xs : list<a>, z : b, f : (b, a) -> e b) : e b
  match xs
    Cons(x, rest) -> foldl(rest, f(z, x), f)
    Nil           -> z

// Combines from the right: `f(x1, f(x2, z))` for two elements.
pub fun foldr(xs : list<a>, z : b, f : (a, b) -> e b) : e b
  foldl(xs.reverse, z, fn(combined, x) f(x, combined))

// Combines from the left, starting with the first element. Raises an exception if there is none.
pub fun foldl1(xs : list<a>, f : (a, a) -> <exn|e> a) : <exn|e> a
  match xs
    Cons(x, rest) -> foldl(rest, x, f)
    Nil           -> throw("unexpected Nil in std/core/foldl1")

// Like `foldl1` on the list in reverse, so `f` takes the combined value first.
pub fun foldr1(xs : list<a>, f : (a, a) -> <exn|e> a) : <exn|e> a
  foldl1(xs.reverse, f)

// The sum of the elements.
pub fun sum(xs : list<int>) : int
  foldl(xs, 0, fn(so-far : int, x : int) so-far + x)

// The smallest element, or `default` if there is none.
pub fun minimum(xs : list<int>, default : int = 0) : int
  match xs
    Cons(x, rest) -> foldl(rest, x, min)
    Nil           -> default

// The largest element, or `default` if there is none.
pub fun maximum(xs : list<int>, default : int = 0) : int
  match xs
    Cons(x, rest) -> foldl(rest, x, max)
    Nil           -> default

// The results of `f` on the elements in the same place, as far as both lists go.
pub fun zipwith(xs : list<a>, ys : list<b>, f : (a, b) -> e c) : e list<c>
  match xs
    Cons(x, more-xs) -> match ys
      Cons(y, more-ys) -> Cons(f(x, y), zipwith(more-xs, more-ys, f))
      Nil              -> Nil
    Nil -> Nil

// Like `zipwith`, and `f` also takes the index.
pub fun zipwith-indexed(xs0 : list<a>, ys0 : list<b>, f : (int, a, b) -> e c) : e list<c>
  fun visit(xs : list<a>, ys : list<b>, i : int) : e list<c>
    match xs
      Cons(x, more-xs) -> match ys
        Cons(y, more-ys) -> Cons(f(i, x, y), visit(more-xs, more-ys, i + 1))
        Nil              -> Nil
      Nil -> Nil
  visit(xs0, ys0, 0)

// Pairs the elements in the same place, as far as both lists go.
pub fun zip(xs : list<a>, ys : list<b>) : list<(a, b)>
  zipwith(xs, ys, fn(x, y) (x, y))

// A list for each part of the pairs.
pub fun unzip(xs : list<(a, b)>) : (list<a>, list<b>)
  (map(xs, tuple2/fst), map(xs, tuple2/snd))

// A list for each part of the triples.
pub fun unzip3(xs : list<(a, b, c)>) : (list<a>, list<b>, list<c>)
  (map(xs, tuple3/fst), map(xs, tuple3/snd), map(xs, tuple3/thd))

// A list for each of the four parts.
pub fun unzip4(xs : list<(a, b, c, d)>) : (list<a>, list<b>, list<c>, list<d>)
  (map(xs, tuple4/fst), map(xs, tuple4/snd), map(xs, tuple4/thd), map(xs, tuple4/field4))

// Whether the two have equal elements in the same order.
pub fun (==)(xs : list<a>, ys : list<a>, ?(==) : (a, a) -> e bool) : e bool
  fun visit(lefts : list<a>, rights : list<a>) : e bool
    match lefts
      Cons(x, more-lefts) -> match rights
        Cons(y, more-rights) -> if ?(==)(x, y) then visit(more-lefts, more-rights) else False
        Nil                  -> False
      Nil -> rights.is-empty
  visit(xs, ys)

// Compares the first elements that differ. A list comes before a longer one that starts with it.
pub fun cmp(xs : list<a>, ys : list<a>, ?cmp : (a, a) -> e order) : e order
  fun visit(lefts : list<a>, rights : list<a>) : e order
    match lefts
      Cons(x, more-lefts) -> match rights
        Cons(y, more-rights) -> match ?cmp(x, y)
          Eq      -> visit(more-lefts, more-rights)
          unequal -> unequal
        Nil -> Gt
      Nil -> if rights.is-empty then Eq else Lt
  visit(xs, ys)

// Compares as `cmp` does, and gives the two in ascending order.
pub @added fun order2(xs : list<a>, ys : list<a>, ?order2 : (a, a) -> e order2<a>) : e order2<list<a>>
  @ordered(cmp(xs, ys, fn(x, y) @order-of(?order2(x, y))), xs, ys)

// Whether an element equals `y`.
pub @added fun contains(xs : list<a>, y : a, ?(==) : (a, a) -> e bool) : e bool
  xs.any(fn(x) ?(==)(x, y))

// What `pred` gives on the left, and what it gives on the right.
pub @added fun partition-map(xs : list<a>, pred : (a) -> e either<b,c>) : e (list<b>, list<c>)
  fun visit(rest : list<a>, lefts : list<b>, rights : list<c>) : e (list<b>, list<c>)
    match rest
      Cons(x, more) -> match pred(x)
        Left(y)  -> visit(more, Cons(y, lefts), rights)
        Right(z) -> visit(more, lefts, Cons(z, rights))
      Nil -> (lefts.reverse, rights.reverse)
  visit(xs, Nil, Nil)

// Joins the strings, with `sep` between them.
pub extern joinsep/join(xs : list<string>, sep : string) : string
  prim "string/join"

// Joins the strings.
pub fun concat/join(xs : list<string>) : string
  joinsep/join(xs, "")

// Joins the strings, with `end` after each.
pub fun join-end(xs : list<string>, end : string) : string
  if xs.is-empty then "" else joinsep/join(xs, end) ++ end

// Joins the strings in reverse.
pub fun reverse-join(xs : list<string>) : string
  joinsep/join(xs.reverse, "")

// The parts between line feeds.
pub fun lines(s : string) : list<string>
  s.split("\n")

// Joins the strings, with line feeds between them.
pub fun unlines(xs : list<string>) : string
  joinsep/join(xs, "\n")

// The list as `[1,2]`, with `show-elem` for the elements.
pub fun show-list(xs : list<a>, show-elem : (a) -> e string) : e string
  "[" ++ joinsep/join(map(xs, show-elem), ",") ++ "]"

// The list as `[1,2]`.
pub fun show(xs : list<a>, ?show : (a) -> e string) : e string
  show-list(xs, ?show)
