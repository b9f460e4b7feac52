// Signed integers of 32 bits. Arithmetic wraps around, and shift counts are taken modulo 32.
module std/num/int32

// What a word operation cannot do is done in 64 bits, where nothing overflows, and then narrowed.

import std/core/undiv
import std/num/int64

extern widen(i : int32) : int64
  prim "int64/from-int32"

extern narrow(i : int64) : int32
  prim "int64/to-int32"

extern wide-literal(i : int) : int64
  prim "int64/from-int"

extern wide-float(i : int64) : float64
  prim "int64/to-float64"

extern quotient(x : int64, y : int64) : int64
  prim "int64/divide"

extern remainder(x : int64, y : int64) : int64
  prim "int64/remainder"

extern shift-left(i : int64, count : int64) : int64
  prim "int64/shift-left"

extern shift-right-signed(i : int64, count : int64) : int64
  prim "int64/shift-right-signed"

extern rotate-left(i : int64, count : int64) : int64
  prim "int64/rotate-left"

fun literal(i : int) : int32
  narrow(wide-literal(i))

fun widen-unsigned(i : int32) : int64
  and(widen(i), wide-literal(0xFFFFFFFF))

fun value(i : int32) : int
  int(widen(i))

fun unsigned(i : int32) : int
  int(widen-unsigned(i))

fun halves(i : int64) : (int32, int32)
  (narrow(shr(i, 32)), narrow(i))

// The number 0.
pub val zero : int32 = literal(0)
// The number 1.
pub val one : int32 = literal(1)
// The number 32.
pub val bits-int32 : int32 = literal(32)
// The greatest `int32`.
pub val max-int32 : int32 = literal(0x7FFFFFFF)
// The least `int32`.
pub val min-int32 : int32 = literal(-0x80000000)

// The nearest `int32`.
pub fun int32(i : int) : int32
  std/num/int64/int32(wide-literal(i))

// The nearest `int32`.
pub fun i32(i : int) : int32
  std/num/int64/int32(wide-literal(i))

// The bits of an unsigned number: 2^32 is taken from a number above `max-int32`, and the result is clamped.
pub fun uint32(i : int) : int32
  i32(if i <= 0x7FFFFFFF then i else i - 0x100000000)

// One for `True` and zero for `False`.
pub fun bool/int32(b : bool) : int32
  literal(if b then 1 else 0)

// The number whose halves are the low 16 bits of `hi` and of `lo`.
pub fun hilo/int32(hi : int32, lo : int32) : int32
  or(shl(hi, 16), and(lo, literal(0xFFFF)))

// The same number as an `int`.
pub fun int(i : int32) : int
  std/num/int64/int(widen(i))

// The value of the bits read as unsigned.
pub fun uint(i : int32) : int
  unsigned(i)

// The signed number of 64 bits with these high and low halves.
pub fun hilo/int(pair : (int32, int32)) : int
  std/num/int64/int(hilo32/int64(pair.fst, pair.snd))

// The unsigned number of 64 bits with these high and low halves.
pub fun hilo/uint(pair : (int32, int32)) : int
  unsigned(pair.fst) * 0x100000000 + unsigned(pair.snd)

// The same number as a float.
pub fun float64(i : int32) : float64
  wide-float(widen(i))

// Whether the number is not zero.
pub fun bool(i : int32) : bool
  i != literal(0)

// The high 16 bits, with their sign.
pub fun hi(i : int32) : int32
  sar(i, 16)

// The low 16 bits.
pub fun lo(i : int32) : int32
  and(i, literal(0xFFFF))

// The number in decimal.
pub fun show(i : int32) : string
  std/core/int/show(value(i))

// The sign and the magnitude in hexadecimal, with at least `width` digits.
pub fun show-hex(i : int32, width : int = 1, use-capitals : bool = True, pre : string = "0x") : string
  std/core/show/show-hex(value(i), width, use-capitals, pre)

// The bits in hexadecimal, with at least `width` digits.
pub fun show-hex32(i : int32, width : int = 8, use-capitals : bool = True, pre : string = "0x") : string
  std/core/show/show-hex(unsigned(i), width, use-capitals, pre)

// Whether the numbers are equal.
pub extern (==)(x : int32, y : int32) : bool
  prim "word/equal"

// Whether `x` is less than `y`.
pub extern (<)(x : int32, y : int32) : bool
  prim "word/less"

// Whether `x` is at most `y`.
pub extern (<=)(x : int32, y : int32) : bool
  prim "word/less-equal"

// Whether the numbers differ.
pub fun (!=)(x : int32, y : int32) : bool
  !(x == y)

// Whether `x` is greater than `y`.
pub fun (>)(x : int32, y : int32) : bool
  y < x

// Whether `x` is at least `y`.
pub fun (>=)(x : int32, y : int32) : bool
  y <= x

// How `x` compares to `y`.
pub fun cmp(x : int32, y : int32) : order
  if x < y then Lt elif y < x then Gt else Eq

// How the number compares to zero.
pub fun sign(i : int32) : order
  cmp(i, literal(0))

// The smaller number.
pub fun min(i : int32, j : int32) : int32
  if i <= j then i else j

// The larger number.
pub fun max(i : int32, j : int32) : int32
  if j <= i then i else j

// Whether the number is zero.
pub fun is-zero(i : int32) : bool
  i == literal(0)

// Whether the number is below zero.
pub fun is-neg(i : int32) : bool
  i < literal(0)

// Whether the number is above zero.
pub fun is-pos(i : int32) : bool
  literal(0) < i

// Whether the number is even.
pub fun is-even(i : int32) : bool
  and(i, literal(1)) == literal(0)

// Whether the number is odd.
pub fun is-odd(i : int32) : bool
  and(i, literal(1)) == literal(1)

// The sum.
pub extern (+)(x : int32, y : int32) : int32
  prim "word/add"

// The difference.
pub extern (-)(x : int32, y : int32) : int32
  prim "word/subtract"

// The product.
pub fun (*)(x : int32, y : int32) : int32
  narrow(std/num/int64/(*)(widen(x), widen(y)))

// The Euclidean quotient, or zero if `y` is zero.
pub inline fun (/)(x : int32, y : int32) : int32
  narrow(std/num/int64/(/)(widen(x), widen(y)))

// The Euclidean remainder, which is never negative; or `x` if `y` is zero.
pub inline fun (%)(x : int32, y : int32) : int32
  narrow(std/num/int64/(%)(widen(x), widen(y)))

// The Euclidean quotient and remainder.
pub fun divmod(x : int32, y : int32) : (int32, int32)
  (x / y, x % y)

// The quotient, rounded towards zero; or zero if `j` is zero.
pub fun unsafe-cdiv(i : int32, j : int32) : int32
  narrow(quotient(widen(i), widen(j)))

// The remainder of `unsafe-cdiv`, which has the sign of `i`.
pub fun unsafe-cmod(i : int32, j : int32) : int32
  narrow(remainder(widen(i), widen(j)))

// The quotient, rounded towards zero. Raises an exception if `j` is zero or the result does not fit.
pub fun cdiv(i : int32, j : int32) : exn int32
  check-division("cdiv", i, j)
  unsafe-cdiv(i, j)

// The remainder of `cdiv`, which has the sign of `i`. Raises an exception where `cdiv` does.
pub fun cmod(i : int32, j : int32) : exn int32
  check-division("cmod", i, j)
  unsafe-cmod(i, j)

fun check-division(name : string, i : int32, j : int32) : exn ()
  if j == literal(0) then throw("std/num/int32/" ++ name ++ ": division by zero")
  elif j == literal(-1) && i == min-int32 then throw("std/num/int32/" ++ name ++ ": the quotient does not fit")

// The high and low halves of the signed product.
pub fun imul(i : int32, j : int32) : (int32, int32)
  halves(widen(i) * widen(j))

// The high and low halves of the unsigned product.
pub fun umul(i : int32, j : int32) : (int32, int32)
  halves(widen-unsigned(i) * widen-unsigned(j))

// The next number.
pub fun inc(i : int32) : int32
  i + literal(1)

// The previous number.
pub fun dec(i : int32) : int32
  i - literal(1)

// The opposite number. That of `min-int32` is itself.
pub fun negate(i : int32) : int32
  literal(0) - i

// The opposite number. That of `min-int32` is itself.
pub fun (~)(i : int32) : int32
  literal(0) - i

fun magnitude(i : int32) : int32
  if i < literal(0) then literal(0) - i else i

// The absolute value. Raises an exception for `min-int32`.
pub fun abs(i : int32) : exn int32
  if i == min-int32 then throw("std/num/int32/abs: the absolute value of min-int32 does not fit") else magnitude(i)

// The absolute value, or zero for `min-int32`.
pub fun abs0(i : int32) : int32
  if i == min-int32 then literal(0) else magnitude(i)

// The bits that are set in both.
pub extern and(x : int32, y : int32) : int32
  prim "word/and"

// The bits that are set in either.
pub extern or(x : int32, y : int32) : int32
  prim "word/or"

// The bits that are set in exactly one.
pub extern xor(x : int32, y : int32) : int32
  prim "word/xor"

// The bits that are set in exactly one.
pub extern (^)(x : int32, y : int32) : int32
  prim "word/xor"

// Flips every bit.
pub fun not(i : int32) : int32
  xor(i, literal(-1))

fun shift-count(shift : int) : int64
  and(wide-literal(shift), wide-literal(31))

// Shifts left.
pub fun shl(i : int32, shift : int) : int32
  narrow(shift-left(widen(i), shift-count(shift)))

// Shifts right, and fills with zeros.
pub fun shr(i : int32, shift : int) : int32
  narrow(shift-right-signed(widen-unsigned(i), shift-count(shift)))

// Shifts right, and fills with the sign.
pub fun sar(i : int32, shift : int) : int32
  narrow(shift-right-signed(widen(i), shift-count(shift)))

// Rotates left.
pub fun rotl(i : int32, shift : int) : int32
  narrow(rotate-left(hilo32/int64(i, i), wide-literal(shift)))

// Rotates right.
pub fun rotr(i : int32, shift : int) : int32
  narrow(std/num/int64/rotr(hilo32/int64(i, i), shift))

// The number of zeros above the highest set bit.
pub fun clz(i : int32) : int
  std/num/int64/clz(widen-unsigned(i)) - 32

// The number of zeros below the lowest set bit.
pub fun ctz(i : int32) : int
  std/num/int64/ctz(or(widen(i), wide-literal(0x100000000)))

// The number of bits after the sign bit that repeat it.
pub fun clrsb(i : int32) : int
  std/num/int64/clrsb(widen(i)) - 32

// The number of set bits.
pub fun popcount(i : int32) : int
  std/num/int64/popcount(widen-unsigned(i))

// Whether the number of set bits is even.
pub fun parity(i : int32) : bool
  std/num/int64/parity(widen-unsigned(i))

// The bits in reverse order.
pub fun bit-reverse(i : int32) : int32
  narrow(shr(std/num/int64/bit-reverse(widen(i)), 32))

// The bytes in reverse order.
pub fun byte-reverse(i : int32) : int32
  narrow(shr(std/num/int64/byte-reverse(widen(i)), 32))

// Sets all the bits of each byte that is not zero.
pub fun orc(i : int32) : int32
  narrow(std/num/int64/orc(widen(i)))

// The bits of `i` where the mask `m` is set, packed at the low end.
pub fun bit-gather(i : int32, m : int32) : int32
  narrow(std/num/int64/bit-gather(widen(i), widen-unsigned(m)))

// The low bits of `i`, spread over the places where the mask `m` is set.
pub fun bit-scatter(i : int32, m : int32) : int32
  narrow(std/num/int64/bit-scatter(widen(i), widen-unsigned(m)))

// Moves the low half to the even bits and the high half to the odd bits.
pub fun bit-zip(i : int32) : int32
  val even-bits = literal(0x55555555)
  or(bit-scatter(i, even-bits), shl(bit-scatter(shr(i, 16), even-bits), 1))

// Moves the even bits to the low half and the odd bits to the high half.
pub fun bit-unzip(i : int32) : int32
  val even-bits = literal(0x55555555)
  or(bit-gather(i, even-bits), shl(bit-gather(shr(i, 1), even-bits), 16))

fun carryless-product(x : int32, y : int32) : int64
  std/num/int64/clmul(widen-unsigned(x), widen-unsigned(y))

// The low half of the product without carries.
pub fun clmul(x : int32, y : int32) : int32
  narrow(carryless-product(x, y))

// The high and low halves of the product without carries.
pub fun clmul_wide(x : int32, y : int32) : (int32, int32)
  clmul-wide(x, y)

// The same, by its name from Koka 3.2.9 on.
pub @added fun clmul-wide(x : int32, y : int32) : (int32, int32)
  halves(carryless-product(x, y))

// Bits 31 to 62 of the product without carries.
pub fun clmulr(x : int32, y : int32) : int32
  narrow(shr(carryless-product(x, y), 31))

// Folds over the numbers from `start` to `end`, both included.
pub fun range/fold-int32(start : int32, end : int32, init : a, f : (int32, a) -> e a) : e a
  if end < start then init else fold-from(start, end, init, f)

fun fold-from(i : int32, end : int32, state : a, f : (int32, a) -> e a) : e a
  val next = f(i, state)
  if i == end then next else fold-from(pretend-decreasing(i + literal(1)), end, next, f)

// Folds over the first `n` numbers from zero.
pub fun fold-int32(n : int32, init : a, f : (int32, a) -> e a) : e a
  if n <= literal(0) then init else range/fold-int32(literal(0), n - literal(1), init, f)

// Folds over the numbers from `start` to `end`, both included, until `f` gives `Nothing`.
pub fun range/fold-while-int32(start : int32, end : int32, init : a, f : (int32, a) -> e maybe<a>) : e a
  if end < start then init else fold-while-from(start, end, init, f)

fun fold-while-from(i : int32, end : int32, state : a, f : (int32, a) -> e maybe<a>) : e a
  match f(i, state)
    Just(next) -> if i == end then next else fold-while-from(pretend-decreasing(i + literal(1)), end, next, f)
    Nothing    -> state

// Folds over the first `n` numbers from zero, until `f` gives `Nothing`.
pub fun fold-while-int32(n : int32, init : a, f : (int32, a) -> e maybe<a>) : e a
  if n <= literal(0) then init else range/fold-while-int32(literal(0), n - literal(1), init, f)

// Calls `action` on the numbers from `start` to `end`, both included.
pub fun range/for32(start : int32, end : int32, action : (int32) -> e ()) : e ()
  range/fold-int32(start, end, (), fn(i, _) action(i))

// Calls `action` on the first `n` numbers from zero.
pub fun for32(n : int32, action : (int32) -> e ()) : e ()
  if literal(0) < n then range/for32(literal(0), n - literal(1), action)

// Calls `action` on the numbers from `start` to `end`, both included, until it gives a result.
pub fun range/for-while32(start : int32, end : int32, action : (int32) -> e maybe<a>) : e maybe<a>
  if end < start then Nothing else search-from(start, end, action)

fun search-from(i : int32, end : int32, action : (int32) -> e maybe<a>) : e maybe<a>
  match action(i)
    Nothing -> if i == end then Nothing else search-from(pretend-decreasing(i + literal(1)), end, action)
    found   -> found

// Calls `action` on the first `n` numbers from zero, until it gives a result.
pub fun for-while32(n : int32, action : (int32) -> e maybe<a>) : e maybe<a>
  if n <= literal(0) then Nothing else range/for-while32(literal(0), n - literal(1), action)

// The numbers from `lo` to `hi`, both included.
pub fun list32(lo : int32, hi : int32) : list<int32>
  fun down-from(i : int32, above : list<int32>) : list<int32>
    if i == lo then Cons(i, above) else down-from(pretend-decreasing(i - literal(1)), Cons(i, above))
  if hi < lo then Nil else down-from(hi, Nil)

// The sum of the numbers.
pub fun sum32(xs : list<int32>) : int32
  xs.foldl(literal(0), fn(total : int32, x : int32) total + x)
