fun check(label : string, x : a, ?show : a -> string) : console ()
  println(label ++ ": " ++ x.show)

// Shows where a slice lies in its string.
fun place(s : sslice) : string
  s.before.string ++ "[" ++ s.string ++ "]" ++ s.after.string

fun places(label : string, slices : list<sslice>) : console ()
  println(label ++ ": " ++ slices.map(place).join(" "))

fun found(m : maybe<sslice>) : string
  m.map(place).default("none")

val counts = [-9, -2, -1, 0, 1, 2, 3, 9]

fun moving()
  val text = "aé€😀efg"
  val middle = text.first(3).advance(2)
  places("slice", [text.slice, "".slice, middle, middle.truncate])
  places("one", [text.first, text.last, "".first, "".last])
  places("first", counts.map(fn(n) text.first(n)))
  places("last", counts.map(fn(n) text.last(n)))
  [middle, middle.truncate, text.slice].foreach fn(s)
    println("from " ++ s.place)
    places("  advance", counts.map(fn(n) s.advance(n)))
    places("  extend", counts.map(fn(n) s.extend(n)))
    places("  take", counts.map(fn(n) s.take(n)))
    places("  drop", counts.map(fn(n) s.drop(n)))
    places("  subslice",
           [(0, 2), (1, 2), (1, 1), (2, 1), (-1, 2), (1, 9), (9, 12), (1, -1)].map(fn((i, j)) s.subslice(i, j)))
    check("  count", s.count)
    check("  state", (s.is-empty, s.is-notempty, s.is-valid))
    check("  next", s.next.map(fn((c, rest)) (c, rest.place)))
  check("truncate", counts.map(fn(n) text.truncate(n)))

fun comparing()
  val text = "abab"
  [text.first(2), text.last(2), text.first(3), text.first(2).advance(1), "abc".first(2)].foreach fn(other)
    val s = text.first(2)
    check("compare " ++ other.place, [s == other, s != other, s === other, s !== other])

fun searching()
  [("é-é-é", "é"), ("abc", "x"), ("abc", ""), ("", ""), ("", "a"), ("abab", "ab"), ("ab", "abc"), ("aaa", "aa")]
    .foreach fn((s, sub))
      println("in " ++ s.show ++ " for " ++ sub.show)
      println("  find: " ++ s.find(sub).found ++ " " ++ s.find-last(sub).found)
      println("  ends: " ++ s.starts-with(sub).found ++ " " ++ s.ends-with(sub).found)
      check("  trim", (s.trim-left(sub), s.trim-right(sub)))
  places("common-prefix",
         [common-prefix("é€ab", "é€ac"), common-prefix("ab", "x"), common-prefix("ab", "abc"), common-prefix("é", "è")])
  places("common-prefix upto", [-1, 0, 1, 2, 9].map(fn(n) common-prefix("é€ab", "é€ac", n)))
  ["", "a", "élan", "hello world"].foreach fn(s)
    check("parts", (s.head, s.tail, s.head-char))
    check("capitalize", s.capitalize)

fun visiting()
  "aé€😀".foreach fn(c) check("string", c)
  "aé€😀".last(2).foreach fn(c) check("slice", c)
  val digit = fn(c : char) if c.is-digit then Just(c.int) else Nothing
  check("foreach-while", ("é12".foreach-while(digit), "ab".foreach-while(digit), "é12".last.foreach-while(digit)))
  check("count", ("a1é22".count(is-digit), "".count(is-digit)))

fun main()
  moving()
  comparing()
  searching()
  visiting()
