let limit = 3

size = 4

def twice(x)
  2 * x

struct token(type : string)

fun one()
  let mut x = 3
  y = 3
  for i in [1, 2]
  while x < 3
  val handler = 3
  if x = 3 then ()
  v[0] = 1
  match x
    1 => 2

fun two(val : int)
  1

fun three()
  var n := 0
  n += 1
  println(true)

pub fn four(x)
  x

var total := 0

fun five(p, xs)
  val z = let y = 1 in y
  for _ in xs
  while True
  p.x = 3
  xs.foreach fn(x) z = x
  for (a, b) in xs
  for (var i = 0; i < 3; i++) { () }
  // This is Koka's own loop, so it gets no hint.
  for(1, 3) fn(i) println(i +)
