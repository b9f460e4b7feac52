// Dates, clocks, weekdays and durations as plain values.
import std/num/ddouble
import std/num/float64
import std/time

fun main()
  [0, 5, -5, 9999, 10000].map(show-year).join(" ").println
  println(Date(2024, 2, 29).show ++ " " ++ weekdate(2024, 9, Thu).show("W") ++ " "
          ++ (Date(2024, 12, 1) + Date(0, 2, -3)).show)
  println([Date(2024, 2, 29) < Date(2024, 3, 1), Date(2023, 12, 31) >= Date(2024, 1, 1), Mon < Sun,
           clock(60) == Clock(0, 1, zero)])
  [1818, 1943, 1954, 1981, 2000, 2024, 2038].map(fn(year) easter(year).show).join(" ").println
  [clock(ddouble("3725.5")), clock(ddouble("-1.5")), clock(59, 1.5), leap/clock(ddouble("86399.5"), 1)]
    .map(fn(c) c.show).join(" ").println
  val c = Clock(1, 2, ddouble("3.9996"))
  println([c.whole-seconds, c.milli-seconds, c.nano-seconds, c.round-to-prec(3).whole-seconds])
  ["7", "1.5", "-0.25", "1.1234", "59.9999999999"].map(fn(s) show-seconds(s.ddouble, 9, 2, "s")).join(" ").println
  println([(Sun + 1).show, (Mon - 9).show-short, (Mon - Sun).show, weekday(14).show])
  val d = duration(-3, -0.25)
  println(d.truncate.show ++ " " ++ d.fraction.show ++ " " ++ 2.weeks.show ++ " " ++ 1.years.show ++ " "
          ++ duration(1.5, 0.25).show)
  // With `std/time`, the seconds of a duration are a `ddouble`, unless a float is expected.
  val exact = duration(ddouble("1234567890.123456789"))
  val rough : float64 = exact.seconds
  println(exact.seconds.show-fixed(9) ++ " " ++ rough.show-fixed(3) ++ " " ++ (exact.timespan == exact.seconds).show)
