// A polymorphic named operation can give state with no effect but `pure`.
named effect maker
  fun fresh() : ref<global,list<a>>
fun main()
  with h <- named handler { fun fresh() ref([]) }
  val cell : forall<a> delayed<pure,ref<global,list<a>>> = delay(fn() h.fresh())
  cell.force.set([1,2])
  println((!(cell.force) : list<string>).join(" "))
