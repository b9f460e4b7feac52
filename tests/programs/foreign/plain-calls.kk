// Functions of the C library, at every type that needs no wrapper. Their output stays in order with Koka's.
import std/num/float64
import std/num/int32
import std/num/int64

extern abs32(x : int32) : int32
  c "abs"

extern abs64(x : int64) : int64
  c "llabs"

extern abs-long(x : int) : int
  c "labs"

extern abs-size(x : ssize_t) : ssize_t
  c "labs"

extern low-byte(x : int16) : int8
  c "abs"

extern upper(c : char) : char
  c "toupper"

extern lower-of(x : int32) : int32
  c "tolower"

extern is-letter(c : char) : bool
  c "isalpha"

extern count-truth(b : bool) : int32
  c "abs"

extern root32(x : float32) : float32
  c "sqrtf"

extern scale(x : float64, power : int32) : float64
  js "Math.scale"
  c "ldexp"

extern put(c : char) : io-noexn ()
  c "putchar"

// Only a macro has this name.
extern is-normal(x : float64) : bool
  c "isnormal"

fun main()
  println(abs32((-7).int32).int)
  println(abs64((-5000000000000000000).int64).int)
  println(abs-long(-1099511627776))
  println(abs-size((-3).ssize_t).int)
  println(low-byte((-511).int16).int)
  println(lower-of((-1).int32).int)
  println([upper('q'), upper('?')].string)
  println([is-letter('a'), is-letter('1'), is-normal(1.0), is-normal(0.0)])
  println(count-truth(True).int)
  println(root32(2.25.float32).float64)
  println(scale(1.5, 3.int32))
  for(1, 3) fn(i)
    print(i)
    put('-')
  put('\n')
