fun check(label : string, x : a, ?show : a -> string) : console ()
  println(label ++ ": " ++ x.show)

fun order/show(o : order) : string
  o.int.show

fun ranked/show(o : order2<int>) : string
  match o
    Lt2(x, y) -> "Lt2 " ++ x.show ++ " " ++ y.show
    Eq2(x)    -> "Eq2 " ++ x.show
    Gt2(x, y) -> "Gt2 " ++ x.show ++ " " ++ y.show

val big : int = 123456789012345678901234567890

fun comparisons()
  [(1, 2), (2, 2), (2, -3), (big, 1), (0 - big, big), (big, big)].foreach fn((x, y))
    check("compare", [x == y, x != y, x < y, x <= y, x > y, x >= y])
    check("cmp", int/cmp(x, y))
    check("order2", int/order2(x, y))
    check("min and max", (min(x, y), max(x, y)))

fun arithmetic()
  [(7, 2), (-7, 2), (7, -2), (-7, -2), (7, 0), (0, 7), (big, 1000), (0 - big, 1000), (5, big)].foreach fn((x, y))
    check("arithmetic", [x + y, x - y, x * y, x / y, x % y])
    check("divmod", divmod(x, y))
  [0, 1, -1, 6, -7, big, 0 - big - 1].foreach fn(i)
    check("signs", [i.negate, ~i, i.abs, i.inc, i.dec])
    check("classes", [i.is-zero, i.is-pos, i.is-neg, i.is-even, i.is-odd, i.bool])
    check("sign", (i.sign, i.order))
    check("maybe", (int/maybe(i), int/maybe(i).mbint))

fun powers()
  [0, 1, -1, 2, -3].foreach fn(base)
    check("pow " ++ base.show, [0, 1, 2, 3, 65, -1, -2].map(fn(n) pow(base, n)))
  check("^", [2 ^ 3 ^ 2, big ^ 2])
  check("exp2", [0, 1, 62, 63, 100, -1].map(exp2))
  check("exp10", [0, 1, 18, 19, 30, -1].map(exp10))
  [0, 1234, -1234, big].foreach fn(i)
    val places = [0, 2, 5, -2]
    check("mul-exp10", places.map(fn(n) i.mul-exp10(n)))
    check("cdiv-exp10", places.map(fn(n) i.cdiv-exp10(n)))
    check("cdivmod-exp10", places.map(fn(n) i.cdivmod-exp10(n)))
    check("divmod-exp10", places.map(fn(n) i.divmod-exp10(n)))
  val samples = [0, 1, 9, 10, 99, 100, -100, -5, 1200, 10500, big, exp10(30), exp10(30) - 1]
  check("count-digits", samples.map(count-digits))
  check("is-exp10", samples.map(is-exp10))

fun parsing()
  val texts = ["0", "42", "-42", "+42", "007", " 12 ", "\t12\n", "", "-", "--1", "- 1", "1 2", "12a", "abc", "1_000",
               "_1",
               "1_", "1__0", "0x1F", "0X1f", "-0x10", "0x", "0xG", "0x1_0", "0b11", "1e3", "1E3", "1e+3", "1e-3", "1e",
               "1e0",
               "1.5e3", "1.25e2", "1.25e1", "1.50e1", "1.5", "1.0", "1.", "1.e2", ".5e1", "1e1_0", "1.2_5e3", "1e03",
               "123456789012345678901234567890", "0xFFFFFFFFFFFFFFFFFF"]
  texts.foreach fn(text)
    check("parse-int " ++ text.show, (text.parse-int, text.parse-int(hex = True)))
  check("parse-int-default",
        ["12".parse-int-default, "x".parse-int-default, "".parse-int-default(7), "ff".parse-int-default(hex = True)])

fun narrow()
  val samples = [0, 127, 128, 255, 256, -1, -128, -129, 40000, -40000, big, 0 - big]
  check("int8", samples.map(fn(i) i.int8.int))
  check("uint8", samples.map(fn(i) i.uint8.int))
  check("uint", samples.map(fn(i) i.int8.uint))
  check("int16", samples.map(fn(i) i.int16.int))
  check("ssize_t", samples.map(fn(i) i.ssize_t.int))
  check("intptr_t", samples.map(fn(i) i.intptr_t.int))

fun main()
  comparisons()
  arithmetic()
  powers()
  parsing()
  narrow()
