fun row(x : <exn,div>) 1
fun heap(x : global) 1
