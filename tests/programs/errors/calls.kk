struct point(x : int, y : int)

fun pad(text : string, width : int = 8) text.pad-left(width)

fun too-few() Point(1)
fun too-many() pad("a", 1, 2)
fun unnamed(f : (int, int) -> int) f(1)
fun no-such-name() pad("a", size = 1)
fun given-twice() pad("a", width = 1, width = 2)
fun no-such-field(p : point) p(z = 1)
fun not-a-function(n : int) n(1)
fun no-overload() "one" + 1
fun no-index(n : int) n[0]
fun wrong-value() : ((point) -> string) { join }
fun vague-value() (+)
fun vague-call(x) x + x
fun indented()
  val x = 1
    val y = 2
  x
