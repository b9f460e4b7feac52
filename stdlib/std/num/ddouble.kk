// Floats of about 31 digits, each the sum of two `float64`s. Their range is that of a `float64`.
//
// Arithmetic may be wrong in the last few of its 106 bits, and the elementary functions in a few more.
module std/num/ddouble

import std/core/undiv
import std/num/decimal
import std/num/float64
import std/text/parse

// `hi` is the nearest float to the sum. If it is not finite, `lo` is zero.

// A double-double float.
abstract struct ddouble(hi : float64, lo : float64)

// Zero.
pub val zero : ddouble = Ddouble(0.0, 0.0)
// One.
pub val one : ddouble = Ddouble(1.0, 0.0)
// Ten.
pub val ten : ddouble = Ddouble(10.0, 0.0)
// π.
pub val dd-pi : ddouble = Ddouble(3.141592653589793, 1.2246467991473532e-16)
// 2π.
pub val dd-twopi : ddouble = Ddouble(6.283185307179586, 2.4492935982947064e-16)
// π/2.
pub val dd-pi2 : ddouble = Ddouble(1.5707963267948966, 6.123233995736766e-17)
// π/4.
pub val dd-pi4 : ddouble = Ddouble(0.7853981633974483, 3.061616997868383e-17)
// 3π/4.
pub val dd-pi34 : ddouble = Ddouble(2.356194490192345, 9.184850993605148e-17)
// The base of the natural logarithm.
pub val dd-e : ddouble = Ddouble(2.718281828459045, 1.4456468917292502e-16)
// The Euler-Mascheroni constant.
pub val dd-euler : ddouble = Ddouble(0.5772156649015329, -4.942915152430645e-18)
// The natural logarithm of 2.
pub val dd-ln2 : ddouble = Ddouble(0.6931471805599453, 2.3190468138462996e-17)
// The natural logarithm of 10.
pub val dd-ln10 : ddouble = Ddouble(2.302585092994046, -2.1707562233822494e-16)
// The logarithm of e to base 2.
pub val dd-log2e : ddouble = Ddouble(1.4426950408889634, 2.0355273740931033e-17)
// The logarithm of e to base 10.
pub val dd-log10e : ddouble = Ddouble(0.4342944819032518, 1.098319650216765e-17)
// The square root of 2.
pub val dd-sqrt2 : ddouble = Ddouble(1.4142135623730951, -9.667293313452913e-17)
// The square root of 1/2.
pub val dd-sqrt12 : ddouble = Ddouble(0.7071067811865476, -4.833646656726457e-17)
// The relative precision, 2^-104.
pub val dd-epsilon : ddouble = Ddouble(4.930380657631324e-32, 0.0)
// The largest finite number.
pub val dd-max : ddouble = Ddouble(1.7976931348623157e308, 9.979201547673598e291)
// The smallest normal `float64`. Below 1e-292 the precision falls towards that of a `float64`.
pub val dd-min : ddouble = Ddouble(flt-min, 0.0)
// The smallest number above zero.
pub val dd-true-min : ddouble = Ddouble(flt-true-min, 0.0)
// The number of decimal digits that it holds.
pub val dd-max-prec : int = 31
// Not a number.
pub val dd-nan : ddouble = Ddouble(nan, 0.0)
// Infinity.
pub val dd-posinf : ddouble = Ddouble(posinf, 0.0)
// Minus infinity.
pub val dd-neginf : ddouble = Ddouble(neginf, 0.0)

// What `dd-ln2` lacks.
val ln2-remainder : float64 = 5.707708438416212e-34

// The exact sum, by Knuth's method.
fun two-sum(x : float64, y : float64) : ddouble
  val sum = x + y
  val from-y = sum - x
  Ddouble(sum, (x - (sum - from-y)) + (y - from-y))

// The exact sum if `x` is the larger, by Dekker's method.
fun ordered-sum(x : float64, y : float64) : ddouble
  val sum = x + y
  if sum.is-finite then Ddouble(sum, y - (sum - x)) else Ddouble(sum, 0.0)

// The same number.
pub fun float64/ddouble(d : float64) : ddouble
  Ddouble(d, 0.0)

// The exact sum of two floats.
pub fun ddouble(x : float64, y : float64) : ddouble
  if (x + y).is-finite then two-sum(x, y) else Ddouble(x + y, 0.0)

// The exact sum of two floats.
pub fun encode(hi : float64, lo : float64) : ddouble
  ddouble(hi, lo)

// The two floats whose sum it is, the larger first.
pub fun decode(d : ddouble) : (float64, float64)
  (d.hi, d.lo)

fun nearest(exact : decimal) : ddouble
  val hi : float64 = exact.float64
  if hi.is-finite && hi != 0.0 then ordered-sum(hi, (exact - hi.decimal).float64) else Ddouble(hi, 0.0)

// The nearest to an integer.
pub fun int/ddouble(i : int) : ddouble
  val hi : float64 = i.float64
  if hi.is-finite then Ddouble(hi, (i - hi.int).float64) else Ddouble(hi, 0.0)

// The nearest to `i * 10^exp`.
pub fun int/ddouble-exp(i : int, exp : int) : ddouble
  nearest(int/decimal(i, exp))

// The nearest to `d * 10^e`.
pub fun float64/ddouble-exp(d : float64, e : int) : ddouble
  if d.is-finite then nearest(d.decimal * int/decimal(1, e)) else Ddouble(d, 0.0)

// What `parse-ddouble` gives, or else `dd-nan`.
pub fun string/ddouble(s : string) : ddouble
  s.parse-ddouble.default(dd-nan)

// The nearest float.
pub fun float64(x : ddouble) : float64
  x.hi

// The exact value, or zero if it is not finite. `prec` limits the digits of each half.
pub fun decimal(x : ddouble, prec : int = -1) : decimal
  float64/decimal(x.hi, prec) + float64/decimal(x.lo, prec)

// The nearest integer, or `nonfin` if it is not finite.
pub fun int(x : ddouble, nonfin : int = 0) : int
  val whole = x.round
  if x.is-finite then whole.hi.int + whole.lo.int else nonfin

// Whether it is zero.
pub fun is-zero(x : ddouble) : bool
  x.hi == 0.0

// Whether it is below zero.
pub fun is-neg(x : ddouble) : bool
  x.hi < 0.0

// Whether it is above zero.
pub fun is-pos(x : ddouble) : bool
  x.hi > 0.0

// How it compares with zero.
pub fun is-sign(x : ddouble) : order
  cmp(x, zero)

// Whether it is not a number.
pub fun is-nan(x : ddouble) : bool
  x.hi.is-nan

// Whether it is a number, and not infinite.
pub fun is-finite(x : ddouble) : bool
  x.hi.is-finite

// Whether it is infinite.
pub fun is-inf(x : ddouble) : bool
  x.hi.is-inf

// Whether it is infinity.
pub fun is-posinf(x : ddouble) : bool
  x.hi.is-posinf

// Whether it is minus infinity.
pub fun is-neginf(x : ddouble) : bool
  x.hi.is-neginf

// The order of the two. Here and in the comparisons, `dd-nan` equals itself and is above all else.
pub fun cmp(x : ddouble, y : ddouble) : order
  if x.is-nan || y.is-nan then cmp(x.is-nan, y.is-nan)
  elif x.hi != y.hi then (if x.hi < y.hi then Lt else Gt)
  elif x.lo != y.lo then (if x.lo < y.lo then Lt else Gt)
  else Eq

// Whether the two are equal.
pub fun (==)(x : ddouble, y : ddouble) : bool
  cmp(x, y).is-eq

// Whether the two differ.
pub fun (!=)(x : ddouble, y : ddouble) : bool
  !cmp(x, y).is-eq

// Whether `x` is less.
pub fun (<)(x : ddouble, y : ddouble) : bool
  cmp(x, y).is-lt

// Whether `x` is less or equal.
pub fun (<=)(x : ddouble, y : ddouble) : bool
  !cmp(x, y).is-gt

// Whether `x` is greater.
pub fun (>)(x : ddouble, y : ddouble) : bool
  cmp(x, y).is-gt

// Whether `x` is greater or equal.
pub fun (>=)(x : ddouble, y : ddouble) : bool
  !cmp(x, y).is-lt

// Whether the difference is less than `epsilon`, relative to the mean of the magnitudes.
pub fun nearly-eq(x : ddouble, y : ddouble, epsilon : ddouble = dd-epsilon.ldexp(3)) : bool
  !x.is-nan && (x == y || abs(x - y) / max(x.abs.ldexp(-1) + y.abs.ldexp(-1), dd-min) < epsilon)

// Whether the relative difference is less than eight times `dd-epsilon`.
pub fun (~=)(x : ddouble, y : ddouble) : bool
  nearly-eq(x, y)

// The lesser.
pub fun min(x : ddouble, y : ddouble) : ddouble
  if x <= y then x else y

// The greater.
pub fun max(x : ddouble, y : ddouble) : ddouble
  if x >= y then x else y

// The negation.
pub fun (~)(x : ddouble) : ddouble
  Ddouble(~x.hi, 0.0 - x.lo)

// The magnitude.
pub fun abs(x : ddouble) : ddouble
  if x.is-neg then ~x else x

// The magnitude of `x`, negated if `y` is below zero.
pub fun with-sign-of(x : ddouble, y : ddouble) : ddouble
  if y.is-neg then ~(x.abs) else x.abs

// The sum.
pub fun (+)(x : ddouble, y : ddouble) : ddouble
  val high = two-sum(x.hi, y.hi)
  if !high.is-finite then return Ddouble(high.hi, 0.0)
  val low = two-sum(x.lo, y.lo)
  val partial = ordered-sum(high.hi, high.lo + low.hi)
  ordered-sum(partial.hi, partial.lo + low.lo)

// The difference.
pub fun (-)(x : ddouble, y : ddouble) : ddouble
  x + ~y

// The product.
pub fun (*)(x : ddouble, y : ddouble) : ddouble
  val high = x.hi * y.hi
  if !high.is-finite || high == 0.0 then Ddouble(high, 0.0)
  else ordered-sum(high, fmadd(x.hi, y.hi, ~high) + (x.hi * y.lo + x.lo * y.hi))

// The quotient.
pub fun (/)(x : ddouble, y : ddouble) : ddouble
  val rough = x.hi / y.hi
  if !rough.is-finite || rough == 0.0 then return Ddouble(rough, 0.0)
  // Multiplying back could overflow.
  if x.hi.abs > 1.0e308 then long-division(x.ldexp(-1), y).ldexp(1) else long-division(x, y)

// Each float of the quotient comes from what the earlier ones leave.
fun long-division(x : ddouble, y : ddouble) : ddouble
  val first = x.hi / y.hi
  val rest = x - y * first.ddouble
  val second = rest.hi / y.hi
  ordered-sum(first, second) + ((rest - y * second.ddouble).hi / y.hi).ddouble

// The quotient, rounded to the nearest whole number, and what then remains.
pub fun divrem(x : ddouble, y : ddouble) : (ddouble, ddouble)
  val quotient = round(x / y)
  (quotient, x - quotient * y)

// The remainder that `divrem` gives. It is at most half of `y`, and may be negative.
pub fun (%)(x : ddouble, y : ddouble) : ddouble
  divrem(x, y).snd

// One more.
pub fun inc(x : ddouble) : ddouble
  x + one

// One less.
pub fun dec(x : ddouble) : ddouble
  x - one

// The square.
pub fun sqr(x : ddouble) : ddouble
  x * x

// The number `x * 2^exp`.
pub fun ldexp(x : ddouble, exp : int) : ddouble
  val hi = x.hi.ldexp(exp)
  Ddouble(hi, if hi.is-finite then x.lo.ldexp(exp) else 0.0)

// The sum of all.
pub fun list/sum(xs : list<ddouble>) : ddouble
  xs.foldl(zero, fn(total : ddouble, each : ddouble) total + each)

// Rounds down.
pub fun floor(x : ddouble) : ddouble
  if x.hi.floor == x.hi then ordered-sum(x.hi, x.lo.floor) else Ddouble(x.hi.floor, 0.0)

// Rounds up.
pub fun ceiling(x : ddouble) : ddouble
  ~floor(~x)

// Rounds towards zero.
pub fun truncate(x : ddouble) : ddouble
  if x.is-neg then x.ceiling else x.floor

// Rounds to the nearest whole number, and at a tie to the even one.
pub fun round(x : ddouble) : ddouble
  val below = x.floor
  match cmp(x - below, Ddouble(0.5, 0.0))
    Lt -> below
    Eq | below.ldexp(-1).ffraction.is-zero -> below
    _ -> below.inc

// Rounds to `prec` decimal places, or to a whole number if `prec` is not positive.
pub fun round-to-prec(x : ddouble, prec : int) : ddouble
  val scaled = x * int/ddouble-exp(1, prec)
  if prec <= 0 then x.round elif scaled.hi.abs < 1.0e32 then int/ddouble-exp(scaled.int, ~prec) else x

// What `truncate` removes. It has the sign of `x`.
pub fun fraction(x : ddouble) : ddouble
  x - x.truncate

// What `floor` removes. It is never negative.
pub fun ffraction(x : ddouble) : ddouble
  x - x.floor

// The square root.
pub fun sqrt(x : ddouble) : ddouble
  val guess = x.hi.sqrt
  if !guess.is-finite || guess == 0.0 then return Ddouble(guess, 0.0)
  // One step of Newton's method doubles the digits.
  ordered-sum(guess, (fmadd(~guess, guess, x.hi) + x.lo) / (2.0 * guess))

// The `n`th root, for an `n` above zero. A negative number has odd roots.
pub fun nroot(x : ddouble, n : int) : ddouble
  if n <= 0 || (x.is-neg && n.is-even) then return dd-nan
  if n == 1 || x.is-zero || !x.is-finite then return x
  val guess = exp(x.abs.ln / n.ddouble)
  (guess + guess * (x.abs / whole-power(guess, n)).dec / n.ddouble).with-sign-of(x)

// The length of a vector, without overflow on the way.
pub fun list/hypot(xs : list<ddouble>) : ddouble
  val largest = xs.foldl(zero, fn(so-far : ddouble, each : ddouble) max(so-far, each.abs))
  val scale = largest.hi.frexp.snd
  xs.map(fn(each : ddouble) each.ldexp(~scale).sqr).sum.sqrt.ldexp(scale)

// The length of a vector of two.
pub fun hypot(x : ddouble, y : ddouble) : ddouble
  list/hypot([x, y])

// The length of a vector of three.
pub fun xyz/hypot(x : ddouble, y : ddouble, z : ddouble) : ddouble
  list/hypot([x, y, z])

// The sum `1 + step(1) * (1 + step(2) * (1 + ..))` of a series, each of whose terms is a multiple of the last.
fun series(terms : int, step : (int) -> ddouble) : ddouble
  fold(terms, one, fn(index : int, inner : ddouble) one + step(terms - index) * inner)

// Enough terms for a magnitude of at most 1/2.
fun small-expm1(x : ddouble) : ddouble
  x * series(24, fn(n : int) x / (n + 1).ddouble)

// e to the power `x`.
pub fun exp(x : ddouble) : ddouble
  if !(x.hi.abs < 750.0) then return x.hi.exp.ddouble
  val twos = (x.hi / flt-ln2).round.ddouble
  val rest = x - twos * dd-ln2.hi.ddouble - twos * Ddouble(dd-ln2.lo, ln2-remainder)
  small-expm1(rest).inc.ldexp(twos.hi.int)

// `exp(x) - 1`, precise also near zero.
pub fun expm1(x : ddouble) : ddouble
  if x.hi.abs < 0.5 then small-expm1(x) else x.exp.dec

// 2 to a power.
pub fun exp2(exp : ddouble) : ddouble
  pow(Ddouble(2.0, 0.0), exp)

// 10 to a power.
pub fun exp10(exp : ddouble) : ddouble
  pow(ten, exp)

// `ln(1 + x)`, precise also near zero.
pub fun ln1p(x : ddouble) : ddouble
  if x.hi.abs < 0.5 then small-ln1p(x) else x.inc.ln

fun small-ln1p(x : ddouble) : ddouble
  val guess = x.hi.ln1p.ddouble
  val reached = guess.expm1
  guess + (x - reached) / reached.inc

// The natural logarithm.
pub fun ln(x : ddouble) : ddouble
  if !x.is-pos || !x.is-finite then return x.hi.ln.ddouble
  val twos = x.hi.log2.int
  twos.ddouble * dd-ln2 + small-ln1p(x.ldexp(~twos).dec)

// The logarithm to a base.
pub fun log(x : ddouble, base : ddouble) : ddouble
  x.ln / base.ln

// The logarithm to base 2.
pub fun log2(x : ddouble) : ddouble
  x.ln / dd-ln2

// The logarithm to base 10.
pub fun log10(x : ddouble) : ddouble
  x.ln / dd-ln10

// `ln(exp(x) + exp(y))`, without overflow on the way.
pub fun lnaddexp(x : ddouble, y : ddouble) : ddouble
  if x == y then x + dd-ln2 else max(x, y) + ln1p(exp(~abs(x - y)))

// `log2(exp2(x) + exp2(y))`, without overflow on the way.
pub fun logaddexp2(x : ddouble, y : ddouble) : ddouble
  if x == y then x.inc else max(x, y) + ln1p(exp2(~abs(x - y))) / dd-ln2

fun whole-power(x : ddouble, n : int) : ddouble
  if n == 0 then return one
  val even = whole-power(x, pretend-decreasing(n / 2)).sqr
  if n.is-odd then even * x else even

// `x` to the power `y`. For a negative `x`, `y` must be whole.
pub fun pow(x : ddouble, y : ddouble) : ddouble
  val rough = pow(x.hi, y.hi)
  val is-whole = y.fraction.is-zero
  if x.is-zero || !x.is-finite || !y.is-finite then rough.ddouble
  elif is-whole && y.hi.abs <= 1024.0 && rough.abs > 1.0e-290 && rough.abs < 1.0e290 then
    if y.is-neg then one / whole-power(x, ~(y.int)) else whole-power(x, y.int)
  elif x.is-pos then exp(y * x.ln)
  elif !is-whole then dd-nan
  elif y.int.is-odd then ~exp(y * x.abs.ln)
  else exp(y * x.abs.ln)

// The sine and the cosine. The angle is reduced by `dd-pi2`, so a large one loses digits, and from 1e30 on all.
pub fun sincos(rad : ddouble) : (ddouble, ddouble)
  if !(rad.hi.abs < 1.0e30) then return (dd-nan, dd-nan)
  val (quarters, angle) = divrem(rad, dd-pi2)
  val square = ~(angle.sqr)
  val sine = angle * series(14, fn(n : int) square / (2 * n * (2 * n + 1)).ddouble)
  val cosine = series(14, fn(n : int) square / (2 * n * (2 * n - 1)).ddouble)
  match quarters.int % 4
    0 -> (sine, cosine)
    1 -> (cosine, ~sine)
    2 -> (~sine, ~cosine)
    _ -> (~cosine, sine)

// The sine.
pub fun sin(rad : ddouble) : ddouble
  rad.sincos.fst

// The cosine.
pub fun cos(rad : ddouble) : ddouble
  rad.sincos.snd

// The tangent.
pub fun tan(rad : ddouble) : ddouble
  val (sine, cosine) = rad.sincos
  sine / cosine

// The angle of the point `(x, y)`, from -π to π.
pub fun atan2(y : ddouble, x : ddouble) : ddouble
  val guess = atan2(y.hi, x.hi).ddouble
  if x.is-zero || y.is-zero || !x.is-finite || !y.is-finite then return round(guess / dd-pi4) * dd-pi4
  val (sine, cosine) = guess.sincos
  val scale = ~(max(x.abs, y.abs).hi.frexp.snd)
  val (across, up) = (x.ldexp(scale), y.ldexp(scale))
  // Turned back by the guess, the point has so small an angle that it equals its tangent.
  guess + (up * cosine - across * sine) / (across * cosine + up * sine)

// The inverse tangent.
pub fun atan(x : ddouble) : ddouble
  atan2(x, one)

// The inverse sine.
pub fun asin(x : ddouble) : ddouble
  atan2(x, sqrt((one - x) * (one + x)))

// The inverse cosine.
pub fun acos(x : ddouble) : ddouble
  atan2(sqrt((one - x) * (one + x)), x)

// The hyperbolic sine.
pub fun sinh(x : ddouble) : ddouble
  if x.hi.abs > 40.0 then x.cosh.with-sign-of(x) else (x.expm1 - expm1(~x)).ldexp(-1)

// The hyperbolic cosine.
pub fun cosh(x : ddouble) : ddouble
  if x.hi.abs > 700.0 then exp(x.abs - dd-ln2) else (x.exp + exp(~x)).ldexp(-1)

// The hyperbolic tangent.
pub fun tanh(x : ddouble) : ddouble
  if x.hi.abs > 40.0 then one.with-sign-of(x) else x.sinh / x.cosh

// The inverse hyperbolic sine.
pub fun asinh(x : ddouble) : ddouble
  val size = x.abs
  (if size.hi > 1.0e20 then size.ln + dd-ln2 else ln1p(size + size.sqr / size.sqr.inc.sqrt.inc)).with-sign-of(x)

// The inverse hyperbolic cosine.
pub fun acosh(x : ddouble) : ddouble
  if x < one then dd-nan elif x.hi > 1.0e20 then x.ln + dd-ln2 else ln1p(x.dec + sqrt(x.dec * x.inc))

// The inverse hyperbolic tangent.
pub fun atanh(x : ddouble) : ddouble
  (x.ln1p - ln1p(~x)).ldexp(-1)

// The number with `prec` decimals, or with at most `-prec` if that is negative. It has an exponent below 1e-4, and from
// 1e15 on or, if `prec` is not negative, from `10^prec` on.
pub fun show(x : ddouble, prec : int = -31) : string
  if x.is-finite then x.decimal.show(prec) else x.hi.show

// Like `show`, but never with an exponent.
pub fun show-fixed(x : ddouble, prec : int = -31) : string
  if x.is-finite then x.decimal.show-fixed(prec) else x.hi.show

// Like `show`, with one digit before the point and every exponent but zero written.
pub fun show-exp(x : ddouble, prec : int = -31) : string
  if x.is-finite then x.decimal.show-exp(prec) else x.hi.show

// The two floats, with a plus between them.
pub fun show-sum(x : ddouble, prec : int = -17) : string
  if x.is-finite then x.hi.show(prec) ++ " + " ++ x.lo.show(prec) else x.hi.show

// The two floats in hexadecimal, which is exact.
pub fun show-hex(x : ddouble, width : int = 1, use-capitals : bool = True, pre : string = "0x") : string
  val high = x.hi.show-hex(width, use-capitals, pre)
  if x.is-finite then high ++ " + " ++ x.lo.show-hex(width, use-capitals, pre) else high

// Reads what `pddouble` does, with any space around it.
pub fun parse-ddouble(s : string) : maybe<ddouble>
  s.trim.to-lower.slice.parse-eof(pddouble).maybe

// Parses a decimal number, `nan`, `inf` or `infinity`, or two floats with a plus between them.
pub fun pddouble() : parse ddouble
  choose([sum-of-floats, special-value, decimal-number])

fun sum-of-floats() : parse ddouble
  val hi = pdouble()
  whitespace0()
  pstring("+")
  whitespace0()
  ddouble(hi, pdouble())

fun special-value() : parse ddouble
  val is-negative = std/text/parse/sign()
  val word = choose([{ pstring("nan") }, { pstring("infinity") }, { pstring("inf") }])
  if word == "nan" then dd-nan elif is-negative then dd-neginf else dd-posinf

fun decimal-number() : parse ddouble
  val is-negative = std/text/parse/sign()
  val (magnitude, exp) = @unsigned-digits()
  val number = int/ddouble-exp(magnitude, exp)
  if is-negative then ~number else number
