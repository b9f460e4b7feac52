// More calendars: by weeks, Julian, Coptic and Ethiopian.
module std/time/calendars

import std/time/calendar
import std/time/date
import std/time/gregorian

// The first day of an ISO week year, in days since 2000-01-01: the Monday of the week that has January 4.
fun first-monday(year : int) : int
  val fourth = @gregorian-days(Date(year, 1, 4))
  fourth - @days-since-monday(fourth)

// The ISO week year of a day, which is the year of its week's Thursday, and the days that precede it in that year.
fun week-year(days : int) : (int, int)
  val year : int = @gregorian-date(days - @days-since-monday(days) + 3).year
  (year, days - first-monday(year))

fun week-date(days : int) : date
  val (year, past) = week-year(days)
  Date(year, past / 7 + 1, past % 7 + 1)

fun week-days(d : date) : int
  first-monday(d.year) + 7 * (d.month - 1) + d.day - 1

// ISO week dates, as in `2024-W09-4`. The month is the week, of which a year has 52 or 53, and day 1 is Monday.
pub val cal-iso-week : calendar = earth-calendar("IW", "ISO Week", week-date, week-days, "W")

// For a month from 0 to 11.
fun days-before(month : int) : int
  30 * month + month / 3

fun month-date(days : int) : date
  val (year, past) = week-year(days)
  val month : int = min(11, (3 * past + 2) / 91)
  Date(year, month + 1, past - days-before(month) + 1)

fun month-days(d : date) : int
  val (year, month) = divmod(12 * d.year + d.month - 1, 12)
  first-monday(year) + days-before(month) + d.day - 1

// The years of `cal-iso-week`, in quarters of 30, 30 and 31 days, as in `2024-M02-30`. A 53rd week ends the last month.
pub val cal-iso-month : calendar = earth-calendar("IM", "ISO Month", month-date, month-days, "M")

// The Julian calendar. The year before 1 AD is -1, or 1 BC.
pub val cal-julian : calendar = earth-calendar("JC", "Julian",
    fn(days : int) @without-year-zero(@julian-date(days)),
    fn(d : date) @julian-days(@with-year-zero(d)),
    show-era = fn(d : date) if d.year < 0 then "BC" else "AD")

// The Julian calendar before the Gregorian date `switch-date`, and the Gregorian one from then on. From 1500 to
// 1926, when both were in use, the era tells the old style from the new.
pub fun julian-gregorian(switch-date : date = Date(1582, 10, 15)) : calendar
  fun era(d : date) : string
    if d < switch-date then (if d.year < 0 then "BC" elif d.year < 1500 then "AD" else "CE (O.S.)")
    elif d.year < 1927 then "CE (N.S.)"
    else "CE"
  combine-earth-calendars("JG", "Julian-Gregorian", switch-date, cal-julian, cal-gregorian, Just(era))

// The Julian calendar up to 1582-10-04, and the Gregorian one from the next day, 1582-10-15.
pub val cal-jg : calendar = julian-gregorian()

// The day on which the Coptic year 1 starts: August 29, 284, in the Julian calendar.
val coptic-start : int = -626515

fun coptic-days(d : date) : int
  val (year, month) = divmod(13 * d.year + d.month - 1, 13)
  coptic-start + 365 * (year - 1) + year / 4 + 30 * month + d.day - 1

fun coptic-date(days : int) : date
  val year = (4 * (days - coptic-start) + 1463) / 1461
  val past = days - coptic-days(Date(year, 1, 1))
  Date(year, past / 30 + 1, past % 30 + 1)

// The Coptic calendar: twelve months of 30 days, and a thirteenth of five or six.
pub val cal-coptic : calendar =
  earth-calendar("CC", "Coptic", coptic-date, coptic-days, show-era = fn(d : date) if d.year > 0 then "A.M." else "")

// The Ethiopian calendar, which is the Coptic one with 276 more years.
pub val cal-ethiopian : calendar = year-shift-earth-calendar("EC", "Ethiopian", -276, cal-coptic)
