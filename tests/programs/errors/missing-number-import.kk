fun shown() println([1.5])

fun added() 1.5 + 2.0

fun compared(x : int64, y : int64) x < y

fun multiplied(x : float64) x * 2.0

fun nested() 2 * length(1.5)
