import std/num/int32

fun samples() : list<int32>
  [0, 1, -1, 7, -7, 0x12345678, -0x12340078, 0x7FFFFFFF, -0x80000000].map(fn(i : int) i.int32)

fun text(i : int32) : string
  i.show

fun pair(p : (int32, int32)) : string
  p.fst.text ++ ":" ++ p.snd.text

fun flag(b : bool) : string
  if b then "T" else "F"

fun attempt(action : () -> exn int32) : string
  match try(action)
    Ok(i)    -> i.text
    Error(_) -> "error"

fun each(name : string, f : (int32) -> string) : console ()
  println(name ++ ": " ++ samples().map(f).join(" "))

fun each-pair(name : string, f : (int32, int32) -> string) : console ()
  val pairs = [(7, 2), (-7, 2), (7, -2), (-7, -2), (-8, 2), (7, 7), (7, 0), (-7, 0), (0x7FFFFFFF, 1), (-0x80000000, -1),
               (-1, -0x80000000), (0x12345678, -0x0F0F0FF1)]
  println(name ++ ": " ++ pairs.map(fn(p : (int, int)) f(p.fst.int32, p.snd.int32)).join(" "))

fun each-shift(name : string, f : (int32, int) -> int32) : console ()
  println(name ++ ": " ++ [0, 1, 4, 31, 32, 36, -4].map(fn(n) f(int32(-0x12345679), n).show-hex32).join(" "))

fun conversions() : console ()
  val numbers = [0, -1, -5, 0x7FFFFFFF, 0x80000000, 0xFFFFFFFF, 0x100000000, -0x80000001, 10 ^ 30, 0 - 10 ^ 30]
  println(numbers.map(fn(i : int) i.int32.text).join(" "))
  println(numbers.map(fn(i : int) i.i32.text).join(" "))
  println(numbers.map(fn(i : int) i.uint32.text).join(" "))
  println([zero, one, bits-int32, min-int32, max-int32, True.int32, False.int32].map(text).join(" "))
  each("int") fn(i) i.int.show
  each("uint") fn(i) i.uint.show
  each("bool") fn(i) i.bool.flag
  each("hi") fn(i) i.hi.text
  each("lo") fn(i) i.lo.text
  each("show-hex") fn(i) i.show-hex
  each("show-hex options") fn(i) i.show-hex(4, False, "#")
  each("show-hex32") fn(i) i.show-hex32
  each("show-hex32 options") fn(i) i.show-hex32(2, False, "")
  each-pair("hilo/int32") fn(x, y) hilo/int32(x, y).text
  each-pair("hilo/int") fn(x, y) hilo/int((x, y)).show
  each-pair("hilo/uint") fn(x, y) hilo/uint((x, y)).show

fun comparisons() : console ()
  each("tests") fn(i) [i.is-zero, i.is-neg, i.is-pos, i.is-even, i.is-odd].map(flag).join
  each("sign") fn(i) i.sign.int.show
  each-pair("compare") fn(x, y) [x == y, x != y, x < y, x <= y, x > y, x >= y].map(flag).join
  each-pair("cmp") fn(x, y) cmp(x, y).int.show
  each-pair("min max") fn(x, y) pair((min(x, y), max(x, y)))

fun arithmetic() : console ()
  each("inc") fn(i) i.inc.text
  each("dec") fn(i) i.dec.text
  each("negate") fn(i) pair((i.negate, ~i))
  each("abs") fn(i) attempt({ i.abs })
  each("abs0") fn(i) i.abs0.text
  each-pair("+") fn(x, y) text(x + y)
  each-pair("-") fn(x, y) text(x - y)
  each-pair("*") fn(x, y) text(x * y)
  each-pair("/") fn(x, y) text(x / y)
  each-pair("%") fn(x, y) text(x % y)
  each-pair("divmod") fn(x, y) divmod(x, y).pair
  each-pair("cdiv") fn(x, y) attempt({ cdiv(x, y) })
  each-pair("cmod") fn(x, y) attempt({ cmod(x, y) })
  each-pair("imul") fn(x, y) imul(x, y).pair
  each-pair("umul") fn(x, y) umul(x, y).pair
  println(pair((unsafe-cdiv(int32(-7), 2.int32), unsafe-cmod(int32(-7), 2.int32))))

fun bits() : console ()
  each-pair("and or") fn(x, y) pair((and(x, y), or(x, y)))
  each-pair("xor") fn(x, y) pair((xor(x, y), x ^ y))
  each("not") fn(i) i.not.text
  each-shift("shl") fn(i, n) shl(i, n)
  each-shift("shr") fn(i, n) shr(i, n)
  each-shift("sar") fn(i, n) sar(i, n)
  each-shift("rotl") fn(i, n) rotl(i, n)
  each-shift("rotr") fn(i, n) rotr(i, n)
  each("clz") fn(i) i.clz.show
  each("ctz") fn(i) i.ctz.show
  each("clrsb") fn(i) i.clrsb.show
  each("popcount") fn(i) i.popcount.show
  each("parity") fn(i) i.parity.flag
  each("bit-reverse") fn(i) i.bit-reverse.show-hex32
  each("byte-reverse") fn(i) i.byte-reverse.show-hex32
  each("orc") fn(i) i.orc.show-hex32
  each("bit-zip") fn(i) i.bit-zip.show-hex32
  each("bit-unzip") fn(i) i.bit-unzip.show-hex32
  each-pair("bit-gather") fn(x, y) bit-gather(x, y).show-hex32
  each-pair("bit-scatter") fn(x, y) bit-scatter(x, y).show-hex32
  each-pair("clmul") fn(x, y) clmul(x, y).show-hex32
  each-pair("clmulr") fn(x, y) clmulr(x, y).show-hex32
  each-pair("clmul_wide") fn(x, y) clmul_wide(x, y).pair

fun loops() : console ()
  val (two, five) = (2.int32, 5.int32)
  fun append(i : int32, s : string) s ++ i.text
  fun append-small(i : int32, s : string) if i < 4.int32 then Just(s ++ i.text) else Nothing
  fun four(i : int32) if i == 4.int32 then Just("four") else Nothing
  println([fold-int32(two, five, ">", append), fold-int32(five, two, ">", append), fold-int32(five, ">", append),
           fold-int32(zero, ">", append)].join(" "))
  println([fold-while-int32(two, five, ">", append-small), fold-while-int32(one, two, ">", append-small),
           fold-while-int32(two, ">", append-small), fold-while-int32(zero, ">", append-small)].join(" "))
  println([for-while32(two, 4.int32, four), for-while32(five, two, four), for-while32(five, four),
           for-while32(4.int32, four)].map(fn(m) m.default("none")).join(" "))
  for32(two, five, fn(i) print(i.text))
  for32(two, fn(i) print(i.text))
  for32(int32(-1), fn(i) print(i.text))
  println("")
  println(list32(two, five).map(text).join(",") ++ ";" ++ list32(five, two).map(text).join(","))
  println(fold-int32(max-int32.dec, max-int32, 0, fn(_, n) n + 1).show ++ " "
          ++ list32(min-int32, min-int32).length.show)
  println(pair((sum32([]), sum32([max-int32, two]))))

fun main()
  conversions()
  comparisons()
  arithmetic()
  bits()
  loops()
