type point

fun missing(p : point) println(p)
fun missing-inside(p : point) [p] == []

val metric/unit = "m"
val imperial/unit = "ft"
fun length(n : int, ?unit : string) n.show ++ unit
fun ambiguous() length(3)

fun grow/size(x : a, ?size : (list<a>) -> int) : int
  size([x])
fun measure(x : a, ?size : (a) -> int) : int
  size(x)
fun endless() measure(1)
