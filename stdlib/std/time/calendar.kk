// Calendars and time zones, which relate instants to dates and clocks.
//
// A field that is out of range carries over, so January 32 is February 1 and month 0 is the December before. Seconds
// from 60 on count from the start of the minute, so they reach a leap second if there is one. A clock that a zone skips
// or repeats is read with the offset from before that change.
module std/time/calendar

import std/core/undiv
import std/time/date
import std/time/duration
import std/time/gregorian
import std/time/instant
import std/time/timestamp
import std/time/utc
import std/time/zepto
import std/time/zones

// Gives each instant an offset from UTC and an abbreviation.
abstract struct timezone(label : string, offset-at : (instant) -> (duration, string))

// Gives each day a date.
abstract struct calendar(
  short-label : string,
  long-label : string,
  prefix : string,
  era : (date) -> string,
  // These two have days since 2000-01-01.
  date-of : (int) -> date,
  days-of : (date) -> int,
  // Without one, its clocks read the time scale of the instant.
  own-scale : maybe<timescale>
)

pub fun @timezone(name : string, offset-at : (instant) -> (duration, string)) : timezone
  Timezone(name, offset-at)

pub fun @system-timezone(name : string, key : string) : timezone
  Timezone(name) fn(i : instant)
    val (ahead, abbreviation) = @zone-offset(key, @since(@utc-reading(i)) / @second + 10957 * 86400)
    (int/seconds(ahead), abbreviation)

// The name, such as `Europe/Oslo` or `UTC+1`.
pub fun timezone/name(timezone : timezone) : string
  timezone.label

// Whether the two have the same name.
pub fun timezone/(==)(tz1 : timezone, tz2 : timezone) : bool
  tz1.label == tz2.label

// The zone of UTC itself.
pub val tz-utc : timezone = Timezone("UTC", fn(_ : instant) (duration0, ""))

// Whether it is `tz-utc`.
pub fun is-tz-utc(tz : timezone) : bool
  tz.label == "UTC"

// A zone that is always `hours` and `mins` ahead of UTC. The minutes take the sign of the hours, unless those are zero.
// The default name is as in `UTC-1:30`, with `hourwidth` digits for the hours. Without an offset, it is `tz-utc`.
pub fun tz-fixed(hours : int, mins : int = 0, name : string = "", abbrv : string = "", hourwidth : int = 1) : timezone
  val ahead : int = if hours == 0 then mins elif hours < 0 then 60 * hours - mins.abs else 60 * hours + mins.abs
  val (whole, rest) = divmod(ahead.abs, 60)
  val offset = (if ahead < 0 then "-" else "+") ++ @padded(whole, hourwidth)
    ++ (if rest == 0 then "" else ":" ++ @padded(rest, 2))
  if ahead == 0 then tz-utc else Timezone(name || "UTC" ++ offset, fn(_ : instant) (minutes(ahead), abbrv))

// The zone that the variable `TZ` names, or else the system's. It is `tz-utc` if neither can be read.
pub fun tz-local() : ndet timezone
  match @zone-name("")
    Just(own) | own != "UTC" && own != "Etc/UTC" -> @system-timezone(own, "")
    _ -> tz-utc

// The short name, which is empty for `cal-iso`.
pub fun calendar/name(calendar : calendar) : string
  calendar.short-label

// The full name.
pub fun calendar/long-name(calendar : calendar) : string
  calendar.long-label

// What stands before the number of a month, such as `W` for a week.
pub fun calendar/month-prefix(calendar : calendar) : string
  calendar.prefix

// The function that names the era of a date.
pub fun calendar/show-era(calendar : calendar) : ((date) -> string)
  calendar.era

// Whether the two have the same short name.
pub fun (==)(c1 : calendar, c2 : calendar) : bool
  c1.short-label == c2.short-label

pub fun @days-of(cal : calendar, d : date) : int
  (cal.days-of)(d)

pub fun @date-of(cal : calendar, days : int) : date
  (cal.date-of)(days)

// The days from `d1` to `d2`.
pub fun days-until(cal : calendar, d1 : date, d2 : date) : int
  @days-of(cal, d2) - @days-of(cal, d1)

fun no-era(_ : date) : string
  ""

// A calendar from its conversions between dates and days since 2000-01-01.
pub fun earth-calendar(name : string, long-name : string, days-to-date : (days : int) -> date,
                       date-to-days : (date) -> int, month-prefix : string = "",
                       show-era : (date) -> string = no-era) : calendar
  Calendar(name, long-name, month-prefix, show-era, days-to-date, date-to-days, Nothing)

// A calendar of years and months, whose first day is `epoch-shift` days before 2000-01-01. The functions count days
// from that one, and those of a year from its first, both as 0. They have a year 0. Without `has-year-zero`, its dates call that
// year -1.
pub fun solar-calendar(name : string, long-name : string, days-before-year : (year : int) -> int,
                       days-to-yeardoy : (days : int) -> (int, int),
                       days-before-month : (year : int, month : int) -> int,
                       days-to-month : (year : int, doy : int) -> int, epoch-shift : int = 730119,
                       has-year-zero : bool = True, month-prefix : string = "",
                       show-era : (date) -> string = no-era) : calendar
  fun months-in(year : int) : int
    std/core/int/max(1, days-to-month(year, days-before-year(year + 1) - days-before-year(year) - 1))
  fun month-start(year : int, month : int) : int
    if month < 1 then month-start(pretend-decreasing(year - 1), month + months-in(year - 1))
    elif month > months-in(year) then month-start(pretend-decreasing(year + 1), month - months-in(year))
    else days-before-year(year) + days-before-month(year, month)
  fun to-date(days : int) : date
    val (year, doy) = days-to-yeardoy(days + epoch-shift)
    val month = days-to-month(year, doy)
    val d = Date(year, month, doy - days-before-month(year, month) + 1)
    if has-year-zero then d else @without-year-zero(d)
  fun to-days(given : date) : int
    val d = if has-year-zero then given else @with-year-zero(given)
    month-start(d.year, d.month) + d.day - 1 - epoch-shift
  earth-calendar(name, long-name, to-date, to-days, month-prefix, show-era)

// Like `solar-calendar`, where `estimate-year` gives the year of a day or an earlier one. With it may come a day of
// the year up to which the estimate is sure.
pub fun solar-ecalendar(name : string, long-name : string, days-before-year : (year : int) -> int,
                        estimate-year : (days : int) -> (int, maybe<int>),
                        days-before-month : (year : int, month : int) -> int,
                        days-to-month : (year : int, doy : int) -> int, epoch-shift : int = 730119,
                        has-year-zero : bool = True, month-prefix : string = "",
                        show-era : (date) -> string = no-era) : calendar
  fun settle(days : int, year : int, sure : int) : (int, int)
    val (start, end) = (days-before-year(year), days-before-year(year + 1))
    val doy = days - start
    if doy <= sure || days < end || end <= start then (year, doy) else settle(days, pretend-decreasing(year + 1), -1)
  fun year-and-day(days : int) : (int, int)
    val (year, sure) = estimate-year(days)
    settle(days, year, sure.default(-1))
  solar-calendar(name, long-name, days-before-year, year-and-day, days-before-month, days-to-month, epoch-shift,
                 has-year-zero, month-prefix, show-era)

// A calendar that is `cal1` before `switch-date`, which is a date of `cal2`, and `cal2` from then on. By default each
// part names its own eras.
pub fun combine-earth-calendars(name : string, long-name : string, switch-date : date, cal1 : calendar, cal2 : calendar,
                                mb-show-era : maybe<(date) -> string> = Nothing) : calendar
  val switch = @days-of(cal2, switch-date)
  fun part-with(d : date) : calendar
    if @days-of(cal2, d) < switch then cal1 else cal2
  fun to-date(days : int) : date
    @date-of(if days < switch then cal1 else cal2, days)
  val show-era = mb-show-era.default(fn(d : date) (part-with(d).era)(d))
  earth-calendar(name, long-name, to-date, fn(d : date) @days-of(part-with(d), d), cal2.prefix, show-era)

// A calendar whose year `y` is the year `y + year-shift` of `cal`.
pub fun year-shift-earth-calendar(name : string, long-name : string, year-shift : int, cal : calendar,
    month-prefix : string = "", show-era : (date) -> string = no-era) : calendar
  fun to-date(days : int) : date
    @date-of(cal, days) + Date(0 - year-shift, 0, 0)
  earth-calendar(name, long-name, to-date, fn(d : date) @days-of(cal, d + Date(year-shift, 0, 0)), month-prefix,
                 show-era)

// The calendar of ISO 8601: the Gregorian one, also before 1582, with a year 0.
pub val cal-iso : calendar = earth-calendar("", "ISO", @gregorian-date, @gregorian-days)

// The Gregorian calendar, also before 1582. The year before 1 CE is -1, or 1 BCE.
pub val cal-gregorian : calendar = earth-calendar("GC", "Gregorian",
    fn(days : int) @without-year-zero(@gregorian-date(days)),
    fn(d : date) @gregorian-days(@with-year-zero(d)),
    show-era = fn(d : date) if d.year < 0 then "BCE" else "CE")

// The ISO calendar with clocks that read the time scale `ts`, whatever that of the instant.
pub fun iso-calendar(ts : timescale, name : string, long-name : string = name) : calendar
  Calendar(name, long-name, "", no-era, @gregorian-date, @gregorian-days, Just(ts))

// The ISO calendar with these leap seconds.
pub fun cal-utc-create(leaps : leaps-table) : calendar
  iso-calendar(ts-utc-create(leaps), "", "ISO")

// The ISO calendar with these leap seconds, spread as in UTC-SLS.
pub fun cal-utc-sls-create(leaps : leaps-table) : calendar
  iso-calendar(ts-utc-sls-create(leaps), "SLS", "ISO-SLS")

// The ISO calendar in `ts-ti-sls`, whose clocks never read 23:59:60.
pub val cal-iso-sls : calendar = iso-calendar(ts-ti-sls, "SLS", "ISO-SLS")

// The date and the clock at an instant, with the zone's offset and abbreviation.
pub noinline fun instant-dc(i : instant, tz : timezone = tz-utc, cal : calendar = cal-iso) : (date, clock, duration,
    string)
  val (ahead, abbreviation) = (tz.offset-at)(i)
  val t : timestamp = match cal.own-scale
    Just(scale) -> i.timestamp-in(scale)
    Nothing     -> i.timestamp
  val (whole, c) = @timestamp(@since(t) + @length(ahead), t.leap).days-clock
  (@date-of(cal, whole), c, ahead, abbreviation)

// The reading for a date and a clock. Its seconds from 60 on are leap seconds if `ts` has any.
pub noinline fun cal-timestamp(cal : calendar, ts : timescale, d : date, c : clock) : timestamp
  val secs = @zeptos(c.seconds)
  val leaps : int = if ts.has-leap-seconds then std/core/int/max(0, secs / @second - 59) else 0
  @timestamp(@days-of(cal, d) * @day + ((c.hours * 60 + c.minutes) * 60 - leaps) * @second + secs, leaps)

// The offset of a zone when its clocks read `local`. No offset reaches a day, so the one that holds a day earlier is
// from before any change that matters.
fun offset-for(tz : timezone, scale : timescale, local : int) : int
  fun offset(reading : int) : int
    @length((tz.offset-at)(timescale/instant(scale, @timestamp(reading, 0))).fst)
  val before = offset(local - @day)
  val after = offset(local - before)
  if after == before || offset(local - after) != after then before else after

// The instant of a date and a clock in the time scale `ts`.
pub noinline fun date/instant(ts : timescale, d : date, c : clock = clock0, tz : timezone = tz-utc,
                              cal : calendar = cal-iso) : instant
  val scale = cal.own-scale.default(ts)
  val local = cal-timestamp(cal, scale, d, c)
  val i = timescale/instant(scale, @timestamp(@since(local) - offset-for(tz, scale, @since(local)), local.leap))
  if cal.own-scale.is-just then i.use-timescale(ts) else i

// The instant of a date and a clock.
pub fun utcdate/instant(d : date, c : clock = clock0, tz : timezone = tz-utc, cal : calendar = cal-iso,
                        ts : timescale = utc()) : utc instant
  std/time/calendar/date/instant(ts, d, c, tz, cal)

// The instant with these fields in the time scale `tscale`.
pub fun timescale/instant(tscale : timescale, year : int, month : int = 1, day : int = 1, hours : int = 0,
                          minutes : int = 0, seconds : int = 0, frac : float64 = 0.0, tz : timezone = tz-utc,
                          cal : calendar = cal-iso) : instant
  std/time/calendar/date/instant(tscale, Date(year, month, day), Clock(hours, minutes, int/timespan(seconds, frac)), tz,
                                 cal)

// The instant with these fields.
pub fun utc/instant(year : int, month : int = 1, day : int = 1, hours : int = 0, minutes : int = 0, seconds : int = 0,
                    frac : float64 = 0.0, tz : timezone = tz-utc, cal : calendar = cal-iso,
                    ts : timescale = utc()) : utc instant
  std/time/calendar/timescale/instant(ts, year, month, day, hours, minutes, seconds, frac, tz, cal)
