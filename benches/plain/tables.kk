// A sieve and an edit distance, on vectors held in `var`s.
fun primes-below(n : int) : <div,exn> int
  var is-composite := vector(n, False)
  var count := 0
  var multiple := 0
  for(2, n - 1) fn(i)
    if !is-composite[i] then
      count := count + 1
      multiple := i * i
      while { multiple < n }
        is-composite[multiple] := True
        multiple := multiple + i
  count

fun distance(xs : vector<int>, ys : vector<int>) : <div,exn> int
  var row := vector-init(ys.length + 1, fn(j) j)
  var diagonal := 0
  for(1, xs.length) fn(i)
    diagonal := row[0]
    row[0] := i
    for(1, ys.length) fn(j)
      val above = row[j]
      row[j] := min(min(above, row[j - 1]) + 1, diagonal + (if xs[i - 1] == ys[j - 1] then 0 else 1))
      diagonal := above
  row[ys.length]

fun main() : io ()
  println(primes-below(5000000))
  println(distance(vector-init(4000, fn(i) i * i % 7), vector-init(4000, fn(i) i * 3 % 5)))
