// Bodies under gravity, as a list of structs of floats; then a Mandelbrot count.
import std/num/float64

struct point(x : float64, y : float64, z : float64)
struct body(place : point, speed : point, mass : float64)

fun moved(p : point, direction : point, amount : float64) : point
  Point(p.x + direction.x * amount, p.y + direction.y * amount, p.z + direction.z * amount)

fun step(bodies : list<body>) : list<body>
  bodies.map fn(b)
    val speed = bodies.foldl(b.speed) fn(speed, other)
      val d = other.place.moved(b.place, -1.0)
      val square = d.x * d.x + d.y * d.y + d.z * d.z + 0.01
      speed.moved(d, 0.001 * other.mass / (square * sqrt(square)))
    b(place = b.place.moved(speed, 0.001), speed = speed)

fun escape(cx : float64, cy : float64, x : float64, y : float64, n : int) : div int
  if n == 200 || x * x + y * y > 4.0 then n else escape(cx, cy, x * x - y * y + cx, 2.0 * x * y + cy, n + 1)

fun main() : io ()
  val start = list(1, 8).map fn(i)
    val t = i.float64
    Body(Point(t, 9.0 - t * t / 7.0, t / 3.0), Point(0.1, t / 10.0, 0.0), t)
  val end = fold(300000, start) fn(_, bodies) bodies.step
  println(end.foldl(0.0, fn(m, b) m + b.mass * b.speed.y).show-fixed(3))
  println(fold(1000000, 0) fn(i, n) n
          + escape((i % 1000).float64 / 400.0 - 2.0, (i / 1000).float64 / 400.0 - 1.25, 0.0, 0.0, 0))
