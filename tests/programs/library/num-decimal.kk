import std/num/decimal
import std/num/float64

fun d(text : string) text.parse-decimal.unjust

fun row(numbers : list<decimal>) println(numbers.map(fn(x) x.show).join(" "))

fun main()
  row([d("0.1") + d("0.2"), d("1e20") - d("1e-5"), d("-1.5") * d("1.5"), ~d("2").inc.dec, d("-3").abs,
       [d("1"), d("2.5")].sum])
  row([d("2") / d("3"), d("1") / d("7000"), div(d("22"), d("7"), 3), d("1") / d("0"), d("1.5").pow(3), d("3").pow(-1)])
  row([decimal(0.1), decimal(2.0 / 3.0, 3), decimal(1.0e22), decimal(nan), decimal(5, -2)])
  [Half-even, Half-ceiling, Half-floor, Half-truncate, Half-away-from-zero, Ceiling, Floor, Truncate, Away-from-zero]
    .foreach fn(mode)
      row(["2.5", "3.5", "-2.5", "0.5", "-0.5", "2.4", "-2.6", "2"].map(fn(text) d(text).round(mode)))
  row([d("1.255").round-to-prec(2), d("1250").round-to-prec(-2), d("-2.7").fraction, d("-2.7").ffraction])
  ["0.00", "9.995", "-0.004", "0.00001", "1200", "1e15"].foreach fn(text)
    val x = d(text)
    println([x.show, x.show(2), x.show-fixed(3), x.show-fixed(-1), x.show-exp, x.show-exp(2), x.exponent.show]
            .join(" "))
  println([d("1.0") == d("1"), d("0.3") < d("0.25"), min(d("1"), d("-1")).is-neg, d("1e14").is-even, d("3").is-odd,
           d("0.5").is-even])
  println((d("2.5").int, d("-12e3").int, d("0.1").float64 == 0.1))
  println([" +1.5E2 ", "", ".5", "5.", "1e", "1x", "1e99999999999"].map(fn(text) text.parse-decimal.is-just))
