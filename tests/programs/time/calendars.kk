// The same days in each calendar, and calendars that a program defines.
import std/time

// Years of ten months of 36 days, the second of which starts on 2000-01-01.
val decimal = solar-ecalendar("DC", "Decimal", fn(year) 360 * (year - 1), fn(days) (days / 360 - 1, Nothing),
                              fn(_, month) 36 * (month - 1), fn(_, day) day / 36 + 1, epoch-shift = 360,
                              has-year-zero = False)

fun main()
  [cal-iso, cal-gregorian, cal-julian, cal-jg, cal-iso-week, cal-iso-month, cal-coptic, cal-ethiopian, decimal]
    .foreach fn(cal)
      println(cal.long-name)
      [time(2024, 9, 10), time(2005, 1, 2), time(1582, 10, 14), time(-40, 3, 15)].foreach fn(day)
        val t = day.time(cal = cal)
        println("  " ++ t.show ++ " " ++ [t.days-in-month, t.days-in-year, t.months-in-year].show
                ++ t.format("', 'y E"))
      // Each day has its own date, also around year 0 and the reform.
      val days = [-730900, -152500, 0].flatmap(fn(first) list(first, first + 1500))
      println("  "
              ++ days.all(fn(n) days-until(cal, epoch.time(cal = cal).date,
                                           epoch.add-days(n).time(cal = cal).date) == n).show)
  val eve = time(1582, 10, 4, cal = cal-jg)
  println([eve.add-days(1), eve.add-days(15), time(1752, 9, 2, cal = julian-gregorian(Date(1752, 9, 14))).add-days(1)])
  println([time(-1, cal = cal-julian).add-years(2), time(1, cal = cal-gregorian).add-years(-1),
           time(1, cal = cal-julian).add-months(-1)])
  println([time(1740, 14, cal = cal-coptic), time(2024, 54, cal = cal-iso-week), time(3, 25, cal = decimal),
           time(3, -10, cal = decimal)])
