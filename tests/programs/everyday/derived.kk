import std/data/set
import std/data/sort
import std/num/float64

type colour { Red; Green; Blue }

type shape
  Dot
  Box(width : int, labels : list<string>)
  Disc(radius : float64, colour : colour)
  Blank

type rose<a>
  Rose(label : a, children : list<rose<a>>)

// Two types that hold each other.
type term { Number(n : int); Block(body : list<statement>, result : term) }
type statement { Assign(name : string, value : term) }

struct grid(cells : vector<int>, corner : (int, maybe<colour>))

// Only the program's own functions may treat this.
struct word(text : string)
fun show(w : word) : string
  "<" ++ w.text ++ ">"
fun (==)(v : word, w : word) : bool
  v.text.to-lower == w.text.to-lower
struct entry(key : word, count : int)

// Its own `cmp` decides `==` too.
struct backwards(n : int)
fun cmp(x : backwards, y : backwards) : order
  cmp(y.n, x.n)
struct ranked(rank : backwards)

// A function for a field may have an effect.
effect fun ask() : string
struct asked(n : int)
fun asked/show(x : asked) : ask string
  ask() ++ x.n.show
struct holder(inner : list<asked>)

fun twice(x : rose<a>, ?show : (a) -> string) : string
  x.show ++ x.show

fun smallest(xs : list<shape>) : maybe<shape>
  xs.sort.head

fun main()
  println([Dot, Box(2, ["a", "b"]), Disc(1.5, Blue), Blank])
  println([Red == Red, Red == Blue, Red != Blue, Red < Blue, Blue <= Green, Green >= Green])
  println([Box(1, []) == Box(1, []), Dot == Blank, Dot < Box(1, []), Box(9, []) < Blank, Box(1, ["b"]) < Box(1, ["a"])])
  println([cmp(Blank, Dot), cmp(Box(1, ["z"]), Box(2, [])), cmp(Disc(1.0, Red), Disc(1.0, Red))])
  println(smallest([Blank, Disc(2.0, Red), Box(3, []), Box(2, ["x"])]))
  println([Blue, Red, Blue].from-list.set/list)
  val rose = Rose('a', [Rose('b', []), Rose('c', [Rose('d', [])])])
  println(twice(Rose(1, [])))
  println((rose, rose == rose, [rose] == [Rose('a', [])]))
  println(Block([Assign("x", Number(1))], Number(-2)))
  println((Grid([1, 2].vector, (0, Just(Green))), Grid([1].vector, (0, Nothing)) < Grid([1, 0].vector, (0, Nothing))))
  println((Entry(Word("a"), 1), Entry(Word("a"), 1) == Entry(Word("A"), 1)))
  println((Ranked(Backwards(1)) < Ranked(Backwards(2)), Ranked(Backwards(1)) == Ranked(Backwards(1))))
  println([Red, Green].map(show).join("/"))
  val nan = 0.0 / 0.0
  println(Disc(nan, Red) == Disc(nan, Red))
  with fun ask() "n="
  println(Holder([Asked(1)]).show)
  println(((Red, 1, 2, 3), (0, 1, 2, 3, 4)))
