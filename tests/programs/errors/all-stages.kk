// Errors of syntax, kinds and types come in one run. What uses a broken declaration has none of its own.
struct point(x : int y : int)

type shape
  Circle(radius : lenght)
  Blank

effect canvas
  fun draw(s : shape) : ()
  fun clear() ()

alias shapes = list<shape,int>
struct scene(all : shapes, origin : point)

fun unfinished(a, b

fun two-typos(n : int) : int
  val a = n +* )
  val b = [a, 2 3]
  a + b

fun silent(p : point, s : scene)
  with fun clear() ()
  draw(Circle(p.x + Point(1, 2).y))
  unfinished(Blank.is-blank, s.all)
  match Blank
    Circle(r) -> r

fun uses-signature() : string
  two-typos(1)

fun too-little-indentation() : int
  val n = 1
n + 1

fun curly() println(“hello”)

fun main()
  println(1 + True)
