fun check(label : string, x : a, ?show : a -> string) : console ()
  println(label ++ ": " ++ x.show)

fun attempt(action : () -> exn a, ?show : a -> string) : string
  try({ action().show }, fn(e) "raised " ++ e.message.take-until-place)

// The place in a message depends on where the file is.
fun take-until-place(message : string) : string
  message.split(" in ").head("")

fun one(m : maybe<int>)
  println("of " ++ m.show)
  check("  maybe", m.maybe("none", fn(i) i.show))
  check("  default", m.default(0))
  check("  expect", attempt({ m.expect("wanted one") }))
  check("  unjust", attempt({ m.unjust }))
  check("  map", m.map(inc))
  check("  bool", m.bool)
  [Nothing, Just(1), Just(2)].foreach fn(other : maybe<int>)
    check("  with " ++ other.show, (m || other, m == other, cmp(m, other).int))
    match maybe/order2(m, other, ?order2 = int/order2)
      Lt2(low, high) -> check("  Lt2", (low, high))
      Eq2(same)      -> check("  Eq2", same)
      Gt2(low, high) -> check("  Gt2", (low, high))

fun two(m : maybe2<int,char>)
  println("of " ++ m.show)
  check("  maybe2", m.maybe2("none", fn(i, c) i.show ++ c.string))
  check("  default", m.default((0, '-')))
  check("  expect", attempt({ m.expect("wanted two") }))
  check("  unjust", attempt({ m.unjust }))
  check("  map", m.map(fn(i, c) (c, i)))
  check("  bool", m.bool)
  [Nothing2, Just2(1, 'b'), Just2(1, 'c'), Just2(0, 'z')].foreach fn(other : maybe2<int,char>)
    check("  with " ++ other.show, (m || other, m == other, cmp(m, other).int))

fun main()
  [Nothing, Just(1), Just(2)].foreach(one)
  [Nothing2, Just2(1, 'b')].foreach(two)
  [Left("no"), Right(1)].foreach fn(e : either<string,int>)
    check("either " ++ e.show, (e.maybe, e.map(inc)))
