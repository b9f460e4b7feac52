fun check(label : string, x : a, ?show : a -> string) : console ()
  println(label ++ ": " ++ x.show)

fun loud(b : bool) : console bool
  print("<" ++ b.show ++ ">")
  b

fun counter() : int
  run
    val cell = ref(1)
    cell.set(!cell + 1)
    cell := !cell * 10
    cell.modify fn(x) x := x + 3
    !cell

fun main()
  check("not", [not(True), not(False), !True, !False])
  check("&&", [loud(False) && loud(True), loud(True) && loud(True)])
  check("||", [loud(True) || loud(False), loud(False) || loud(False)])
  check("as functions",
        (zipwith([True, True], [False, True], (&&)), zipwith([False, True], [False, False], types/(||))))
  check("++", ["a" ++ "é", "" ++ "b", "c" ++ ""])
  check("id", id(1))
  check("unbox", Box(2).unbox)
  check("references", counter())
  check("pair and triple", [(1, 2).fst, (1, 2).snd, (3, 4, 5).fst, (3, 4, 5).snd, (3, 4, 5).thd])
  val four = Tuple4(1, 2, 3, 4)
  check("four", [four.fst, four.snd, four.thd, four.field4])
  val five = Tuple5(1, 2, 3, 4, 5)
  check("five", [five.fst, five.snd, five.thd, five.field4, five.field5])
  [[], [1]].foreach fn(xs : list<int>) check("list", [xs.is-nil, xs.is-cons])
  [False, True].foreach fn(b) check("bool", [b.is-false, b.is-true])
  [Lt, Eq, Gt].foreach fn(o) check("order", [o.is-lt, o.is-eq, o.is-gt])
  [Lt2(1, 2), Eq2(1), Gt2(1, 2)].foreach fn(o) check("order2", [o.is-lt2, o.is-eq2, o.is-gt2])
  [Nothing, Just(1)].foreach fn(m) check("maybe", [m.is-nothing, m.is-just])
  [Nothing2, Just2(1, 2)].foreach fn(m) check("maybe2", [m.is-nothing2, m.is-just2])
  [Left(1), Right(2)].foreach fn(e) check("either", [e.is-left, e.is-right])
  val front : ctx<list<int>> = ctx Cons(1, _)
  val both : ctx<list<int>> = cctx/empty() ++ front ++ ctx Cons(2, _)
  check("contexts", [both ++. [3], both ++. [], front ++. [9]])
