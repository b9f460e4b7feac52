// A value with hidden state may be used at several types, if the state cannot hold anything of those types.
val nothing = delay(fn() { ref([]).ignore; Nil })

fun counted(calls : delayed<st<global>,ref<global,int>>) : ((a) -> st<global> (a, int))
  fn(x)
    calls.force.set(!(calls.force) + 1)
    (x, !(calls.force))

val numbered = counted(delay(fn() ref(0)))

fun main()
  println(Cons(1, nothing.force))
  println(Cons("a", nothing.force))
  println(numbered(1))
  println(numbered("a"))
