import std/num/ddouble

fun d(text : string) : ddouble
  text.ddouble

fun row(numbers : list<ddouble>) println(numbers.map(fn(x) x.show(-29)).join(" "))

fun main()
  row([one / d("3"), d("0.1") + d("0.2"), d("1e20") + one - d("1e20"), d("1.1") * d("1.1"), d("7") % d("2"),
       dd-max / d("2")])
  row([one / zero, zero / zero, dd-max + dd-max, dd-posinf - one, one / dd-posinf, d("-1").sqrt, zero.ln, d("800").exp])
  row([d("2").sqrt, d("-27").nroot(3), hypot(d("3e200"), d("4e200")), pow(d("-2"), d("3")), pow(d("2"), d("0.5"))])
  row([one.exp, d("-100").exp, d("1e-20").expm1, ten.ln, d("1e-20").ln1p, d("1000").log10, lnaddexp(one, d("2"))])
  row([one.sin, d("3").cos, d("-5").tan, d("0.5").asin * d("6"), d("-1").acos, one.atan.ldexp(2),
       atan2(d("-1"), d("-2"))])
  row([one.sinh, one.cosh, one.tanh, d("-2").asinh, d("2").acosh, d("0.5").atanh])
  row(["2.5", "3.5", "-2.5", "-2.7", "1e17 + 0.5", "1e17 + 1.5"].map(fn(text) d(text).round - d(text).floor))
  row([d("1.255").round-to-prec(1), d("-2.7").truncate, d("-2.7").ceiling, d("-2.7").ffraction, ddouble-exp(15, -3)])
  println([ddouble(2 ^ 100 + 1).int == 2 ^ 100 + 1, dd-nan.int(7) == 7, d("1e400").is-posinf,
           d("1e-99999999999").is-zero])
  println([one < one + dd-epsilon, one ~= one + dd-epsilon, one ~= d("1.0000001"), zero == ~zero, dd-nan > dd-posinf])
  println([dd-pi.show, dd-pi.show(3), dd-pi.show-exp(2), d("1e20").show-fixed, dd-pi.show-sum, dd-pi.show-hex]
          .join("\n"))
  println((dd-pi.show-sum.ddouble == dd-pi, dd-e.show-hex.ddouble == dd-e))
  println(["NaN", "-inf", " 1 ", "", "1.", "1 - 2"].map(fn(text) text.parse-ddouble.is-just))
