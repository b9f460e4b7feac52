// A function that needs a handler would be taken out as a total one.
effect ask { ctl ask() : int }
struct slot<e>(r : ref<global,() -> e int>)
val cell = delay(fn() Slot(ref(fn() 1)))
fun main()
  cell.force.r.set(fn() ask())
  val f : () -> int = !(cell.force.r)
  println(f())
