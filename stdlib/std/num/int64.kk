// Signed integers of 64 bits. Arithmetic wraps around, and shift counts are taken modulo 64.
module std/num/int64

import std/core/undiv

extern quotient(x : int64, y : int64) : int64
  prim "int64/divide"

extern remainder(x : int64, y : int64) : int64
  prim "int64/remainder"

extern shift-left(i : int64, count : int64) : int64
  prim "int64/shift-left"

extern shift-right(i : int64, count : int64) : int64
  prim "int64/shift-right"

extern shift-right-signed(i : int64, count : int64) : int64
  prim "int64/shift-right-signed"

extern rotate-left(i : int64, count : int64) : int64
  prim "int64/rotate-left"

extern leading-zeros(i : int64) : int64
  prim "int64/leading-zeros"

extern trailing-zeros(i : int64) : int64
  prim "int64/trailing-zeros"

extern count-ones(i : int64) : int64
  prim "int64/count-ones"

extern widen(i : int32) : int64
  prim "int64/from-int32"

extern narrow(i : int64) : int32
  prim "int64/to-int32"

extern clamp(i : int) : int64
  prim "int64/from-int"

extern value(i : int64) : int
  prim "int64/to-int"

extern signed-product-high(x : int64, y : int64) : int64
  prim "int64/signed-product-high"

extern unsigned-product-high(x : int64, y : int64) : int64
  prim "int64/unsigned-product-high"

extern carryless-product-high(x : int64, y : int64) : int64
  prim "int64/carryless-product-high"

// The number 0.
pub val zero : int64 = clamp(0)
// The number 1.
pub val one : int64 = clamp(1)
// The number 64.
pub val bits-int64 : int64 = clamp(64)
// The greatest `int64`.
pub val max-int64 : int64 = clamp(0x7FFFFFFFFFFFFFFF)
// The least `int64`.
pub val min-int64 : int64 = clamp(-0x8000000000000000)

// The nearest `int64`.
pub fun int64(i : int) : int64
  clamp(i)

// The nearest `int64`.
pub fun i64(i : int) : int64
  clamp(i)

// One for `True` and zero for `False`.
pub fun bool/int64(b : bool) : int64
  if b then one else zero

// The same number in 64 bits.
pub fun int32/int64(i : int32) : int64
  widen(i)

// The number whose halves are the low 32 bits of `hi` and of `lo`.
pub fun hilo/int64(hi : int64, lo : int64) : int64
  or(shl(hi, 32), low-half(lo))

// The number whose halves are `hi` and `lo`.
pub fun hilo32/int64(hi : int32, lo : int32) : int64
  hilo/int64(widen(hi), widen(lo))

// The bits of an unsigned number: 2^64 is taken from a number above `max-int64`, and the result is clamped.
pub fun int/uint64(i : int) : int64
  clamp(if i <= 0x7FFFFFFFFFFFFFFF then i else i - 0x10000000000000000)

// The value of 32 bits read as unsigned.
pub fun uint64(i : int32) : int64
  low-half(widen(i))

// The same number as an `int`.
pub fun int(i : int64) : int
  value(i)

// The value of the bits read as unsigned.
pub fun int64/uint(i : int64) : int
  unsigned(i)

fun unsigned(i : int64) : int
  if i < zero then value(i) + 0x10000000000000000 else value(i)

// The signed number of 128 bits with these high and low halves.
pub fun hilo/int(halves : (int64, int64)) : int
  value(halves.fst) * 0x10000000000000000 + unsigned(halves.snd)

// The unsigned number of 128 bits with these high and low halves.
pub fun hilo/uint(halves : (int64, int64)) : int
  unsigned(halves.fst) * 0x10000000000000000 + unsigned(halves.snd)

// The nearest `int32`.
pub fun int32(i : int64) : int32
  narrow(within(i, clamp(-0x80000000), clamp(0x7FFFFFFF)))

// The bits of the nearest unsigned number of 32 bits.
pub fun uint32(i : int64) : int32
  narrow(within(i, zero, clamp(0xFFFFFFFF)))

fun within(i : int64, least : int64, greatest : int64) : int64
  if i < least then least elif greatest < i then greatest else i

// Whether the number is not zero.
pub fun bool(i : int64) : bool
  i != zero

// The high 32 bits, with their sign.
pub fun hi(i : int64) : int64
  sar(i, 32)

// The low 32 bits.
pub fun lo(i : int64) : int64
  low-half(i)

fun low-half(i : int64) : int64
  and(i, clamp(0xFFFFFFFF))

// The number in decimal.
pub fun show(i : int64) : string
  std/core/int/show(value(i))

// The sign and the magnitude in hexadecimal, with at least `width` digits.
pub fun show-hex(i : int64, width : int = 1, use-capitals : bool = True, pre : string = "0x") : string
  std/core/show/show-hex(value(i), width, use-capitals, pre)

// The bits in hexadecimal, with at least `width` digits.
pub fun show-hex64(i : int64, width : int = 16, use-capitals : bool = True, pre : string = "0x") : string
  std/core/show/show-hex(unsigned(i), width, use-capitals, pre)

// Whether the numbers are equal.
pub extern (==)(x : int64, y : int64) : bool
  prim "int64/equal"

// Whether `x` is less than `y`.
pub extern (<)(x : int64, y : int64) : bool
  prim "int64/less"

// Whether `x` is at most `y`.
pub extern (<=)(x : int64, y : int64) : bool
  prim "int64/less-equal"

// Whether the numbers differ.
pub fun (!=)(x : int64, y : int64) : bool
  !(x == y)

// Whether `x` is greater than `y`.
pub fun (>)(x : int64, y : int64) : bool
  y < x

// Whether `x` is at least `y`.
pub fun (>=)(x : int64, y : int64) : bool
  y <= x

// How `x` compares to `y`.
pub fun cmp(x : int64, y : int64) : order
  if x < y then Lt elif y < x then Gt else Eq

// How the number compares to zero.
pub fun sign(i : int64) : order
  cmp(i, zero)

// The smaller number.
pub fun min(i : int64, j : int64) : int64
  if i <= j then i else j

// The larger number.
pub fun max(i : int64, j : int64) : int64
  if j <= i then i else j

// Whether the number is zero.
pub fun is-zero(i : int64) : bool
  i == zero

// Whether the number is below zero.
pub fun is-neg(i : int64) : bool
  i < zero

// Whether the number is above zero.
pub fun is-pos(i : int64) : bool
  zero < i

// Whether the number is even.
pub fun is-even(i : int64) : bool
  and(i, one) == zero

// Whether the number is odd.
pub fun is-odd(i : int64) : bool
  and(i, one) == one

// The sum.
pub extern (+)(x : int64, y : int64) : int64
  prim "int64/add"

// The difference.
pub extern (-)(x : int64, y : int64) : int64
  prim "int64/subtract"

// The product.
pub extern (*)(x : int64, y : int64) : int64
  prim "int64/multiply"

// The Euclidean quotient, or zero if `y` is zero.
pub inline fun (/)(x : int64, y : int64) : int64
  val truncated = quotient(x, y)
  if zero <= x || y == zero || truncated * y == x then truncated
  elif zero < y then truncated - one
  else truncated + one

// The Euclidean remainder, which is never negative; or `x` if `y` is zero.
pub inline fun (%)(x : int64, y : int64) : int64
  val rest = remainder(x, y)
  if zero <= rest then rest else rest + magnitude(y)

// The Euclidean quotient and remainder.
pub fun divmod(x : int64, y : int64) : (int64, int64)
  (x / y, x % y)

// The quotient, rounded towards zero. Raises an exception if `j` is zero or the result does not fit.
pub fun cdiv(i : int64, j : int64) : exn int64
  check-division("cdiv", i, j)
  quotient(i, j)

// The remainder of `cdiv`, which has the sign of `i`. Raises an exception where `cdiv` does.
pub fun cmod(i : int64, j : int64) : exn int64
  check-division("cmod", i, j)
  remainder(i, j)

fun check-division(name : string, i : int64, j : int64) : exn ()
  if j == zero then throw("std/num/int64/" ++ name ++ ": division by zero")
  elif j == clamp(-1) && i == min-int64 then throw("std/num/int64/" ++ name ++ ": the quotient does not fit")

// The high and low halves of the signed product.
pub fun imul(i : int64, j : int64) : (int64, int64)
  (signed-product-high(i, j), i * j)

// The high and low halves of the unsigned product.
pub fun umul(i : int64, j : int64) : (int64, int64)
  (unsigned-product-high(i, j), i * j)

// The next number.
pub fun inc(i : int64) : int64
  i + one

// The previous number.
pub fun dec(i : int64) : int64
  i - one

// The opposite number. That of `min-int64` is itself.
pub fun negate(i : int64) : int64
  zero - i

// The opposite number. That of `min-int64` is itself.
pub fun (~)(i : int64) : int64
  zero - i

fun magnitude(i : int64) : int64
  if i < zero then zero - i else i

// The absolute value. Raises an exception for `min-int64`.
pub fun abs(i : int64) : exn int64
  if i == min-int64 then throw("std/num/int64/abs: the absolute value of min-int64 does not fit") else magnitude(i)

// The absolute value, or zero for `min-int64`.
pub fun abs0(i : int64) : int64
  if i == min-int64 then zero else magnitude(i)

// The bits that are set in both.
pub extern and(x : int64, y : int64) : int64
  prim "int64/and"

// The bits that are set in either.
pub extern or(x : int64, y : int64) : int64
  prim "int64/or"

// The bits that are set in exactly one.
pub extern xor(x : int64, y : int64) : int64
  prim "int64/xor"

// The bits that are set in exactly one.
pub extern (^)(x : int64, y : int64) : int64
  prim "int64/xor"

// Flips every bit.
pub fun not(i : int64) : int64
  xor(i, clamp(-1))

// Shifts left.
pub fun shl(i : int64, shift : int) : int64
  shift-left(i, clamp(shift))

// Shifts right, and fills with zeros.
pub fun shr(i : int64, shift : int) : int64
  shift-right(i, clamp(shift))

// Shifts right, and fills with the sign.
pub fun sar(i : int64, shift : int) : int64
  shift-right-signed(i, clamp(shift))

// Rotates left.
pub fun rotl(i : int64, shift : int) : int64
  rotate-left(i, clamp(shift))

// Rotates right.
pub fun rotr(i : int64, shift : int) : int64
  rotate-left(i, zero - clamp(shift))

// The number of zeros above the highest set bit.
pub fun clz(i : int64) : int
  value(leading-zeros(i))

// The number of zeros below the lowest set bit.
pub fun ctz(i : int64) : int
  value(trailing-zeros(i))

// The number of bits after the sign bit that repeat it.
pub fun clrsb(i : int64) : int
  value(leading-zeros(xor(i, sar(i, 63))) - one)

// The number of set bits.
pub fun popcount(i : int64) : int
  value(count-ones(i))

// Whether the number of set bits is even.
pub fun parity(i : int64) : bool
  and(count-ones(i), one) == zero

// The bits in reverse order.
pub extern bit-reverse(i : int64) : int64
  prim "int64/reverse-bits"

// The bytes in reverse order.
pub extern byte-reverse(i : int64) : int64
  prim "int64/reverse-bytes"

// Sets all the bits of each byte that is not zero.
pub extern orc(i : int64) : int64
  prim "int64/fill-bytes"

// The bits of `i` where the mask `m` is set, packed at the low end.
pub extern bit-gather(i : int64, m : int64) : int64
  prim "int64/gather-bits"

// The low bits of `i`, spread over the places where the mask `m` is set.
pub extern bit-scatter(i : int64, m : int64) : int64
  prim "int64/scatter-bits"

// Moves the low half to the even bits and the high half to the odd bits.
pub fun bit-zip(i : int64) : int64
  val even-bits = clamp(0x5555555555555555)
  or(bit-scatter(i, even-bits), shl(bit-scatter(shr(i, 32), even-bits), 1))

// Moves the even bits to the low half and the odd bits to the high half.
pub fun bit-unzip(i : int64) : int64
  val even-bits = clamp(0x5555555555555555)
  or(bit-gather(i, even-bits), shl(bit-gather(shr(i, 1), even-bits), 32))

// The low half of the product without carries.
pub extern clmul(x : int64, y : int64) : int64
  prim "int64/carryless-product"

// The high and low halves of the product without carries.
pub fun clmul-wide(x : int64, y : int64) : (int64, int64)
  (carryless-product-high(x, y), clmul(x, y))

// Bits 63 to 126 of the product without carries.
pub fun clmulr(x : int64, y : int64) : int64
  or(shl(carryless-product-high(x, y), 1), shr(clmul(x, y), 63))

// Folds over the numbers from `start` to `end`, both included.
pub fun range/fold-int64(start : int64, end : int64, init : a, f : (int64, a) -> e a) : e a
  if end < start then init else fold-from(start, end, init, f)

fun fold-from(i : int64, end : int64, state : a, f : (int64, a) -> e a) : e a
  val next = f(i, state)
  if i == end then next else fold-from(pretend-decreasing(i + one), end, next, f)

// Folds over the first `n` numbers from zero.
pub fun fold-int64(n : int64, init : a, f : (int64, a) -> e a) : e a
  if n <= zero then init else range/fold-int64(zero, n - one, init, f)

// Calls `action` on the numbers from `start` to `end`, both included, until it gives a result.
pub fun range/for-while64(start : int64, end : int64, action : (int64) -> e maybe<a>) : e maybe<a>
  if end < start then Nothing else search-from(start, end, action)

fun search-from(i : int64, end : int64, action : (int64) -> e maybe<a>) : e maybe<a>
  match action(i)
    Nothing -> if i == end then Nothing else search-from(pretend-decreasing(i + one), end, action)
    found   -> found

// Calls `action` on the first `n` numbers from zero, until it gives a result.
pub fun for-while64(n : int64, action : (int64) -> e maybe<a>) : e maybe<a>
  if n <= zero then Nothing else range/for-while64(zero, n - one, action)

// The numbers from `lo` to `hi`, both included.
pub fun list64(lo : int64, hi : int64) : list<int64>
  fun down-from(i : int64, above : list<int64>) : list<int64>
    if i == lo then Cons(i, above) else down-from(pretend-decreasing(i - one), Cons(i, above))
  if hi < lo then Nil else down-from(hi, Nil)

// The sum of the numbers.
pub fun sum64(xs : list<int64>) : int64
  xs.foldl(zero, fn(total : int64, x : int64) total + x)
