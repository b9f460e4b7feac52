// The scales of astronomy, UT1, and a scale that a program defines.
import std/num/ddouble
import std/num/float64
import std/os/file
import std/os/path
import std/time
import std/time/astro
import std/time/timestamp
import std/time/ut1

fun main()
  val i = instant(2024, 4, 8, 18)
  [ts-tt, ts-tcg, ts-tdb, ts-tcb].foreach fn(ts)
    println(i.time(ts = ts).show(4) ++ " " ++ (instant(ts, i.timestamp-in(ts)) - i).show ++ " " ++ time(ts, 2000).show)
  println([epoch-j2000.time-utc.show, instant(ts-tt, 2000, 1, 3).j2000.show, instant-at-j2000(ddouble(-0.5)).time.show])
  println([-1000, 0, 1650, 1905, 1975, 2000, 2024, 2126].map(fn(year) deltat(instant(year)).show(0)))
  println([ts-ut1-approx, ts-ut2-approx]
          .map(fn(ts) i.time(ts = ts).show(1) ++ " " ++ (instant(ts, i.timestamp-in(ts)) - i).show))
  println(i.time(ts = ts-ut1-create(fn(_) Just(70.seconds))))

  // UT1 minus UTC jumps by the leap second between these days, and ΔT does not.
  fun line(date, mjd, ahead) date ++ " " ++ mjd ++ " I".pad-right(42) ++ "I" ++ ahead ++ " 0.0000100\n"
  write-text-file("finals.all".path,
                  line("161231", "57753.00", "-0.4000000") ++ line("17 1 1", "57754.00", " 0.5980000"))
  val known = load-iersA("./finals", verbose = False)
  println([instant(2016, 12, 31), instant(2016, 12, 31, 12), instant(2017), instant(2017, 1, 2)]
          .map(fn(each) known(each).map(fn(d) d.show(4))))
  println(instant(2017).time(ts = ts-ut1-load("./finals", verbose = False)))

  val double = timescale("DBL", fn(d) timestamp(d + d), fn(t) duration(t.timespan-noleap / 2.ddouble))
  println([(epoch + 1.days).time(ts = double), instant(double, 2000, 1, 2).time-tai,
           epoch.time(ts = tai-timescale("X", 5.seconds))])
