// Copies share an array until one is read. Whatever is copied, assigned to or updated, each vector equals its model.
extern copy(v : vector<a>) : vector<a>
  c "kk_vector_copy"

extern assign(v : vector<a>, index : ssize_t, x : a) : ndet ()
  c "kk_vector_unsafe_assign"

extern assign-in-c(v : vector<a>, index : ssize_t, x : a) : ndet ()
  c inline "kk_vector_buf_borrow(#1, NULL, _ctx)[#2] = #3; kk_vector_drop(#1, _ctx)"

val size = 200

fun changed(model : list<a>, index : int, x : a) : list<a>
  model.take(index) ++ [x] ++ model.drop(index + 1)

fun updated(v : vector<a>, index : int, x : a) : exn vector<a>
  var w := v
  w[index] := x
  w

fun main()
  val first = list(1, size).map(show)
  var pool := list(0, 5).map(fn(_) (first.vector, first))
  var seed := 1
  var wrong := 0
  fun next(bound : int)
    seed := (seed * 1103515245 + 12345) % 2147483648
    seed / 65536 % bound
  for(1, 1500) fn(step)
    val (from, to, index, text) = (next(6), next(6), next(size), "s" ++ step.show)
    val (v, model) = pool[from].unjust
    match next(8)
      0 -> if v.list != model then wrong := wrong + 1
      // What an update gives shares its array with what it came from, so only a copy of that is assigned to.
      1 -> pool := pool.changed(to, (v.copy.updated(index, text).copy, model.changed(index, text)))
      2 ->
        v.assign-in-c(index.ssize_t, text)
        pool := pool.changed(from, (v, model.changed(index, text)))
      3 ->
        val many = list(0, 19).map(fn(offset) (index + offset) % size)
        many.foreach(fn(place) v.assign(place.ssize_t, text))
        pool := pool.changed(from, (v, many.foldl(model, fn(so-far, place) so-far.changed(place, text))))
      4 ->
        v.assign(index.ssize_t, text)
        pool := pool.changed(from, (v, model.changed(index, text)))
      _ -> pool := pool.changed(to, (v.copy, model))
  println(wrong + pool.filter(fn((v, model)) v.list != model).length)
  // With a real copy each, this would move 80 GB.
  val filled = list(0, 99999).foldl(vector(100000, 0)) fn(v, index)
    val w = v.copy
    w.assign(index.ssize_t, index)
    w
  println(filled.list.sum)
