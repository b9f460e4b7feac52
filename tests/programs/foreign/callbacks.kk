// C calls closures and named functions, which may collect, perform operations, throw and call C again.
import std/num/float64
import std/num/int32
import std/num/int64

extern import
  c file "callbacks.c"

extern sorted(v : vector<a>, compare : (a, a) -> e order) : e vector<a>
  c "kk_sorted"

extern through(action : () -> e a) : e a
  c "kk_through"

extern quietly(action : () -> e a) : e a
  c "kk_quietly"

extern mixed(f : (int32, int64, float64, bool, char, string, maybe<int>) -> io float64) : io float64
  c "kk_mixed"

extern prefixer(prefix : string) : ndet maybe<(int32) -> ndet string>
  c "kk_prefixer"

extern halver() : ((float64) -> float64)
  c "kk_halver"

val greeting = list(1, 2).map(show).join("hi")
fun shout(text : string) text.to-upper

effect fun ask() : int
effect ctl choose() : bool

// Deep enough for the collector to plant watermarks among the frames of C.
fun nest(depth : int) : <div,exn> list<int>
  if depth == 0 then list(1, 100000).map(fn(n) n % 2).take(1) else Cons(depth, quietly { nest(depth - 1) }).take(2)

fun dive(depth : int) : <div,exn> string
  if depth == 0 then throw(list(1, 100000).map(fn(n) n % 2).sum.show) else depth.show ++ quietly { dive(depth - 1) }

fun main()
  var count := 0
  val words = list(1, 300).map(fn(n) (n * 7919 % 1000).show).vector.sorted fn(x, y)
    count := count + 1
    cmp(x.parse-int.default(0), y.parse-int.default(0))
  println(words.list.take(3).join(" ") ++ (if count >= 299 then " sorted" else ""))
  through
    print("a")
    through { print("b") }
    print("c")
  println("")
  println(handle { quietly { ask() + quietly(ask) } } { fun ask() 21 })
  match try({ finally({ println("finalized") }) { through { finally({ print("inner ") }) { throw("thrown") } } } })
    Error(raised) -> println(raised.message)
    Ok(_)         -> ()
  println(nest(200))
  match try({ dive(200) })
    Error(raised) -> println(raised.message)
    Ok(text)      -> println(text)
  val all = quietly
    with handler
      return(x) [x]
      ctl choose() resume(True) ++ resume(False)
    choose()
  println(all)
  val product = mixed fn(a, b, c, d, e, f, g)
    println([a.int.show, b.int.show, c.show, d.show, e.string, f, g.default(0).show].join(" "))
    c * c
  println(product)
  match prefixer("n" ++ "=")
    Just(f) -> println([f(5.int32), quietly { f(6.int32) }])
    Nothing -> ()
  println([9.0].map(halver()))
