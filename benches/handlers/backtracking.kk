// Colours a graph in every way, choosing inside the library's loops.
effect ctl choose(options : list<int>) : int

fun neighbours(vertex : int) : list<int>
  [vertex - 1, vertex - 2, vertex - 5].filter(fn(other) other >= 0)

fun colouring(vertices : list<list<int>>) : choose list<int>
  vertices.foldl([]) fn(chosen, adjacent)
    val colour = choose([1, 2, 3, 4])
    val here = chosen.length
    adjacent.foreach fn(other)
      if chosen[here - 1 - other].default(0) == colour then choose([]).ignore
    Cons(colour, chosen)

fun main() : io ()
  val count = handle({ colouring(list(0, 20).map(neighbours)) })
    return(_) 1
    ctl choose(options) options.foldl(0, fn(total, option) total + resume(option))
  println(count)
