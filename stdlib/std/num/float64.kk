// Double-precision floats, as IEEE 754 defines them.
module std/num/float64

import std/text/parse

pub infix 40 (~=)

extern cast(x : a) : b
  prim "cast"

extern is-small(i : int) : bool
  prim "word/is-immediate"

extern int-to-int64(i : int) : int64
  prim "int64/from-int"

extern int64-to-int(i : int64) : int
  prim "int64/to-int"

extern int64-to-float(i : int64) : float64
  prim "int64/to-float64"

extern float-to-int64(d : float64) : int64
  prim "float64/to-int64"

extern big-to-float(i : int) : float64
  prim "float64/from-int"

extern float-to-big(d : float64) : int
  prim "float64/to-int"

extern total-order(x : float64, y : float64) : order
  prim "float64/total-order"

extern fixed-text(d : float64, precision : int) : string
  prim "float64/show-fixed"

extern exponent-text(d : float64, precision : int) : string
  prim "float64/show-exponent"

extern pair-hypot(x : float64, y : float64) : float64
  prim "float64/hypot"

// The ratio of a circle's circumference to its diameter.
pub val pi : float64 = 3.141592653589793
// The ratio of a circle's circumference to its diameter.
pub val flt-pi : float64 = 3.141592653589793
// Twice pi.
pub val flt-twopi : float64 = 6.283185307179586
// Half of pi.
pub val flt-pi2 : float64 = 1.5707963267948966
// A quarter of pi.
pub val flt-pi4 : float64 = 0.7853981633974483
// Three quarters of pi.
pub val flt-pi34 : float64 = 2.356194490192345
// The base of the natural logarithm.
pub val flt-e : float64 = 2.718281828459045
// The Euler-Mascheroni constant.
pub val flt-euler : float64 = 0.5772156649015329
// The natural logarithm of 2.
pub val flt-ln2 : float64 = 0.6931471805599453
// The natural logarithm of 10.
pub val flt-ln10 : float64 = 2.302585092994046
// The logarithm of e in base 2.
pub val flt-log2e : float64 = 1.4426950408889634
// The logarithm of e in base 10.
pub val flt-log10e : float64 = 0.4342944819032518
// The square root of 2.
pub val flt-sqrt2 : float64 = 1.4142135623730951
// The square root of a half.
pub val flt-sqrt12 : float64 = 0.7071067811865476
// The distance from 1.0 to the next float.
pub val flt-epsilon : float64 = 2.220446049250313e-16
// The greatest finite float.
pub val flt-max : float64 = 1.7976931348623157e308
// The least positive float that has full precision.
pub val flt-min : float64 = 2.2250738585072014e-308
// The least positive float.
pub val flt-true-min : float64 = 4.9406564584124654e-324
// The number of decimal digits that a float always keeps.
pub val flt-max-prec : int = 15
// Not a number.
pub val nan : float64 = float64-from-bits(int-to-int64(0x7FF8000000000000))
// Positive infinity.
pub val posinf : float64 = float64-from-bits(int-to-int64(0x7FF0000000000000))
// Negative infinity.
pub val neginf : float64 = float64-from-bits(int-to-int64(-0x10000000000000))

// The nearest float.
pub fun float64(i : int) : float64
  from-int(i)

fun from-int(i : int) : float64
  if is-small(i) then int64-to-float(int-to-int64(i)) else big-to-float(i)

// The nearest float.
pub fun int64/float64(i : int64) : float64
  int64-to-float(i)

// The same number in double precision.
pub fun float32/float64(f : float32) : float64
  // A `float32` is kept as the `float64` of the same value.
  cast(f)

// The nearest single-precision float.
pub extern f32(f : float64) : float32
  prim "float64/to-single"

// The nearest single-precision float.
pub fun float64/float32(f : float64) : float32
  f32(f)

// The number in single precision.
pub fun float32(i : int) : float32
  f32(from-int(i))

// The nearest integer, the even one in a tie; or zero if the float is not finite.
pub fun int(f : float64) : int
  if magnitude(f) < 4503599627370496.0 then int64-to-int(float-to-int64(round(f))) else float-to-big(f)

// The float with these bits.
pub extern float64-from-bits(i : int64) : float64
  prim "float64/from-bits"

// The bits of a float.
pub extern float64-to-bits(d : float64) : int64
  prim "float64/to-bits"

// Whether the numbers are equal. NaN equals nothing, and the two zeros are equal.
pub extern (==)(x : float64, y : float64) : bool
  prim "float64/equal"

// Whether `x` is less than `y`.
pub extern (<)(x : float64, y : float64) : bool
  prim "float64/less"

// Whether `x` is at most `y`.
pub extern (<=)(x : float64, y : float64) : bool
  prim "float64/less-equal"

// Whether the numbers are not equal.
pub fun (!=)(x : float64, y : float64) : bool
  !(x == y)

// Whether `x` is greater than `y`.
pub fun (>)(x : float64, y : float64) : bool
  y < x

// Whether `x` is at least `y`.
pub fun (>=)(x : float64, y : float64) : bool
  y <= x

// A total order, in which negative zero is below zero and NaN is above everything else.
pub fun cmp(x : float64, y : float64) : order
  if x < y then Lt elif y < x then Gt else total-order(x, y)

// Whether the difference is less than `epsilon`, relative to the mean of the magnitudes.
pub fun nearly-eq(x : float64, y : float64, epsilon : float64 = 1.7763568394002505e-15) : bool
  val mean = midpoint(magnitude(x), magnitude(y))
  x == y || magnitude(x - y) / (if mean < flt-min then flt-min else mean) < epsilon

// Whether the relative difference is less than eight times `flt-epsilon`.
pub fun (~=)(x : float64, y : float64) : bool
  nearly-eq(x, y)

// How the number compares to zero. NaN gives `Eq`.
pub fun sign(d : float64) : order
  if d < 0.0 then Lt elif 0.0 < d then Gt else Eq

// Whether the number is either zero.
pub fun is-zero(d : float64) : bool
  d == 0.0

// Whether the number is negative zero.
pub fun is-negzero(d : float64) : bool
  d == 0.0 && 1.0 / d < 0.0

// Whether the number is below zero.
pub fun is-neg(d : float64) : bool
  d < 0.0

// Whether the number is above zero.
pub fun is-pos(d : float64) : bool
  0.0 < d

// Whether the float is not a number.
pub fun is-nan(d : float64) : bool
  !(d == d)

// Whether the float is neither infinite nor NaN.
pub fun is-finite(d : float64) : bool
  magnitude(d) <= flt-max

// Whether the float is either infinity.
pub fun is-inf(d : float64) : bool
  flt-max < magnitude(d)

// Whether the float is positive infinity.
pub fun is-posinf(d : float64) : bool
  flt-max < d

// Whether the float is negative infinity.
pub fun is-neginf(d : float64) : bool
  d < ~flt-max

// Whether the number is not zero, and too small for full precision.
pub fun is-subnormal(d : float64) : bool
  d != 0.0 && magnitude(d) < flt-min

// The sum.
pub extern (+)(x : float64, y : float64) : float64
  prim "float64/add"

// The difference.
pub extern (-)(x : float64, y : float64) : float64
  prim "float64/subtract"

// The product.
pub extern (*)(x : float64, y : float64) : float64
  prim "float64/multiply"

// The quotient.
pub extern (/)(x : float64, y : float64) : float64
  prim "float64/divide"

// The remainder of the truncated quotient, which has the sign of `x`.
pub extern (%)(x : float64, y : float64) : float64
  prim "float64/remainder"

// The opposite number.
pub extern (~)(f : float64) : float64
  prim "float64/negate"

// `x * y + z`, rounded only once.
pub extern fmadd(x : float64, y : float64, z : float64) : float64
  prim "float64/multiply-add"

extern magnitude(f : float64) : float64
  prim "float64/abs"

// The absolute value.
pub fun abs(f : float64) : float64
  magnitude(f)

// The magnitude of `x`, negated if `y` is below zero.
pub fun with-sign-of(x : float64, y : float64) : float64
  if y < 0.0 then ~magnitude(x) else magnitude(x)

// The smaller number, or `y` if either is NaN.
pub fun min(x : float64, y : float64) : float64
  if x <= y then x else y

// The larger number, or `y` if either is NaN.
pub fun max(x : float64, y : float64) : float64
  if y <= x then x else y

// The larger of the two magnitudes.
pub fun abs-max(x : float64, y : float64) : float64
  max(magnitude(x), magnitude(y))

// The largest magnitude, or zero for an empty list.
pub fun list/abs-max(xs : list<float64>) : float64
  xs.foldl(0.0, fn(largest : float64, x : float64) max(largest, magnitude(x)))

// The smallest number, or zero for an empty list.
pub fun minimum(xs : list<float64>) : float64
  match xs
    Cons(first, rest) -> rest.foldl(first, fn(least : float64, x : float64) min(least, x))
    Nil               -> 0.0

// The largest number, or zero for an empty list.
pub fun maximum(xs : list<float64>) : float64
  match xs
    Cons(first, rest) -> rest.foldl(first, fn(greatest : float64, x : float64) max(greatest, x))
    Nil               -> 0.0

// The sum, corrected for rounding errors by Neumaier's method.
pub fun sum(xs : list<float64>) : float64
  add-compensated(xs, 0.0, 0.0)

fun add-compensated(xs : list<float64>, total : float64, lost : float64) : float64
  match xs
    Nil -> if is-finite(total) then total + lost else total
    Cons(x, rest) ->
      val next = total + x
      val rounding = if magnitude(x) <= magnitude(total) then (total - next) + x else (x - next) + total
      add-compensated(rest, next, lost + rounding)

// The point at `t` on the line that is `x` at 0.0 and `y` at 1.0.
pub fun lerp(x : float64, y : float64, t : float64) : float64
  if t == 1.0 then y
  elif x * y <= 0.0 then (1.0 - t) * x + t * y
  else x + t * (y - x)

// The mean of two numbers, without overflow.
pub extern midpoint(x : float64, y : float64) : float64
  prim "float64/midpoint"

// The least float above `x`.
pub extern next-up(x : float64) : float64
  prim "float64/next-up"

// The greatest float below `x`.
pub extern next-down(x : float64) : float64
  prim "float64/next-down"

// Rounds down to a whole number.
pub extern floor(d : float64) : float64
  prim "float64/floor"

// Rounds up to a whole number.
pub extern ceiling(d : float64) : float64
  prim "float64/ceiling"

// Rounds towards zero to a whole number.
pub extern truncate(d : float64) : float64
  prim "float64/truncate"

// Rounds to the nearest whole number, the even one in a tie.
pub extern round(d : float64) : float64
  prim "float64/round"

// Rounds to `prec` decimal places, or to a whole number if `prec` is not positive.
pub fun round-to-prec(d : float64, prec : int) : float64
  val scale = if prec <= 0 then 1.0 else pow(10.0, from-int(prec))
  // Beyond 2^53 there are no digits to round away.
  if magnitude(d * scale) < 9007199254740992.0 then round(d * scale) / scale else d

// What `truncate` removes. It has the sign of `d`.
pub fun fraction(d : float64) : float64
  d - truncate(d)

// What `floor` removes. It is never negative.
pub fun ffraction(d : float64) : float64
  d - floor(d)

// `x` times 2 to the power `e`.
pub extern ldexp(x : float64, e : int) : float64
  prim "float64/scale"

// The arguments of `ldexp` that give `x`, the first with a magnitude from 0.5 up to 1.0; else `x` and zero.
pub extern frexp(x : float64) : (float64, int)
  prim "float64/split"

// 2 to the power `e`.
pub fun exp2i(e : int) : float64
  ldexp(1.0, e)

// `man` times 2 to the power `exp`.
pub fun encode(man : int, exp : int) : float64
  ldexp(from-int(man), exp)

// The arguments of `encode` that give `d`, the first of 53 bits; or two zeros if `d` is zero or not finite.
pub fun decode(d : float64) : (int, int)
  if d == 0.0 || !is-finite(d) then (0, 0)
  else
    val (mantissa, exponent) = frexp(d)
    (float-to-big(ldexp(mantissa, 53)), exponent - 53)

// The square.
pub fun sqr(x : float64) : float64
  x * x

// The square root.
pub extern sqrt(d : float64) : float64
  prim "float64/sqrt"

// The cube root.
pub extern cbrt(d : float64) : float64
  prim "float64/cbrt"

// The square root of the sum of the squares, without needless overflow.
pub fun hypot(x : float64, y : float64) : float64
  pair-hypot(x, y)

// The square root of the sum of the squares, without needless overflow.
pub fun xyz/hypot(x : float64, y : float64, z : float64) : float64
  list/hypot([x, y, z])

// The square root of the sum of the squares, without needless overflow.
pub fun list/hypot(xs : list<float64>) : float64
  val largest = list/abs-max(xs)
  if largest == 0.0 || is-inf(largest) then largest
  else largest * sqrt(add-compensated(xs.map(fn(x : float64) sqr(x / largest)), 0.0, 0.0))

// `d` to the power `p`.
pub extern pow(d : float64, p : float64) : float64
  prim "float64/power"

// `f` to the power `p`.
pub extern (^)(f : float64, p : float64) : float64
  prim "float64/power"

// e to the power `p`.
pub extern exp(p : float64) : float64
  prim "float64/exp"

// 2 to the power `p`.
pub extern exp2(p : float64) : float64
  prim "float64/exp2"

// 10 to the power `p`.
pub fun exp10(p : float64) : float64
  pow(10.0, p)

// `exp(d) - 1.0`, precise also near zero.
pub extern expm1(d : float64) : float64
  prim "float64/expm1"

// The natural logarithm.
pub extern ln(f : float64) : float64
  prim "float64/ln"

// `ln(1.0 + d)`, precise also near zero.
pub extern ln1p(d : float64) : float64
  prim "float64/ln1p"

// The logarithm in base 2.
pub extern log2(f : float64) : float64
  prim "float64/log2"

// The logarithm in base 10.
pub extern log10(f : float64) : float64
  prim "float64/log10"

// The logarithm in any base.
pub fun log(f : float64, base : float64) : float64
  ln(f) / ln(base)

// `ln(exp(x) + exp(y))`, without needless overflow.
pub fun lnaddexp(x : float64, y : float64) : float64
  if x == y then x + flt-ln2 else max(x, y) + ln1p(exp(~magnitude(x - y)))

// `log2(exp2(x) + exp2(y))`, without needless overflow.
pub fun logaddexp2(x : float64, y : float64) : float64
  if x == y then x + 1.0 else max(x, y) + flt-log2e * ln1p(exp2(~magnitude(x - y)))

// Degrees from radians.
pub fun deg(rad : float64) : float64
  rad * (180.0 / pi)

// Radians from degrees.
pub fun rad(deg : float64) : float64
  deg * (pi / 180.0)

// The sine of an angle in radians.
pub extern sin(d : float64) : float64
  prim "float64/sin"

// The cosine of an angle in radians.
pub extern cos(d : float64) : float64
  prim "float64/cos"

// The tangent of an angle in radians.
pub extern tan(d : float64) : float64
  prim "float64/tan"

// The inverse sine, in radians.
pub extern asin(d : float64) : float64
  prim "float64/asin"

// The inverse cosine, in radians.
pub extern acos(d : float64) : float64
  prim "float64/acos"

// The inverse tangent, in radians.
pub extern atan(d : float64) : float64
  prim "float64/atan"

// The inverse tangent of `x / y`, in the quadrant that their signs give.
pub extern atan2(x : float64, y : float64) : float64
  prim "float64/atan2"

// The hyperbolic sine.
pub extern sinh(d : float64) : float64
  prim "float64/sinh"

// The hyperbolic cosine.
pub extern cosh(d : float64) : float64
  prim "float64/cosh"

// The hyperbolic tangent.
pub extern tanh(d : float64) : float64
  prim "float64/tanh"

// The inverse hyperbolic sine.
pub extern asinh(d : float64) : float64
  prim "float64/asinh"

// The inverse hyperbolic cosine.
pub extern acosh(d : float64) : float64
  prim "float64/acosh"

// The inverse hyperbolic tangent.
pub extern atanh(d : float64) : float64
  prim "float64/atanh"

// The number with `precision` decimals, and an exponent outside 1e-5 to 1e21. A negative `precision` is as C's `%g`.
pub fun show(d : float64, precision : int = -17) : string
  if 1.0e-5 <= magnitude(d) && magnitude(d) < 1.0e21 then fixed-text(d, precision) else exponent-text(d, precision)

// The number with `precision` decimals: `1234.5.show-fixed(2)` is `1234.50`. It has an exponent only outside 1e-15 to 1e21.
// A negative `precision`, which is the default, counts significant digits as C's `%g` does, and may give an exponent for any
// number: `1234.5.show-fixed` is `1.2e+03`.
pub fun show-fixed(d : float64, precision : int = -2) : string
  if 1.0e-15 <= magnitude(d) && magnitude(d) <= 1.0e21 then fixed-text(d, precision) else exponent-text(d, precision)

// Like `show`, with every exponent but zero written.
pub fun show-exp(d : float64, precision : int = -17) : string
  exponent-text(d, precision)

// The exact number in hexadecimal, with at least `width` digits after the point and a binary exponent.
pub fun show-hex(d : float64, width : int = 1, use-capitals : bool = True, pre : string = "0x") : string
  if !is-finite(d) then return exponent-text(d, 0)
  val (mantissa, scale) = decode(magnitude(d))
  val exponent = if mantissa == 0 then 0 else scale + 52
  val places = std/core/show/show-hex(mantissa % 0x10000000000000, 13, use-capitals, "")
  val opening = (if d < 0.0 || is-negzero(d) then "-" else "") ++ pre ++ (if mantissa == 0 then "0." else "1.")
  val closing = (if exponent < 0 then "p" else "p+") ++ std/core/int/show(exponent)
  opening ++ places.trim-right("0").pad-right(width, '0') ++ closing

// Reads a decimal or hexadecimal float, `inf`, `infinity` or `nan`. Case and surrounding white space are ignored.
pub extern parse-float64(s : string) : maybe<float64>
  prim "float64/parse"

// Parses a decimal or hexadecimal float, `inf`, `infinity` or `nan`.
pub fun pdouble() : parse float64
  val minus = if std/text/parse/sign() then "-" else ""
  val text = choose([hexadecimal-text, decimal-text, { pstring("nan") }, { pstring("infinity") }, { pstring("inf") }])
  match parse-float64(minus ++ text)
    Just(d) -> d
    Nothing -> fail("float")

fun hexadecimal-text() : parse string
  pstring("0")
  one-of("xX")
  "0x" ++ positional-text(hex-digits, "pP")

fun decimal-text() : parse string
  positional-text(digits, "eE")

fun positional-text(numerals : () -> parse string, exponent-marks : string) : parse string
  val whole = numerals()
  val places = optional("", fn() pstring(".") ++ optional("", numerals))
  val exponent = optional("") fn()
    val mark = char/string(one-of(exponent-marks))
    mark ++ (if std/text/parse/sign() then "-" else "") ++ digits()
  whole ++ places ++ exponent
