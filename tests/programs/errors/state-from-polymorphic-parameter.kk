// Nothing here shows that `mk` hides state.
fun use(mk : forall<a> () -> delayed<st<global>,ref<global,list<a>>>)
  val cell : forall<a> delayed<st<global>,ref<global,list<a>>> = mk()
  cell.force.set([1,2])
  println((!(cell.force) : list<string>).join(" "))
fun main()
  use(fn() delay(fn() ref([])))
