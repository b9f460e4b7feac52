// Persistent first-in, first-out queues. Callbacks run from the front to the back.
module std/data/queue

// A queue of elements of type `a`.
abstract type queue<a>
  // `back` is in reverse, and `front` is empty only if `back` is.
  Queue(size : int, front : list<a>, back : list<a>)

// The queue without elements.
pub fun empty() : queue<a>
  Queue(0, Nil, Nil)

// The queue of the elements, with the first at the front.
pub fun from-list(xs : list<a>) : queue<a>
  Queue(xs.length, xs, Nil)

// The elements from the front to the back.
pub fun list(q : queue<a>) : list<a>
  q.front ++ q.back.reverse

// The number of elements.
pub fun count(q : queue<a>) : int
  q.size

// Whether it has no elements.
pub fun is-empty(q : queue<a>) : bool
  q.size == 0

// Adds `x` at the back.
pub fun push(q : queue<a>, x : a) : queue<a>
  match q
    Queue(_, Nil, _)      -> Queue(1, [x], Nil)
    Queue(n, front, back) -> Queue(n + 1, front, Cons(x, back))

// Adds `x` at the front.
pub fun push-front(q : queue<a>, x : a) : queue<a>
  Queue(q.size + 1, Cons(x, q.front), q.back)

// The element at the front, if there is one.
pub fun peek(q : queue<a>) : maybe<a>
  q.front.head

// The element at the front and the queue of the others, if there is one.
pub inline fun pop(q : queue<a>) : maybe<(a, queue<a>)>
  match q
    Queue(n, Cons(x, rest), back) ->
      Just((x, if rest.is-nil then Queue(n - 1, back.reverse, Nil) else Queue(n - 1, rest, back)))
    _ -> Nothing

// Passes a value through `f`, once with each element.
pub fun fold(q : queue<a>, init : b, f : (b, a) -> e b) : e b
  q.list.foldl(init, f)

// Calls `action` on each element.
pub fun foreach(q : queue<a>, action : (a) -> e ()) : e ()
  q.list.foreach(action)

// The results of `f` on each element.
pub fun map(q : queue<a>, f : (a) -> e b) : e queue<b>
  Queue(q.size, q.list.map(f), Nil)

// The elements for which `pred` holds.
pub fun filter(q : queue<a>, pred : (a) -> e bool) : e queue<a>
  from-list(q.list.filter(pred))

// Whether the two have equal elements in the same order.
pub fun (==)(x : queue<a>, y : queue<a>, ?(==) : (a, a) -> bool) : bool
  int/(==)(x.size, y.size) && list/(==)(x.list, y.list)

// The queue as `[1,2]`, from the front.
pub fun show(q : queue<a>, ?show : (a) -> e string) : e string
  q.list.show-list(?show)
