named scoped effect cell<s::S>
  fun peek() : int
fun main()
  var saved := fn() 0
  with c <- named handler
    fun peek() 1
  saved := fn() c.peek
  ()
