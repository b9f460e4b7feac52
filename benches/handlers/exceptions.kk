// Exceptions that leave through a finalizer and a library loop, beside state and a log.
effect fun note(message : string) : ()
effect tally
  fun so-far() : int
  fun record(n : int) : ()

fun tallied(action : () -> <tally,div|e> a) : <div|e> (a, int)
  var count := 0
  with handler
    return(result) (result, count)
    fun so-far() count
    fun record(n) count := n
  action()

fun checked(n : int) : <exn,tally> int
  record(so-far() + 1)
  if n % 5 == 0 then throw("a multiple of five") else n

fun guarded(n : int) : <exn,tally,note> int
  with finally
    note("done")
  list(n, n + 2).map(checked).sum

fun main() : io ()
  var notes := 0
  with fun note(_) notes := notes + 1
  val (total, checks) = tallied
    fold(3000000, 0) fn(i, sum) sum + try({ guarded(i) }).default(1)
  println(total + checks + notes)
