// Integers of any size.
module std/core/int

import std/core/types

// Each narrow type is kept as the `int` of the same value, so a cast either way changes nothing.
extern cast(x : a) : b
  prim "cast"

extern parse(s : string, hex : bool) : maybe<int>
  prim "int/parse"

// `i` times ten to the power `places`, rounded towards zero.
extern shift-digits(i : int, places : int) : int
  prim "int/shift-digits"

// Whether the two are equal.
pub extern (==)(x : int, y : int) : bool
  prim "int/equal"

// Whether the two differ.
pub fun (!=)(x : int, y : int) : bool
  not(x == y)

// Whether `x` is less than `y`.
pub extern (<)(x : int, y : int) : bool
  prim "int/less"

// Whether `x` is less than `y` or equals it.
pub extern (<=)(x : int, y : int) : bool
  prim "int/less-equal"

// Whether `x` is greater than `y`.
pub fun (>)(x : int, y : int) : bool
  y < x

// Whether `x` is greater than `y` or equals it.
pub fun (>=)(x : int, y : int) : bool
  y <= x

// Compares the two.
pub fun cmp(x : int, y : int) : order
  if x < y then Lt elif x == y then Eq else Gt

// Compares the two, and gives them in ascending order.
pub fun order2(x : int, y : int) : order2<int>
  if x < y then Lt2(x, y) elif x == y then Eq2(x) else Gt2(y, x)

// The sum.
pub extern (+)(x : int, y : int) : int
  prim "int/add"

// The difference.
pub extern (-)(x : int, y : int) : int
  prim "int/subtract"

// The product.
pub extern (*)(x : int, y : int) : int
  prim "int/multiply"

// The Euclidean quotient, which leaves a remainder that is not negative. `x / 0` is 0.
pub extern (/)(x : int, y : int) : int
  prim "int/divide"

// The Euclidean remainder, which is not negative. `x % 0` is `x`.
pub extern (%)(x : int, y : int) : int
  prim "int/modulo"

// The Euclidean quotient and remainder.
pub fun divmod(x : int, y : int) : (int, int)
  (x / y, x % y)

// The number with the opposite sign.
pub fun negate(i : int) : int
  0 - i

// The number with the opposite sign.
pub fun (~)(i : int) : int
  0 - i

// The absolute value.
pub fun abs(i : int) : int
  if i < 0 then 0 - i else i

// One more.
pub fun inc(i : int) : int
  i + 1

// One less.
pub fun dec(i : int) : int
  i - 1

// The smaller of the two.
pub fun min(i : int, j : int) : int
  if i <= j then i else j

// The larger of the two.
pub fun max(i : int, j : int) : int
  if j <= i then i else j

// Whether it is zero.
pub fun is-zero(x : int) : bool
  x == 0

// Whether it is above zero.
pub fun is-pos(i : int) : bool
  0 < i

// Whether it is below zero.
pub fun is-neg(i : int) : bool
  i < 0

// Whether two divides it.
pub fun is-even(i : int) : bool
  i % 2 == 0

// Whether two does not divide it.
pub fun is-odd(i : int) : bool
  i % 2 != 0

// How it compares with zero.
pub fun sign(i : int) : order
  cmp(i, 0)

// How it compares with zero.
pub fun order(i : int) : order
  cmp(i, 0)

// `i` to the power `exp`, rounded towards zero. For a base of zero, a negative `exp` gives zero.
pub extern pow(i : int, exp : int) : int
  prim "int/power"

// `i` to the power `exp`.
pub fun (^)(i : int, exp : int) : int
  pow(i, exp)

// Two to the power `exp`.
pub fun exp2(exp : int) : int
  pow(2, exp)

// Ten to the power `exp`.
pub fun exp10(exp : int) : int
  pow(10, exp)

// `i` times ten to the power `n`, rounded down.
pub fun mul-exp10(i : int, n : int) : int
  val truncated = shift-digits(i, n)
  if n < 0 && i < shift-digits(truncated, 0 - n) then truncated - 1 else truncated

// `i` divided by ten to the power `n`, rounded towards zero.
pub fun cdiv-exp10(i : int, n : int) : int
  shift-digits(i, 0 - n)

// Divides by ten to the power `n`. The remainder has the sign of `i`.
pub fun cdivmod-exp10(i : int, n : int) : (int, int)
  if n <= 0 then (i, 0)
  else
    val quotient = cdiv-exp10(i, n)
    (quotient, i - mul-exp10(quotient, n))

// Divides by ten to the power `n`. The remainder is not negative.
pub fun divmod-exp10(i : int, n : int) : (int, int)
  if n <= 0 then (i, 0) else divmod(i, exp10(n))

// The number of decimal digits.
pub extern count-digits(i : int) : int
  prim "int/count-digits"

// The number of zeros that end its decimal digits.
pub extern is-exp10(i : int) : int
  prim "int/count-final-zeros"

// The number in decimal.
pub extern show(i : int) : string
  prim "int/show"

// Reads a number such as `-12`, `1_000`, `1.5e3` or `0xFF`. With `hex`, it is hexadecimal even without `0x`.
pub fun parse-int(s : string, hex : bool = False) : maybe<int>
  parse(s, hex)

// Like `parse-int`, but gives `default` if the text is not a number.
pub fun parse-int-default(s : string, default : int = 0, hex : bool = False) : int
  match parse(s, hex)
    Just(i) -> i
    Nothing -> default

// Whether it is not zero.
pub fun bool(i : int) : bool
  i != 0

// The number, unless it is zero.
pub fun maybe(i : int) : maybe<int>
  if i == 0 then Nothing else Just(i)

// The number, or zero if there is none.
pub fun mbint(m : maybe<int>) : int
  match m
    Just(i) -> i
    Nothing -> 0

// The nearest number from `lo` to `hi`. If `hi` is below `lo`, that is `hi`.
pub @added fun clamp(i : int, lo : int, hi : int) : int
  min(max(i, lo), hi)

// The five types below hold their number as an `int` does.

// The nearest `int8`.
pub fun int8(i : int) : int8
  cast(clamp(i, -128, 127))

// The `int8` with the bits of the nearest number from 0 to 255.
pub fun uint8(i : int) : int8
  val unsigned = clamp(i, 0, 255)
  cast(if unsigned < 128 then unsigned else unsigned - 256)

// The nearest `uint8`. It is taken where that type is expected.
pub @added fun unsigned/uint8(i : int) : uint8
  cast(clamp(i, 0, 255))

// The nearest `int16`.
pub fun int16(i : int) : int16
  cast(clamp(i, -32768, 32767))

// The nearest `ssize_t`.
pub fun ssize_t(i : int) : ssize_t
  cast(clamp(i, -9223372036854775808, 9223372036854775807))

// The nearest `intptr_t`.
pub fun intptr_t(i : int) : intptr_t
  cast(clamp(i, -9223372036854775808, 9223372036854775807))

// The same number as an `int`.
pub extern int8/int(i : int8) : int
  prim "cast"

// The same number as an `int`.
pub @added extern uint8/int(i : uint8) : int
  prim "cast"

// The number from 0 to 255 that has the same bits.
pub fun int8/uint(i : int8) : int
  int8/int(i) % 256

// The same number as an `int`.
pub extern int16/int(i : int16) : int
  prim "cast"

// The same number as an `int`.
pub extern ssize_t/int(i : ssize_t) : int
  prim "cast"

// The same number as an `int`.
pub extern intptr_t/int(i : intptr_t) : int
  prim "cast"
