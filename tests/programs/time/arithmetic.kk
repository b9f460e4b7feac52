// Fields that carry over, and arithmetic by the calendar.
import std/num/ddouble
import std/time

fun main()
  val t = time(2024, 9, 10, 1, 2, 3)
  [
    time(2024, 14, 35, 25, 61), time(2024, 0, 0, -1, -1, -1), time(2024, 1, 1, 0, 0, 75), time(-44, 3, 15), time(12345),
    t.add-months(14), t.add-months(-21), t.add-months(12000000), time(2024, 1, 31).add-months(1),
    time(2024, 2, 29).add-years(1),
    t.add-weeks(-2), t.add-date(Date(1, 1, 1), clock(3600)), t.add-clock(Clock(0, 0, 90.ddouble)), t + 36.hours,
    t - 1.milli-seconds,
    t.start-of-day, t.start-of-week, t.start-of-month, t.start-of-year, t.copy(day = 31, tz = tz-fixed(2)),
    t.time(tz-fixed(-3, 30)),
    t.nth-weekday(1, Tue), t.nth-weekday(0, Tue), t.nth-weekday-of-month(2, Sun), t.last-weekday-of-month(Mon),
    time(2023, 12, 31, 23, 59, 59, 0.9996).round-to-prec(3)
  ].foreach(println)
  println([t.day-of-year, t.days-in-month, t.days-in-year, t.months-in-year, time(1900).days-in-year,
           time(2000).days-in-year])
  println([days-until(time(2000), time(2000, 3)), days-until(time(2000), time(2000, 1, 2, tz = tz-fixed(1))),
           days-until(t, time(2000))])
  println([time(2000, 7, 2).year-frac, time(1858, 11, 17).mjd, time(2000, 1, 1, 12).jd,
           time(1972, 1, 2, tz = tz-fixed(1)).mjd])
  println([t < t + 1.milli-seconds, t == t.time(tz-fixed(5), cal-julian), max(t, time(2000)) == t])
  // Tenths add up exactly.
  val tenths = fold(10, time(1999, 12, 31, 23, 59, 59), fn(_, so-far) so-far + 100.milli-seconds)
  println([tenths == time(2000), time(2000, frac = 0.3) == time(2000) + 300.milli-seconds])
  println(instant(2100, frac = 1.0e-21).show(21) ++ " " ++ instant(-13820000000, frac = 1.0e-12).show(12))
  println([tz-fixed(1), tz-fixed(-1, 30), tz-fixed(0, -30), tz-fixed(5, hourwidth = 2), tz-fixed(0)]
          .map(fn(tz) tz.name))
