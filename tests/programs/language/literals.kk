/* Every form of literal, /* and nested comments, */ in expressions and in patterns. */
import std/num/float64

fun sort-of(c : char, n : int, s : string, f : float64)
  match (c, n, s, f)
    ('\n', _, _, _) -> "newline"
    (_, -1, _, _) -> "minus one"
    (_, 100000000000000000000, _, _) -> "huge"
    (_, _, "é", _) -> "accent"
    (_, _, _, 0.5) -> "half"
    _ -> "other"

fun steps/up-2(n) n + 2

fun main()
  println([42, -7, 1_000_000, 0xFF, 0Xff_ff, 0b1010, 123456789012345678901234567890])
  println([1.5, -2.25, 1e3, 2.5E-1, 1_0.0, 0x1.8p1, 0x1p-2].map(fn(f) (f * 100.0).int))
  println(['a', '\'', '\\', '\t', '\x41', '\u00E9', '\U01F600', 'é'].map(int))
  println("quote \" tab\t\x41\u00E9 end")
  println(r"raw \n stays")
  println(r##"with "# inside
and a second line"##)
  println(([1, 2,], (), (1, "two")))
  println([sort-of('\n', 0, "", 0.0), sort-of('a', -1, "", 0.0), sort-of('a', 10^20, "", 0.0)])
  println([sort-of('a', 0, "é", 0.0), sort-of('a', 0, "", 0.5), sort-of('a', 0, "", 0.0)])
  val (n, n', n@) = (5, 6, 7)
  println([n-1, n', n@, steps/up-2(n)])
  println([n-0, (n)-0x0, 3-0-1, [n, n].length-2])
