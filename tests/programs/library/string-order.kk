// Strings compare as their lists of characters do, whatever their lengths and the place of the first difference.
fun main()
  val strings = list(0, 50).flatmap fn(length)
    ["", "\x00", "a", "b", "é"].map(fn(last) "a".repeat(length) ++ last)
  val wrong = strings.flatmap fn(x)
    strings.filter fn(y)
      val order = cmp(x.list, y.list)
      cmp(x, y).int != order.int || (x == y).int != order.is-eq.int
  println((strings.length, wrong))
