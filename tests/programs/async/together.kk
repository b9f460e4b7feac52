import std/async
import support

fun steps(name, count)
  for(1, count) fn(i)
    print(name ++ i.show ++ " ")
    pause()
  name

fun tree(depth) : <async,exn,div> int
  if depth == 0 then
    pause()
    1
  else
    val (left, right) = together({ tree(depth - 1) }, { tree(depth - 1) })
    left + right

fun main()
  println(together({ steps("a", 3) }, { steps("b", 2).count }).show)
  println(together([{ steps("a", 1) }, { steps("b", 3) }, { steps("c", 2) }]).show)
  println(together({ together({ steps("a", 2) }, { steps("b", 2) }) }, { steps("c", 2) }).show)
  val none : list<int> = together([])
  println(none.show)
  println(tree(12))
  attempt("first to end") { race({ noting("slow") { steps("slow", 5) } }, { steps("quick", 2) }) }
  attempt("the loser never starts") { race([{ "now" }, { noting("late") { "late" } }]) }
  attempt("empty race") { race([]) }
  attempt("failure")
    together([
               { noting("a") { forever() } },
               { noting("b") { pause(); throw("b failed") } },
               { together({ noting("c1") { forever() } }, { noting("c2") { forever() } }).ignore }
             ]).length.show
  attempt("failure in a race") { race({ noting("a") { forever(); "a" } }, { throw("b failed") }) }
  attempt("caught in its task")
    together({ try({ pause(); throw("own") }, fn(e) e.message) }, { steps("b", 2) }).show
