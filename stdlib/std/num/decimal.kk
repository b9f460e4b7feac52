// Decimal numbers of any precision. All arithmetic but division is exact.
module std/num/decimal

import std/num/float64
import std/text/parse

// Its value is `num * 10^tens`. With exponents in steps, most sums need no scaling.

// A decimal number.
abstract struct decimal(num : int, tens : int)

// Where a number goes when it is rounded. Those with `Half` take the nearest, and differ only at a tie.
pub type round
  Half-even
  Half-ceiling
  Half-floor
  Half-truncate
  Half-away-from-zero
  Ceiling
  Floor
  Truncate
  Away-from-zero

val exponent-step : int = 7
// A text with a larger exponent is refused, as adding one to its number could take all memory.
val largest-parsed-exponent : int = 1000000

// Zero.
pub val zero : decimal = Decimal(0, 0)

// The number `i * 10^exp`.
pub fun int/decimal(i : int, exp : int = 0) : decimal
  val excess = exp % exponent-step
  Decimal(i.mul-exp10(excess), exp - excess)

// The exact value of a float, or zero if that is not finite. A `max-prec` that is not negative limits the significant
// digits to about so many.
pub fun float64/decimal(d : float64, max-prec : int = -1) : decimal
  val (mantissa, scale) = d.decode
  if scale >= 0 then int/decimal(mantissa * exp2(scale))
  elif max-prec < 0 then int/decimal(mantissa * int/pow(5, ~scale), scale).reduce
  else div(int/decimal(mantissa), int/decimal(exp2(~scale)), min(max-prec, ~scale))

// The nearest float.
pub fun float64(x : decimal) : float64
  x.show-raw.parse-float64.default(nan)

// The number, rounded to a whole one.
pub fun int(x : decimal, rnd : round = Half-even) : int
  val whole = x.round(rnd)
  whole.num.mul-exp10(whole.tens)

// The same number, stored without needless zeros.
pub fun reduce(x : decimal) : decimal
  val zeros = x.num.is-exp10 / exponent-step * exponent-step
  if x.num == 0 then zero else Decimal(x.num.cdiv-exp10(zeros), x.tens + zeros)

// The digits of the two at one exponent, and that exponent.
fun aligned(x : decimal, y : decimal) : (int, int, int)
  val exp = min(x.tens, y.tens)
  (x.num.mul-exp10(x.tens - exp), y.num.mul-exp10(y.tens - exp), exp)

// The sum.
pub fun (+)(x : decimal, y : decimal) : decimal
  val (left, right, exp) = aligned(x, y)
  Decimal(left + right, exp)

// The negation.
pub fun (~)(x : decimal) : decimal
  Decimal(~x.num, x.tens)

// The difference.
pub fun (-)(x : decimal, y : decimal) : decimal
  x + ~y

// The product.
pub fun (*)(x : decimal, y : decimal) : decimal
  Decimal(x.num * y.num, x.tens + y.tens).reduce

// The quotient with at least `min-prec` significant digits, cut off as by the division of integers. Dividing by zero
// gives zero.
pub fun div(x : decimal, y : decimal, min-prec : int = 15) : decimal
  if x.is-zero || y.is-zero then return zero
  val extra = max(0, y.num.count-digits - x.num.count-digits) + max(0, min-prec)
  int/decimal(x.num.mul-exp10(extra) / y.num, x.tens - y.tens - extra).reduce

// The quotient with at least 15 significant digits.
pub fun (/)(x : decimal, y : decimal) : decimal
  div(x, y)

// The power. For a negative `n` it has at least `3 - n` significant digits.
pub fun pow(x : decimal, n : int) : decimal
  val power = Decimal(int/pow(x.num, n.abs), x.tens * n.abs).reduce
  if n < 0 then div(int/decimal(1), power, 3 - n) else power

// One more.
pub fun inc(x : decimal) : decimal
  x + int/decimal(1)

// One less.
pub fun dec(x : decimal) : decimal
  x - int/decimal(1)

// The magnitude.
pub fun abs(x : decimal) : decimal
  Decimal(x.num.abs, x.tens)

// The sum of all.
pub fun sum(ds : list<decimal>) : decimal
  ds.foldl(zero, fn(total : decimal, each : decimal) total + each)

// The order of the two.
pub fun cmp(x : decimal, y : decimal) : order
  (x - y).sign

// Whether the two are equal.
pub fun (==)(x : decimal, y : decimal) : bool
  cmp(x, y).is-eq

// Whether the two differ.
pub fun (!=)(x : decimal, y : decimal) : bool
  !cmp(x, y).is-eq

// Whether `x` is less.
pub fun (<)(x : decimal, y : decimal) : bool
  cmp(x, y).is-lt

// Whether `x` is less or equal.
pub fun (<=)(x : decimal, y : decimal) : bool
  !cmp(x, y).is-gt

// Whether `x` is greater.
pub fun (>)(x : decimal, y : decimal) : bool
  cmp(x, y).is-gt

// Whether `x` is greater or equal.
pub fun (>=)(x : decimal, y : decimal) : bool
  !cmp(x, y).is-lt

// The lesser.
pub fun min(x : decimal, y : decimal) : decimal
  if x <= y then x else y

// The greater.
pub fun max(x : decimal, y : decimal) : decimal
  if x >= y then x else y

// How it compares with zero.
pub fun sign(x : decimal) : order
  x.num.sign

// Whether it is zero.
pub fun is-zero(x : decimal) : bool
  x.num == 0

// Whether it is above zero.
pub fun is-pos(x : decimal) : bool
  x.num > 0

// Whether it is below zero.
pub fun is-neg(x : decimal) : bool
  x.num < 0

// Whether it is a whole number and even.
pub fun is-even(x : decimal) : bool
  x.fraction.is-zero && x.int.is-even

// Whether it is a whole number and odd.
pub fun is-odd(x : decimal) : bool
  x.fraction.is-zero && x.int.is-odd

// The power of ten of its first digit, which is 0 for zero.
pub fun exponent(d : decimal) : int
  if d.is-zero then 0 else d.num.count-digits + d.tens - 1

// Rounds to `prec` decimal places, which may be negative.
pub fun round-to-prec(x : decimal, prec : int = 0, rnd : round = Half-even) : decimal
  val dropped = ~prec - x.tens
  if dropped <= 0 then return x
  val (below, rest) = divmod(x.num, exp10(dropped))
  val half = int/cmp(2 * rest, exp10(dropped))
  fun nearest(at-tie : bool) : bool
    half.is-gt || (half.is-eq && at-tie)
  val goes-up = match rnd
    Half-even           -> nearest(below.is-odd)
    Half-ceiling        -> nearest(True)
    Half-floor          -> nearest(False)
    Half-truncate       -> nearest(x.is-neg)
    Half-away-from-zero -> nearest(x.is-pos)
    Ceiling             -> True
    Floor               -> False
    Truncate            -> x.is-neg
    Away-from-zero      -> x.is-pos
  int/decimal(if rest != 0 && goes-up then below + 1 else below, ~prec)

// Rounds to a whole number.
pub fun round(x : decimal, rnd : round = Half-even) : decimal
  x.round-to-prec(0, rnd)

// Rounds down.
pub fun floor(x : decimal) : decimal
  x.round(Floor)

// Rounds up.
pub fun ceiling(x : decimal) : decimal
  x.round(Ceiling)

// Rounds towards zero.
pub fun truncate(x : decimal) : decimal
  x.round(Truncate)

// What `truncate` removes. It has the sign of `x`.
pub fun fraction(x : decimal) : decimal
  x - x.truncate

// What `floor` removes. It is never negative.
pub fun ffraction(x : decimal) : decimal
  x - x.floor

// The number with `prec` decimals, or with at most `-prec` if that is negative. It has an exponent below 1e-4, and from
// 1e15 on or, if `prec` is not negative, from `10^prec` on.
pub fun show(d : decimal, prec : int = -1000) : string
  if d.exponent > -5 && d.exponent < (if prec < 0 then 15 else prec) then d.show-fixed(prec) else d.show-exp(prec)

// Like `show`, but never with an exponent.
pub fun show-fixed(d : decimal, prec : int = -1000) : string
  val rounded = d.round-to-prec(prec.abs)
  val places = max(0, ~rounded.tens)
  val (whole, part) = divmod(rounded.num.abs.mul-exp10(max(0, rounded.tens)), exp10(places))
  val decimals = part.show.pad-left(places, '0').trim-right("0").pad-right(max(0, prec), '0')
  (if rounded.is-neg then "-" else "") ++ whole.show ++ (if decimals.is-empty then "" else "." ++ decimals)

// Like `show`, with one digit before the point and every exponent but zero written.
pub fun show-exp(d : decimal, prec : int = -1000) : string
  val rounded = d.round-to-prec(prec.abs - d.exponent)
  val exp = rounded.exponent
  val digits = int/decimal(rounded.num, rounded.tens - exp).show-fixed(prec)
  if exp == 0 then digits else digits ++ (if exp > 0 then "e+" else "e") ++ exp.show

// The digits and the exponent as they are stored.
pub fun show-raw(d : decimal) : string
  d.num.show ++ "e" ++ d.tens.show

// Reads a number such as `-12.5e3`, with any space around it. It refuses an exponent beyond 1,000,000.
pub fun parse-decimal(s : string) : maybe<decimal>
  s.trim.slice.parse-eof(pdecimal).maybe

fun pdecimal() : parse decimal
  val is-negative = std/text/parse/sign()
  val (magnitude, exp) = @unsigned-digits()
  if exp.abs > largest-parsed-exponent then fail("a smaller exponent")
  int/decimal(if is-negative then ~magnitude else magnitude, exp)

// Parses a number without a sign, and gives its digits and the power of ten of the last.
pub fun @unsigned-digits() : parse (int, int)
  val whole = digits()
  val places = optional("", fn() { pstring("."); digits() })
  val exp = optional(0, fn() { one-of("eE"); pint() })
  ((whole ++ places).parse-int.default(0), exp - places.count)
