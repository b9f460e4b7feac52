struct point(x : int)

fun near-global() [1].revrese
fun near-local(counter : int) countre
fun near-constructor() Piont(1)
fun near-pattern(m) match m { Jsut(n) -> n }
fun near-type(p : piont) 1
fun wrong-qualifier() lsit/reverse([1])
fun library-function() get-args()
fun library-qualified() float64/sqrt(2.0)
fun library-type(p : path) 1
fun library-operation() random-int32()
