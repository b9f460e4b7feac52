// Long-running.
import std/data/hash
import std/data/set
import std/num/float64
import std/num/int32
import std/num/int64

// Whether different values have different hashes, and copies that were made apart have the same.
fun separates(name : string, make : (int) -> a, ?hash : (a) -> int) : console ()
  val hashes = list(0, 9999, fn(i) ?hash(make(i)))
  val is-stable = hashes == list(0, 9999, fn(i) ?hash(make(i)))
  println(name ++ ": " ++ (set/from-list(hashes).count, is-stable).show)

fun main()
  separates("int", fn(i) i - 5000)
  separates("big int", fn(i) (i - 5000) * 10 ^ 30)
  separates("char", fn(i) i.char)
  separates("string", fn(i) "key " ++ i.show)
  separates("bool", fn(i) i.is-odd)
  separates("unit", fn(_) ())
  separates("int32", fn(i) int32(i - 5000))
  separates("int64", fn(i) int64(i * 2 ^ 49))
  separates("float64", fn(i) i.float64 / 8.0)
  separates("pair", fn(i) (i / 100, i % 100))
  separates("triple", fn(i) (i / 100, i / 10 % 10, i % 10))
  separates("four", fn(i) (i / 1000, i / 100 % 10, i / 10 % 10, i % 10))
  separates("list", fn(i) i.show.list)
  separates("zeros", fn(i) replicate(0, i % 100))
  separates("maybe", fn(i) if i == 0 then Nothing else Just(i - 1))
  println(hash(0.0) == hash(0.0 * -1.0))
