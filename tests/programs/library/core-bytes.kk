fun attempt(action)
  match try(action)
    Ok(x)         -> x
    Error(raised) -> raised.message

fun of(numbers : list<int>) : bytes
  numbers.vector.bytes

fun making()
  println("hé".bytes)
  println(3.bytes)
  println((-1).bytes)
  println(2.unsafe-bytes.length)
  println(of([-5, 0, 127, 255, 256, 10 ^ 30]))
  val none : bytes = empty
  println([none.is-empty, "a".bytes.is-empty])
  println("ab".bytes ++ none ++ "c".bytes)
  println(["a".bytes, none, "b".bytes].join)
  println(["a".bytes, "b".bytes].vector.join)
  println([-1, 2, 3, 9].map(fn(n) "abc".bytes.adjust-length(n)))

fun reading()
  val b = of([1, 2, 200, 4])
  println(b.list)
  println(b.vector.list)
  b.foreach(fn(byte) print(byte.show ++ ";"))
  println("")
  println([-1, 0, 2, 4, 10 ^ 30].map(fn(i) attempt { b[i].show }))
  println([(0, -1), (1, 2), (-3, 2), (3, 9), (4, 1), (9, -1), (1, 0)].map(fn((start, len)) b.subbytes(start, len)))
  println(b.subbytes(len = 1))
  println(b.subvector(1).list)
  println(b.unsafe-index(2.ssize_t).int)

fun changing()
  val b = of([1, 2, 3])
  println([(0, 9), (2, 300), (1, -1), (3, 0), (-1, 0)].map(fn((i, value)) attempt { b.assign(i, value).show }))
  println(b.unsafe-assign(1.ssize_t, 200.uint8))
  println(b)

fun text()
  val b = "a€😀".bytes
  println(b.string)
  println(b.substring(1, 3))
  println(of([0x61, 0xFF, 0xE2, 0x82, 0x62, 0]).string.show)
  val singles = b.list.map(fn(byte) of([byte]))
  println(singles.string)
  var rest : bytes := empty
  singles.foreach fn(piece)
    val (whole, left) = piece.partial-string(rest)
    rest := left
    println(whole ++ " " ++ left.show)
  println([of([0x80]), of([0x61, 0xFF]), of([0xE0, 0x80]), of([0xE2, 0xE2])].map(fn(piece) piece.partial-string.snd))

fun seen(s : bslice) : string
  s.before.bytes.string ++ "<" ++ s.bytes.string ++ ">" ++ s.after.bytes.string

fun total(s : bslice) : div int
  match s.next
    Nothing2          -> 0
    Just2(byte, rest) -> byte + total(rest)

fun slices()
  val b = "abcdef".bytes
  val s = b.slice.subslice(2, 2)
  fun each(label : string, f : (int) -> bslice)
    println(label ++ " " ++ [-9, -1, 0, 1, 3, 9].map(fn(n) f(n).seen).join(" "))
  each("first", fn(n) b.first(n))
  each("last", fn(n) b.last(n))
  each("advance", fn(n) s.advance(n))
  each("extend", fn(n) s.extend(n))
  each("take", fn(n) s.take(n))
  each("drop", fn(n) s.drop(n))
  each("subslice", fn(n) s.subslice(n, 1))
  println([b.first.seen, b.last.seen, s.truncate.seen, bslice/empty.seen])
  println([s.is-empty, s.truncate.is-empty])
  println([-1, 0, 1, 2].map(fn(i) attempt { s[i].show }))
  println(total(of([1, 250, 3, 4]).first(3)))

// What the same names meant before there were bytes.
fun older()
  println(empty.string ++ "abc".first.string ++ "abc".slice.drop(1).string)
  println(200.uint8.int)
  println([].join)

fun main()
  making()
  reading()
  changing()
  text()
  slices()
  older()
