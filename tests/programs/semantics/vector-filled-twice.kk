// A vector is filled in place, yet each resumption gets one of its own.
effect ctl pick(i : int) : int

fun main()
  val all = handle({ [vector-init(3, fn(i) if i == 0 then 7 else pick(i))] })
    ctl pick(i) resume(i) ++ resume(10 * i)
  println(all.map(fn(v) v.list))
  // The second resumption comes after the first result has been updated.
  val late = handle({ vector-init(40, fn(i) if i == 39 then pick(i) else i) })
    ctl pick(_)
      var first : vector<int> := resume(0)
      first[1] := 99
      resume(1)
  println((late[1], late[39]))
  // A `var` owns a new vector at once, but not one that has another name.
  val shared = vector(40, 0)
  var one := shared
  var other := vector(40, 0)
  val before = other
  one[0] := 1
  other[0] := 2
  println([shared[0], one[0], before[0], other[0]])
