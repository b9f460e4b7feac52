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
