// Builds lines of text, splits them, changes them and joins them again.
fun line(n : int) : string
  list(1, 12).map(fn(i) "w" ++ (n * i % 9973).show).join(" ")

fun rotated(word : string) : string
  word.list.map(fn(c) if c.is-digit then ((c.int - 47) % 10 + 48).char else c).reverse.string

fun main() : io ()
  val total = fold(150000, 0) fn(n, total)
    val words = line(n).split(" ").filter(fn(word) !word.contains("77"))
    val changed = words.map(fn(word) word.rotated.to-upper).join(",").replace-all("W,", ";")
    total + changed.count + changed.split(";").map(fn(part) part.parse-int.default(1)).sum % 7
  println(total)
