// The body of a lazy constructor runs once, for all types.
type t<a>
  Ready(d : delayed<st<global>,ref<global,list<a>>>)
  lazy Mk -> Ready(delay(fn() ref([])))
val cell = Mk
fun get(x : t<a>) match x { Ready(d) -> d.force }
fun main()
  cell.get.set([1,2])
  println((!(cell.get) : list<string>).join(" "))
