// Persistent queues that give their least element first. Elements that compare equal come in no particular order.
module std/data/priority-queue

import std/data/sort

// A priority queue of elements of type `a`.
abstract type priority-queue<a>
  // A leftist heap: `light` is never larger than `heavy`, so the path through `light`s is logarithmic.
  Node(size : int, least : a, heavy : priority-queue<a>, light : priority-queue<a>)
  Leaf

// The queue without elements.
pub fun empty() : priority-queue<a>
  Leaf

fun from-ascending(xs : list<a>) : priority-queue<a>
  xs.foldr(Leaf, fn(x, greater) Node(count(greater) + 1, x, greater, Leaf))

// The queue of the elements.
pub fun from-list(xs : list<a>, ?cmp : (a, a) -> order) : priority-queue<a>
  from-ascending(xs.sort)

// The number of elements.
pub fun count(q : priority-queue<a>) : int
  match q
    Node(n, _, _, _) -> n
    Leaf             -> 0

// Whether it has no elements.
pub fun is-empty(q : priority-queue<a>) : bool
  q.is-leaf

inline fun node(n : int, x : a, one : priority-queue<a>, other : priority-queue<a>) : priority-queue<a>
  val other-size = other.count
  if other-size + other-size < n then Node(n, x, one, other) else Node(n, x, other, one)

// The elements of both.
pub inline fun union(first : priority-queue<a>, second : priority-queue<a>, ?cmp : (a, a) -> order) : priority-queue<a>
  match first
    Node(m, x, heavy-x, light-x) -> match second
      Node(n, y, heavy-y, light-y) -> match ?cmp(x, y)
        Gt -> node(m + n, y, heavy-y, union(first, light-y))
        _  -> node(m + n, x, heavy-x, union(light-x, second))
      Leaf -> first
    Leaf -> second

// Adds `x`.
pub inline fun push(q : priority-queue<a>, x : a, ?cmp : (a, a) -> order) : priority-queue<a>
  union(q, Node(1, x, Leaf, Leaf))

// The least element, if there is one.
pub fun peek(q : priority-queue<a>) : maybe<a>
  match q
    Node(_, x, _, _) -> Just(x)
    Leaf             -> Nothing

// The least element and the queue of the others, if there is one.
pub inline fun pop(q : priority-queue<a>, ?cmp : (a, a) -> order) : maybe<(a, priority-queue<a>)>
  match q
    Node(_, x, heavy, light) -> Just((x, union(heavy, light)))
    Leaf                     -> Nothing

fun prepend(q : priority-queue<a>, tail : list<a>) : list<a>
  match q
    Node(_, x, heavy, light) -> prepend(heavy, Cons(x, prepend(light, tail)))
    Leaf                     -> tail

// The elements in ascending order.
pub fun list(q : priority-queue<a>, ?cmp : (a, a) -> order) : list<a>
  prepend(q, Nil).sort

// Passes a value through `f`, once with each element in ascending order.
pub fun fold(q : priority-queue<a>, init : b, f : (b, a) -> e b, ?cmp : (a, a) -> order) : e b
  q.list.foldl(init, f)

// Calls `action` on each element in ascending order.
pub fun foreach(q : priority-queue<a>, action : (a) -> e (), ?cmp : (a, a) -> order) : e ()
  q.list.foreach(action)

// The queue of the results of `f`, which gets the elements in no particular order.
pub fun map(q : priority-queue<a>, f : (a) -> e b, ?cmp : (b, b) -> order) : e priority-queue<b>
  from-list(prepend(q, Nil).map(f))

// The elements for which `pred` holds. It gets them in ascending order.
pub fun filter(q : priority-queue<a>, pred : (a) -> e bool, ?cmp : (a, a) -> order) : e priority-queue<a>
  from-ascending(q.list.filter(pred))

// Whether the two have the same elements, equally often.
pub fun (==)(x : priority-queue<a>, y : priority-queue<a>, ?cmp : (a, a) -> order) : bool
  x.count == y.count && list/cmp(x.list, y.list).is-eq

// The queue as `[1,2]`, in ascending order.
pub fun show(q : priority-queue<a>, ?cmp : (a, a) -> order, ?show : (a) -> e string) : e string
  q.list.show-list(?show)
