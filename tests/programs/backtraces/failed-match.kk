fun name(n : int)
  match n
    1 -> "one"

fun main()
  with finally
    println("finalized")
  println("é" ++ name(2))
