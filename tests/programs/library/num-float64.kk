import std/num/float64
import std/num/int64

val samples = [0.0, ~0.0, 0.5, 1.5, 2.5, -2.75, 1.0e300, flt-true-min, nan, posinf, neginf]

fun exact(name : string, xs : list<float64>) : console ()
  println(name ++ ": " ++ xs.map(fn(x) x.show).join(" "))

// The last digits of these depend on the system's mathematical library.
fun close(name : string, xs : list<float64>) : console ()
  println(name ++ ": " ++ xs.map(fn(x) x.show(-13)).join(" "))

fun flags(bs : list<bool>) : string
  bs.map(fn(b) if b then "T" else "F").join

fun each(name : string, f : (float64) -> string) : console ()
  println(name ++ ": " ++ samples.map(f).join(" "))

fun constants() : console ()
  exact("circle", [pi, flt-pi, flt-twopi, flt-pi2, flt-pi4, flt-pi34])
  exact("logarithms", [flt-e, flt-euler, flt-ln2, flt-ln10, flt-log2e, flt-log10e, flt-sqrt2, flt-sqrt12])
  exact("limits", [flt-epsilon, flt-max, flt-min, flt-true-min, flt-max-prec.float64])

fun conversions() : console ()
  exact("from int", [0, -3, 2 ^ 53 + 1, 2 ^ 53 + 3, 10 ^ 30, 10 ^ 400].map(fn(i : int) i.float64))
  exact("from int64", [min-int64.float64, 7.int64.float64])
  exact("single", [0.1.float32.float64, 1.0e300.f32.float64, 16777217.float32.float64])
  println([0.5, 1.5, -2.5, -2.75, 1.0e18, -1.0e22, nan, posinf].map(fn(x) x.int.show).join(" "))
  println(exp2i(200).int == 2 ^ 200)
  println(float64-to-bits(-1.5).show-hex64 ++ " " ++ float64-from-bits(0x4004000000000000.int64).show)
  each("decode") fn(x) x.decode.fst.show ++ ":" ++ x.decode.snd.show
  each("frexp") fn(x) x.frexp.fst.show ++ ":" ++ x.frexp.snd.show
  exact("scale",
        [encode(3, -1), ldexp(1.5, 4), ldexp(1.5, 10 ^ 30), ldexp(flt-true-min, 2097), exp2i(-1074), exp2i(-1075)])

fun comparisons() : console ()
  each("against 1.5") fn(x) flags([x == 1.5, x != 1.5, x < 1.5, x <= 1.5, x > 1.5, x >= 1.5])
  each("cmp") fn(x) cmp(x, 0.0).int.show ++ ":" ++ cmp(x, nan).int.show
  each("sign") fn(x) x.sign.int.show
  each("zero") fn(x) flags([x.is-zero, x.is-negzero, x.is-neg, x.is-pos, x.is-subnormal])
  each("finite") fn(x) flags([x.is-finite, x.is-nan, x.is-inf, x.is-posinf, x.is-neginf])
  println(flags([1.0 ~= 1.0 + 8.0 * flt-epsilon, 1.0 ~= 1.0 + 9.0 * flt-epsilon, 0.0 ~= flt-true-min, 0.0 ~= 1.0e-320,
                 nan ~= nan, posinf ~= posinf, nearly-eq(100.0, 110.0, 0.096), nearly-eq(100.0, 110.0, 0.095)]))
  exact("extremes", [min(1.0, 2.0), max(1.0, 2.0), min(nan, 1.0), max(1.0, nan), abs-max(1.0, -3.0)])
  [[], [-1.0, -3.0, -2.0]].foreach fn(xs : list<float64>) exact("of a list", [xs.minimum, xs.maximum, xs.abs-max])

fun arithmetic() : console ()
  exact("operators",
        [0.1 + 0.2, 0.3 - 0.1, 1.5 * -2.0, 1.0 / 3.0, 1.0 / 0.0, 2.0 ^ 10.0, abs(-1.5), sqr(-1.5), sqrt(2.0)])
  exact("remainder", [7.5 % 2.0, -7.5 % 2.0, 7.5 % -2.0, 1.0 % 0.0])
  exact("fmadd", [fmadd(0.1, 10.0, -1.0), 0.1 * 10.0 - 1.0])
  exact("with-sign-of", [with-sign-of(2.0, -1.0), with-sign-of(-2.0, 0.0), with-sign-of(2.0, ~0.0)])
  exact("sum", [sum([] : list<float64>), sum([0.1, 0.2, 0.3]), sum([1.0e100, 1.0, -1.0e100]), sum([posinf, 1.0])])
  exact("between", [lerp(1.0, 3.0, 0.25), lerp(-1.0, 3.0, 2.0), lerp(0.1, 0.7, 1.0), midpoint(flt-max, flt-max)])
  exact("next-up", samples.map(next-up))
  exact("next-down", samples.map(next-down))

fun rounding() : console ()
  exact("floor", samples.map(floor))
  exact("ceiling", samples.map(ceiling))
  exact("truncate", samples.map(fn(x) x.truncate))
  exact("round", samples.map(round))
  exact("fraction", samples.map(fraction))
  exact("ffraction", samples.map(ffraction))
  exact("round-to-prec", [-1, 0, 2, 5].map(fn(n) round-to-prec(12.3456, n)) ++ [flt-max.round-to-prec(2)])

fun functions() : console ()
  close("powers", [cbrt(-27.0), pow(2.0, 0.5), exp(1.5), exp2(1.5), exp10(1.5), expm1(1.0e-10)])
  close("logarithms", [ln(2.5), ln(0.0), ln(-1.0), ln1p(1.0e-10), log2(10.0), log10(2.0), log(81.0, 3.0)])
  close("added", [lnaddexp(1000.0, 1001.0), lnaddexp(neginf, neginf), logaddexp2(3.0, 3.0), logaddexp2(1.0, 3.0)])
  close("hypot", [hypot(3.0e200, 4.0e200), hypot(1.0, 2.0, 2.0), hypot([3.0e200, 4.0e200]), hypot([])])
  close("angles",
        [deg(1.0), rad(33.0), sin(0.5), cos(0.5), tan(0.5), asin(0.5), acos(0.5), atan(0.5), atan2(1.0, -2.0)])
  close("hyperbolic", [sinh(0.5), cosh(0.5), tanh(0.5), asinh(0.5), acosh(1.5), atanh(0.5), asinh(flt-max)])

fun main()
  constants()
  conversions()
  comparisons()
  arithmetic()
  rounding()
  functions()
