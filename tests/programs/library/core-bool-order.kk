fun check(label : string, x : a, ?show : a -> string) : console ()
  println(label ++ ": " ++ x.show)

fun describe(o : order2<a>, ?show : a -> string) : string
  match o
    Lt2(x, y) -> "Lt2 " ++ x.show ++ " " ++ y.show
    Eq2(x)    -> "Eq2 " ++ x.show
    Gt2(x, y) -> "Gt2 " ++ x.show ++ " " ++ y.show

fun main()
  [False, True].foreach fn(x)
    check("int of " ++ x.show, x.int)
    [False, True].foreach fn(y)
      check("bool", [x == y, x != y, x < y, x <= y, x > y, x >= y, xor(x, y)])
      check("cmp", bool/cmp(x, y).int)
      println(bool/order2(x, y).describe)
  [Lt, Eq, Gt].foreach fn(x)
    [Lt, Eq, Gt].foreach fn(y)
      check("order " ++ x.int.show ++ " " ++ y.int.show, [x == y, x != y, x < y, x <= y, x > y, x >= y])
  [("a", "b"), ("b", "b"), ("b", "a")].foreach fn((x, y))
    val ranked = order/order2(x, y)
    check(ranked.describe, ranked.int)
