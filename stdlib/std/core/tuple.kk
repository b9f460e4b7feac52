// Tuples.
module std/core/tuple

import std/core/types
import std/core/order

// Applies `f` to each part.
pub fun tuple2/map(t : (a, a), f : (a) -> e b) : e (b, b)
  (f(t.fst), f(t.snd))

// Applies `f` to each part.
pub fun tuple3/map(t : (a, a, a), f : (a) -> e b) : e (b, b, b)
  (f(t.fst), f(t.snd), f(t.thd))

// Applies `f` to each part.
pub fun tuple4/map(t : (a, a, a, a), f : (a) -> e b) : e (b, b, b, b)
  (f(t.fst), f(t.snd), f(t.thd), f(t.field4))

// Applies `f` to each part.
pub @added fun tuple5/map(t : (a, a, a, a, a), f : (a) -> e b) : e (b, b, b, b, b)
  (f(t.fst), f(t.snd), f(t.thd), f(t.field4), f(t.field5))

// Always true.
pub @added fun unit/(==)(a : (), b : ()) : bool
  True

// Whether all parts are equal.
pub fun tuple2/(==)(x : (a, b), y : (a, b), ?fst/(==) : (a, a) -> e bool, ?snd/(==) : (b, b) -> e bool) : e bool
  ?fst/(==)(x.fst, y.fst) && ?snd/(==)(x.snd, y.snd)

// Whether all parts are equal.
pub fun tuple3/(==)(x : (a, b, c), y : (a, b, c),
                    ?fst/(==) : (a, a) -> bool, ?snd/(==) : (b, b) -> bool, ?thd/(==) : (c, c) -> bool) : bool
  ?fst/(==)(x.fst, y.fst) && ?snd/(==)(x.snd, y.snd) && ?thd/(==)(x.thd, y.thd)

// Whether all parts are equal.
pub @added fun tuple4/(==)(x : (a, b, c, d), y : (a, b, c, d),
                           ?fst/(==) : (a, a) -> e bool, ?snd/(==) : (b, b) -> e bool,
                           ?thd/(==) : (c, c) -> e bool, ?field4/(==) : (d, d) -> e bool) : e bool
  ?fst/(==)(x.fst, y.fst) && ?snd/(==)(x.snd, y.snd) && ?thd/(==)(x.thd, y.thd) &&
    ?field4/(==)(x.field4, y.field4)

// Whether all parts are equal.
pub @added fun tuple5/(==)(x : (a, b, c, d, f), y : (a, b, c, d, f),
                           ?fst/(==) : (a, a) -> e bool, ?snd/(==) : (b, b) -> e bool,
                           ?thd/(==) : (c, c) -> e bool, ?field4/(==) : (d, d) -> e bool,
                           ?field5/(==) : (f, f) -> e bool) : e bool
  ?fst/(==)(x.fst, y.fst) && ?snd/(==)(x.snd, y.snd) && ?thd/(==)(x.thd, y.thd) &&
    ?field4/(==)(x.field4, y.field4) && ?field5/(==)(x.field5, y.field5)

// The outcome so far, unless that is `Eq`.
inline fun or-else(outcome : order, next : () -> e order) : e order
  match outcome
    Eq      -> next()
    unequal -> unequal

// Always `Eq`.
pub @added fun unit/cmp(a : (), b : ()) : order
  Eq

// Compares the first parts that differ.
pub fun tuple2/cmp(x : (a, b), y : (a, b), ?fst/cmp : (a, a) -> e order, ?snd/cmp : (b, b) -> e order) : e order
  match ?fst/cmp(x.fst, y.fst)
    Eq      -> ?snd/cmp(x.snd, y.snd)
    unequal -> unequal

// Compares the first parts that differ.
pub fun tuple3/cmp(x : (a, b, c), y : (a, b, c),
                   ?fst/cmp : (a, a) -> order, ?snd/cmp : (b, b) -> order, ?thd/cmp : (c, c) -> order) : order
  match ?fst/cmp(x.fst, y.fst)
    Eq -> match ?snd/cmp(x.snd, y.snd)
      Eq      -> ?thd/cmp(x.thd, y.thd)
      unequal -> unequal
    unequal -> unequal

// Compares the first parts that differ.
pub @added fun tuple4/cmp(x : (a, b, c, d), y : (a, b, c, d),
                          ?fst/cmp : (a, a) -> e order, ?snd/cmp : (b, b) -> e order,
                          ?thd/cmp : (c, c) -> e order, ?field4/cmp : (d, d) -> e order) : e order
  ?fst/cmp(x.fst, y.fst)
    .or-else { ?snd/cmp(x.snd, y.snd) }
    .or-else { ?thd/cmp(x.thd, y.thd) }
    .or-else { ?field4/cmp(x.field4, y.field4) }

// Compares the first parts that differ.
pub @added fun tuple5/cmp(x : (a, b, c, d, f), y : (a, b, c, d, f),
                          ?fst/cmp : (a, a) -> e order, ?snd/cmp : (b, b) -> e order,
                          ?thd/cmp : (c, c) -> e order, ?field4/cmp : (d, d) -> e order,
                          ?field5/cmp : (f, f) -> e order) : e order
  ?fst/cmp(x.fst, y.fst)
    .or-else { ?snd/cmp(x.snd, y.snd) }
    .or-else { ?thd/cmp(x.thd, y.thd) }
    .or-else { ?field4/cmp(x.field4, y.field4) }
    .or-else { ?field5/cmp(x.field5, y.field5) }

// Always `Eq2`.
pub @added fun unit/order2(a : (), b : ()) : order2<()>
  Eq2(())

// Compares as `cmp` does, and gives the two in ascending order.
pub @added fun tuple2/order2(x : (a, b), y : (a, b),
                             ?a/order2 : (a, a) -> e order2<a>, ?b/order2 : (b, b) -> e order2<b>) : e order2<(a, b)>
  @order-of(?a/order2(x.fst, y.fst))
    .or-else { @order-of(?b/order2(x.snd, y.snd)) }
    .@ordered(x, y)

// Compares as `cmp` does, and gives the two in ascending order.
pub @added fun tuple3/order2(x : (a, b, c), y : (a, b, c),
                             ?a/order2 : (a, a) -> e order2<a>, ?b/order2 : (b, b) -> e order2<b>,
                             ?c/order2 : (c, c) -> e order2<c>) : e order2<(a, b, c)>
  @order-of(?a/order2(x.fst, y.fst))
    .or-else { @order-of(?b/order2(x.snd, y.snd)) }
    .or-else { @order-of(?c/order2(x.thd, y.thd)) }
    .@ordered(x, y)

// Compares as `cmp` does, and gives the two in ascending order.
pub @added fun tuple4/order2(x : (a, b, c, d), y : (a, b, c, d),
                             ?a/order2 : (a, a) -> e order2<a>, ?b/order2 : (b, b) -> e order2<b>,
                             ?c/order2 : (c, c) -> e order2<c>, ?field4/order2 : (d, d) -> e order2<d>) : e order2<(a,
    b, c, d)>
  @order-of(?a/order2(x.fst, y.fst))
    .or-else { @order-of(?b/order2(x.snd, y.snd)) }
    .or-else { @order-of(?c/order2(x.thd, y.thd)) }
    .or-else { @order-of(?field4/order2(x.field4, y.field4)) }
    .@ordered(x, y)

// Compares as `cmp` does, and gives the two in ascending order.
pub @added fun tuple5/order2(x : (a, b, c, d, f), y : (a, b, c, d, f),
                             ?a/order2 : (a, a) -> e order2<a>, ?b/order2 : (b, b) -> e order2<b>,
                             ?c/order2 : (c, c) -> e order2<c>, ?field4/order2 : (d, d) -> e order2<d>,
                             ?field5/order2 : (f, f) -> e order2<f>) : e order2<(a, b, c, d, f)>
  @order-of(?a/order2(x.fst, y.fst))
    .or-else { @order-of(?b/order2(x.snd, y.snd)) }
    .or-else { @order-of(?c/order2(x.thd, y.thd)) }
    .or-else { @order-of(?field4/order2(x.field4, y.field4)) }
    .or-else { @order-of(?field5/order2(x.field5, y.field5)) }
    .@ordered(x, y)

// `"()"`.
pub fun unit/show(u : ()) : string
  "()"

// The pair as `(1,2)`, with a function for each part.
pub fun show-tuple(x : (a, b), showfst : (a) -> e string, showsnd : (b) -> e string) : e string
  "(" ++ showfst(x.fst) ++ "," ++ showsnd(x.snd) ++ ")"

// The pair as `(1,2)`.
pub fun tuple2/show(x : (a, b), ?fst/show : (a) -> e string, ?snd/show : (b) -> e string) : e string
  show-tuple(x, ?fst/show, ?snd/show)

// The triple as `(1,2,3)`.
pub fun tuple3/show(x : (a, b, c),
                    ?fst/show : (a) -> e string, ?snd/show : (b) -> e string, ?thd/show : (c) -> e string) : e string
  "(" ++ ?fst/show(x.fst) ++ "," ++ ?snd/show(x.snd) ++ "," ++ ?thd/show(x.thd) ++ ")"

// The tuple as `(1,2,3,4)`.
pub @added fun tuple4/show(x : (a, b, c, d),
                           ?fst/show : (a) -> e string, ?snd/show : (b) -> e string,
                           ?thd/show : (c) -> e string, ?field4/show : (d) -> e string) : e string
  "(" ++ ?fst/show(x.fst) ++ "," ++ ?snd/show(x.snd) ++ "," ++ ?thd/show(x.thd) ++ "," ++
    ?field4/show(x.field4) ++ ")"

// The tuple as `(1,2,3,4,5)`.
pub @added fun tuple5/show(x : (a, b, c, d, f),
                           ?fst/show : (a) -> e string, ?snd/show : (b) -> e string,
                           ?thd/show : (c) -> e string, ?field4/show : (d) -> e string,
                           ?field5/show : (f) -> e string) : e string
  "(" ++ ?fst/show(x.fst) ++ "," ++ ?snd/show(x.snd) ++ "," ++ ?thd/show(x.thd) ++ "," ++
    ?field4/show(x.field4) ++ "," ++ ?field5/show(x.field5) ++ ")"
