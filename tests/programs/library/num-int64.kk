import std/num/int64

fun samples() : list<int64>
  [0, 1, -1, 7, -7, 0x123456789ABCDEF0, -0x1234007800BCDEF1, 0x7FFFFFFFFFFFFFFF,
   -0x8000000000000000].map(fn(i : int) i.int64)

fun text(i : int64) : string
  i.show

fun pair(p : (int64, int64)) : string
  p.fst.text ++ ":" ++ p.snd.text

fun flag(b : bool) : string
  if b then "T" else "F"

fun attempt(action : () -> exn int64) : string
  match try(action)
    Ok(i)    -> i.text
    Error(_) -> "error"

fun each(name : string, f : (int64) -> string) : console ()
  println(name ++ ": " ++ samples().map(f).join(" "))

fun each-pair(name : string, f : (int64, int64) -> string) : console ()
  val pairs = [(7, 2), (-7, 2), (7, -2), (-7, -2), (-8, 2), (7, 7), (7, 0), (-7, 0),
               (0x7FFFFFFFFFFFFFFF, 1), (-0x8000000000000000, -1), (-1, -0x8000000000000000),
               (0x123456789ABCDEF0, -0x0F0F0FF10FF00F01)]
  println(name ++ ": " ++ pairs.map(fn(p : (int, int)) f(p.fst.int64, p.snd.int64)).join(" "))

fun each-shift(name : string, f : (int64, int) -> int64) : console ()
  val i = int64(-0x123456789ABCDEF1)
  println(name ++ ": " ++ [0, 1, 4, 63, 64, 68, -4].map(fn(n) f(i, n).show-hex64).join(" "))

fun conversions() : console ()
  val numbers = [0, -1, -5, 0x7FFFFFFFFFFFFFFF, 0x8000000000000000, 0xFFFFFFFFFFFFFFFF,
                 0x10000000000000000, -0x8000000000000001, 10 ^ 30, 0 - 10 ^ 30]
  println(numbers.map(fn(i : int) i.int64.text).join(" "))
  println(numbers.map(fn(i : int) i.i64.text).join(" "))
  println(numbers.map(fn(i : int) i.uint64.text).join(" "))
  println([zero, one, bits-int64, min-int64, max-int64, True.int64, False.int64].map(text).join(" "))
  each("int") fn(i) i.int.show
  each("uint") fn(i) i.uint.show
  each("bool") fn(i) i.bool.flag
  each("hi") fn(i) i.hi.text
  each("lo") fn(i) i.lo.text
  each("show-hex") fn(i) i.show-hex
  each("show-hex options") fn(i) i.show-hex(4, False, "#")
  each("show-hex64") fn(i) i.show-hex64
  each("show-hex64 options") fn(i) i.show-hex64(2, False, "")
  each-pair("hilo/int64") fn(x, y) hilo/int64(x, y).text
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
  each("bit-reverse") fn(i) i.bit-reverse.show-hex64
  each("byte-reverse") fn(i) i.byte-reverse.show-hex64
  each("orc") fn(i) i.orc.show-hex64
  each("bit-zip") fn(i) i.bit-zip.show-hex64
  each("bit-unzip") fn(i) i.bit-unzip.show-hex64
  each-pair("bit-gather") fn(x, y) bit-gather(x, y).show-hex64
  each-pair("bit-scatter") fn(x, y) bit-scatter(x, y).show-hex64
  each-pair("clmul") fn(x, y) clmul(x, y).show-hex64
  each-pair("clmulr") fn(x, y) clmulr(x, y).show-hex64
  each-pair("clmul-wide") fn(x, y) clmul-wide(x, y).pair

fun narrow-text(i : int32) : string
  i.int64.text

fun widths() : console ()
  each("int32") fn(i) i.int32.narrow-text
  each("uint32") fn(i) i.uint32.narrow-text
  println(0x80000001.int64.uint32.narrow-text)
  each("uint64") fn(i) i.int32.uint64.text
  each-pair("hilo32/int64") fn(x, y) hilo32/int64(x.int32, y.int32).show-hex64

fun loops() : console ()
  val (two, five) = (2.int64, 5.int64)
  fun append(i : int64, s : string) s ++ i.text
  fun four(i : int64) if i == 4.int64 then Just("four") else Nothing
  println([fold-int64(two, five, ">", append), fold-int64(five, two, ">", append), fold-int64(five, ">", append),
           fold-int64(zero, ">", append)].join(" "))
  println([for-while64(two, 4.int64, four), for-while64(five, two, four), for-while64(five, four),
           for-while64(4.int64, four)].map(fn(m) m.default("none")).join(" "))
  println(list64(two, five).map(text).join(",") ++ ";" ++ list64(five, two).map(text).join(","))
  println(fold-int64(max-int64.dec, max-int64, 0, fn(_, n) n + 1).show ++ " "
          ++ list64(min-int64, min-int64).length.show)
  println(pair((sum64([]), sum64([max-int64, two]))))

fun main()
  conversions()
  widths()
  comparisons()
  arithmetic()
  bits()
  loops()
