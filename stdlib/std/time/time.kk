// Instants as people read them, and arithmetic by the calendar.
//
// Fields that are out of range carry over, as `std/time/calendar` describes. A month after January 31 is thus in March.
module std/time/time

import std/num/ddouble
import std/time/calendar
import std/time/chrono
import std/time/date
import std/time/duration
import std/time/gregorian
import std/time/instant
import std/time/timestamp
import std/time/utc
import std/time/zepto

// An instant with its date and its clock, in a calendar and a time zone.
abstract struct time(on : date, at : clock, system : calendar, ahead : duration, letters : string, zone : timezone,
                     moment : instant)

// The time at an instant.
pub noinline fun instant/time(i : instant, tz : timezone = tz-utc, cal : calendar = cal-iso,
                              ts : timescale = i.timescale) : time
  val read = i.use-timescale(ts)
  val (d, c, ahead, letters) = instant-dc(read, tz, cal)
  Time(d, c, cal, ahead, letters, tz, read)

// The same instant in another zone, calendar or time scale.
pub fun time/time(t : time, tz : timezone = t.zone, cal : calendar = t.system,
                  ts : timescale = t.moment.timescale) : time
  instant/time(t.moment, tz, cal, ts)

// The time with this date and clock in the time scale `ts`.
pub fun timescale/date/time(ts : timescale, d : date, c : clock = clock0, tz : timezone = tz-utc,
                            cal : calendar = cal-iso) : time
  instant/time(date/instant(ts, d, c, tz, cal), tz, cal)

// The time with this date and clock.
pub fun date/time(d : date, c : clock = clock0, tz : timezone = tz-utc, cal : calendar = cal-iso,
                  ts : timescale = utc()) : utc time
  timescale/date/time(ts, d, c, tz, cal)

// The time with these fields in the time scale `tscale`.
pub fun timescale/time(tscale : timescale, year : int, month : int = 1, day : int = 1, hours : int = 0,
                       minutes : int = 0, secs : int = 0, frac : float64 = 0.0, tz : timezone = tz-utc,
                       cal : calendar = cal-iso) : time
  timescale/date/time(tscale, Date(year, month, day), Clock(hours, minutes, int/timespan(secs, frac)), tz, cal)

// The time with these fields.
pub fun time(year : int, month : int = 1, day : int = 1, hours : int = 0, minutes : int = 0, secs : int = 0,
             frac : float64 = 0.0, tz : timezone = tz-utc, cal : calendar = cal-iso, ts : timescale = utc()) : utc time
  timescale/time(ts, year, month, day, hours, minutes, secs, frac, tz, cal)

// The time at an instant, read in UTC.
pub fun time-utc(i : instant, tz : timezone = tz-utc, cal : calendar = cal-iso) : utc time
  instant/time(i, tz, cal, utc())

// The time at an instant, read in TAI.
pub fun time-tai(i : instant, tz : timezone = tz-utc, cal : calendar = cal-iso) : utc time
  instant/time(i, tz, cal, ts-tai)

// The time at an instant, read in GPS time.
pub fun time-gps(i : instant, tz : timezone = tz-utc, cal : calendar = cal-iso) : utc time
  instant/time(i, tz, cal, ts-gps)

// The time at an instant, read in Terrestrial Time.
pub fun time-tt(i : instant, tz : timezone = tz-utc, cal : calendar = cal-iso) : utc time
  instant/time(i, tz, cal, ts-tt)

// The time at an instant, read in `ts-ti`.
pub fun time-ti(i : instant, tz : timezone = tz-utc, cal : calendar = cal-iso) : utc time
  instant/time(i, tz, cal, ts-ti)

// The present time, read in `ts`.
pub fun timescale/time-now(ts : timescale, tz : timezone = tz-utc, cal : calendar = cal-iso) : ndet time
  instant/time(now-in(ts), tz, cal)

// The present time.
pub fun timezone/time-now(tz : timezone = tz-utc, cal : calendar = cal-iso, ts : timescale = utc()) : <ndet,utc> time
  timescale/time-now(ts, tz, cal)

// The present time in the local zone, read in `ts`.
pub fun timescale/local-time-now(ts : timescale, cal : calendar = cal-iso) : ndet time
  timescale/time-now(ts, tz-local(), cal)

// The present time in the local zone.
pub fun calendar/local-time-now(cal : calendar = cal-iso) : <ndet,utc> time
  timescale/local-time-now(utc(), cal)

// The same instant in the local zone.
pub fun local-time(t : time, cal : calendar = t.system) : ndet time
  instant/time(t.moment, tz-local(), cal)

// The time at an instant in the local zone.
pub fun instant/local-time(i : instant, cal : calendar = cal-iso) : ndet time
  instant/time(i, tz-local(), cal)

// The local time with these fields in the time scale `ts`.
pub fun timescale/local-time(ts : timescale, year : int, month : int = 1, day : int = 1, hours : int = 0,
                             minutes : int = 0, secs : int = 0, frac : float64 = 0.0,
                             cal : calendar = cal-iso) : ndet time
  timescale/time(ts, year, month, day, hours, minutes, secs, frac, tz-local(), cal)

// The local time with these fields.
pub fun year/local-time(year : int, month : int = 1, day : int = 1, hours : int = 0, minutes : int = 0, secs : int = 0,
                        frac : float64 = 0.0, cal : calendar = cal-iso, ts : timescale = utc()) : <ndet,utc> time
  timescale/local-time(ts, year, month, day, hours, minutes, secs, frac, cal)

// The local time with this date and clock in the time scale `ts`.
pub fun date/local-time(ts : timescale, d : date, c : clock = clock0, cal : calendar = cal-iso) : ndet time
  timescale/date/time(ts, d, c, tz-local(), cal)

// The local time with this date and clock.
pub fun dateutc/local-time(d : date, c : clock = clock0, cal : calendar = cal-iso,
                           ts : timescale = utc()) : <ndet,utc> time
  date/local-time(ts, d, c, cal)

// Its date.
pub fun time/date(time : time) : date
  time.on

// Its clock.
pub fun time/clock(time : time) : clock
  time.at

// Its calendar.
pub fun time/calendar(time : time) : calendar
  time.system

// Its time zone.
pub fun time/timezone(time : time) : timezone
  time.zone

// How far its zone is then ahead of UTC.
pub fun time/tzdelta(time : time) : duration
  time.ahead

// The abbreviation that its zone then has, which may be empty.
pub fun time/tzabbrv(time : time) : string
  time.letters

// Its instant.
pub fun time/instant(time : time) : instant
  time.moment

// The time scale in which it is read.
pub fun timescale(t : time) : timescale
  t.moment.timescale

// Its year.
pub fun year(t : time) : int
  t.on.year

// Its month, from 1.
pub fun month(t : time) : int
  t.on.month

// Its day of the month, from 1.
pub fun day(t : time) : int
  t.on.day

// Its hours.
pub fun hours(t : time) : int
  t.at.hours

// Its minutes.
pub fun minutes(t : time) : int
  t.at.minutes

// Its seconds, with their fraction.
pub fun seconds(t : time) : timespan
  t.at.seconds

// Which instant is earlier, whatever the calendars and zones.
pub fun cmp(t1 : time, t2 : time) : order
  cmp(t1.moment, t2.moment)

// Whether the two are equal.
pub fun (==)(i : time, j : time) : bool
  cmp(i, j).is-eq

// Whether the two differ.
pub fun (!=)(i : time, j : time) : bool
  !cmp(i, j).is-eq

// Whether `i` is before `j`.
pub fun (<)(i : time, j : time) : bool
  cmp(i, j).is-lt

// Whether `i` is not after `j`.
pub fun (<=)(i : time, j : time) : bool
  !cmp(i, j).is-gt

// Whether `i` is after `j`.
pub fun (>)(i : time, j : time) : bool
  cmp(i, j).is-gt

// Whether `i` is not before `j`.
pub fun (>=)(i : time, j : time) : bool
  !cmp(i, j).is-lt

// The earlier.
pub fun min(i : time, j : time) : time
  if i <= j then i else j

// The later.
pub fun max(i : time, j : time) : time
  if i >= j then i else j

fun moved(t : time, i : instant) : time
  instant/time(i, t.zone, t.system)

// Rounds to `prec` decimals of a second.
pub fun round-to-prec(t : time, prec : int) : time
  t.moved(t.moment.round-to-prec(prec))

// An offset as in `-07:00`, or `utc` for none. `hmsep` follows the hours, which have `hrwidth` digits. It ends in
// seconds if it has any, as the mean times of the 19th century do.
pub fun show-tzdelta(delta : duration, utc : string = "Z", hmsep : string = ":", hrwidth : int = 2) : string
  val secs : int = delta.truncate.abs
  val start = (if delta.is-neg then "-" else "+") ++ @padded(secs / 3600, hrwidth) ++ hmsep
    ++ @padded(secs / 60 % 60, 2)
  if secs == 0 then utc elif secs % 60 == 0 then start else start ++ hmsep ++ @padded(secs % 60, 2)

// Like `show`, but rounding the seconds does not carry into the minutes.
pub noinline fun show-raw(tp : time, prec : int = 9) : string
  val notes = [
    if tp.letters == "" then "" else "(" ++ tp.letters ++ ")",
    if tp.system.month-prefix == "" then tp.system.name else "",
    if @unit(tp.timescale) == "UTC" then "" else tp.timescale.name
  ]
  val reading = tp.on.show(tp.system.month-prefix) ++ "T" ++ tp.at.show(prec) ++ show-tzdelta(tp.ahead)
  Cons(reading, notes.filter(is-notempty)).join(" ")

// The time in ISO 8601, rounded to `prec` decimals, as in `2024-02-29T13:05:00.250+01:00 (CET)`. The names of an unusual
// calendar and time scale follow.
pub fun show(t : time, prec : int = 9) : string
  t.round-to-prec(prec).show-raw(prec)

// The time `d` later, leap seconds included.
pub fun duration/(+)(t : time, d : duration) : time
  t.moved(t.moment + d)

// The time `d` earlier, leap seconds included.
pub fun duration/(-)(t : time, d : duration) : time
  t.moved(t.moment - d)

// The time from `t2` to `t1`, leap seconds included.
pub fun (-)(t1 : time, t2 : time) : duration
  t1.moment - t2.moment

// The time with another date, clock, zone, calendar or time scale, and the rest as it reads now. That is another
// instant: to keep the instant, use `time`.
pub fun copy-dc(t : time, d : date = t.on, c : clock = t.at, tz : timezone = t.zone, cal : calendar = t.system,
                ts : timescale = t.timescale) : time
  timescale/date/time(ts, d, c, tz, cal)

// Like `copy-dc`, by single fields.
pub fun copy(t : time, year : int = t.on.year, month : int = t.on.month, day : int = t.on.day, hours : int = t.at.hours,
             minutes : int = t.at.minutes, seconds : ddouble = t.at.seconds, tz : timezone = t.zone,
             cal : calendar = t.system, ts : timescale = t.timescale) : time
  timescale/date/time(ts, Date(year, month, day), Clock(hours, minutes, seconds), tz, cal)

// The days since 2000-01-01 of its date, and of another date in its calendar.
fun day-number(t : time) : int
  @days-of(t.system, t.on)

fun day-number-of(t : time, year : int, month : int) : int
  @days-of(t.system, Date(year, month, 1))

// The year `n` years after its own, in a calendar that may have no year 0.
fun year-after(t : time, n : int) : int
  val (from, to) = (t.on.year, t.on.year + n)
  if from * to > 0 || t.day-number-of(0, 1) != t.day-number-of(1, 1) then to elif from < 0 then to + 1 else to - 1

fun on-day(t : time, number : int, c : clock) : time
  t.copy-dc(@date-of(t.system, number), c)

// Adds the years and the months of `d`, then its days, and then `c` to the clock.
pub noinline fun add-date(t : time, d : date, c : clock = clock0) : time
  // Reading the clock again would move a time in an hour that its zone repeats.
  if d == Date(0, 0, 0) && c.is-zero then return t
  t.on-day(@days-of(t.system, Date(t.year-after(d.year), t.on.month + d.month, t.on.day)) + d.day, t.at + c)

// Adds `c` to the clock.
pub fun add-clock(t : time, c : clock) : time
  t.add-date(Date(0, 0, 0), c)

// Adds days to the date, and `c` to the clock.
pub fun add-days(t : time, days : int, c : clock = clock0) : time
  t.add-date(Date(0, 0, days), c)

// Adds weeks to the date.
pub fun add-weeks(t : time, weeks : int) : time
  t.add-date(Date(0, 0, 7 * weeks))

// Adds months to the date.
pub fun add-months(t : time, months : int) : time
  t.add-date(Date(0, months, 0))

// Adds years to the date.
pub fun add-years(t : time, years : int) : time
  t.add-date(Date(years, 0, 0))

fun year-start(t : time, later : int) : int
  t.day-number-of(t.year-after(later), 1)

fun month-start(t : time, later : int) : int
  t.day-number-of(t.on.year, t.on.month + later)

// The first moment of its day.
pub fun start-of-day(t : time) : time
  t.on-day(t.day-number, clock0)

// The first moment of the Monday of its week.
pub fun start-of-week(t : time) : time
  t.on-day(t.day-number - @days-since-monday(t.day-number), clock0)

// The first moment of its month.
pub fun start-of-month(t : time) : time
  t.on-day(t.month-start(0), clock0)

// The first moment of its year.
pub fun start-of-year(t : time) : time
  t.on-day(t.year-start(0), clock0)

// Its day of the week.
pub fun weekday(t : time) : weekday
  std/time/date/weekday(@days-since-monday(t.day-number) + 1)

// Its day of the year, from 1.
pub fun day-of-year(t : time) : int
  t.day-number - t.year-start(0) + 1

// The number of days in its month.
pub fun days-in-month(t : time) : int
  t.month-start(1) - t.month-start(0)

// The number of days in its year.
pub fun days-in-year(t : time) : int
  t.year-start(1) - t.year-start(0)

// The number of months in its year.
pub fun months-in-year(t : time) : int
  @date-of(t.system, t.year-start(1) - 1).month

// The days from the date of `t1` to the date that `t2` has in the zone of `t1`.
pub fun days-until(t1 : time, t2 : time) : int
  instant/time(t2.moment, t1.zone, t1.system, t1.timescale).day-number - t1.day-number

// Its year, and the part of that year which has passed as a fraction.
pub fun year-frac(t : time) : ddouble
  val (start, end) = (@tai(t.start-of-year.moment), @tai(t.on-day(t.year-start(1), clock0).moment))
  int/ddouble(t.on.year) + @ratio(@tai(t.moment) - start, end - start)

fun nth-from(t : time, number : int, n : int, wd : weekday) : time
  t.on-day(number + (wd.int - 1 - @days-since-monday(number)) % 7 + 7 * (n - 1), t.at)

// The same clock on the `n`th `wd` from its day on. The 0th is the last one before that day.
pub fun nth-weekday(t : time, n : int, wd : weekday) : time
  t.nth-from(t.day-number, n, wd)

// The same clock on the `n`th `wd` from the first of its month on.
pub fun nth-weekday-of-month(t : time, n : int, wd : weekday) : time
  t.nth-from(t.month-start(0), n, wd)

// The same clock on the last `wd` of its month.
pub fun last-weekday-of-month(t : time, wd : weekday) : time
  t.nth-from(t.month-start(1), 0, wd)

// The modified Julian date of its date and clock: the days since 1858-11-17 in its zone.
pub fun mjd(t : time) : ddouble
  t.moment.mjd(t.timescale, t.ahead.timespan)

// The Julian date of its date and clock, which is 2400000.5 more than the modified one.
pub fun jd(t : time) : ddouble
  t.mjd + float64/ddouble(2400000.5)
