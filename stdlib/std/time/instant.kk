// Points in time, and the time scales that name them.
//
// A time scale is a way to count seconds. TAI, International Atomic Time, counts SI seconds without a break, and every
// other scale is defined by its conversions to and from TAI. Instants of different scales can be mixed freely.
module std/time/instant

import std/num/ddouble
import std/time/date
import std/time/duration
pub import std/time/timespan/duration
import std/time/timestamp
import std/time/zepto

// A way to count seconds.
abstract struct timescale(
  label : string,
  unit : string,
  // These two have zeptoseconds of TAI since the epoch.
  reading : (int) -> timestamp,
  atomic : (timestamp) -> int,
  day-length : maybe<(timestamp) -> timespan>,
  to-days : maybe<(timestamp, timespan) -> ddouble>,
  from-days : maybe<(int, ddouble) -> timestamp>
)

// A point in time, exact to 1e-21 seconds, with the time scale in which it is read.
abstract struct instant(tai : int, stamp : timestamp, scale : timescale)

// A time scale that converts zeptoseconds of TAI, and so is not limited by the nanoseconds of a `duration`.
pub fun @timescale(name : string, reading : (int) -> timestamp, atomic : (timestamp) -> int, unit : string = name,
                   seconds-in-day : maybe<(timestamp) -> timespan> = Nothing,
                   to-mjd2000 : maybe<(timestamp, timespan) -> ddouble> = Nothing,
                   from-mjd2000 : maybe<(int, ddouble) -> timestamp> = Nothing) : timescale
  Timescale(name, unit, reading, atomic, seconds-in-day, to-mjd2000, from-mjd2000)

pub fun @unit(ts : timescale) : string
  ts.unit

pub fun @tai(i : instant) : int
  i.tai

pub noinline fun @at-tai(tai : int, ts : timescale) : instant
  Instant(tai, (ts.reading)(tai), ts)

// A time scale from its conversions, which must undo each other. One with leap seconds also gives the length of the
// day of a reading, and may convert between readings and days since 2000-01-01. `time` shows the name of a scale
// unless its `unit` is `"UTC"`.
pub fun timescale(name : string, from-tai : (duration) -> timestamp, to-tai : (timestamp) -> duration,
                  unit : string = name, seconds-in-day : maybe<(timestamp) -> timespan> = Nothing,
                  to-mjd2000 : maybe<(t : timestamp, tzdelta : timespan) -> ddouble> = Nothing,
                  from-mjd2000 : maybe<(days : int, frac : ddouble) -> timestamp> = Nothing) : timescale
  fun reading(tai : int) : timestamp
    from-tai(@duration(tai))
  fun atomic(t : timestamp) : int
    @length(to-tai(t))
  Timescale(name, unit, reading, atomic, seconds-in-day, to-mjd2000, from-mjd2000)

// A time scale that is always `offset` ahead of TAI.
pub fun tai-timescale(name : string, offset : duration = duration0) : timescale
  val ahead = @length(offset)
  @timescale(name, fn(tai : int) @timestamp(tai + ahead, 0), fn(t : timestamp) @with-leap(t) - ahead, "TAI")

// International Atomic Time.
pub val ts-tai : timescale = tai-timescale("TAI")
// GPS time, which is 19 seconds behind TAI.
pub val ts-gps : timescale = tai-timescale("GPS", int/seconds(-19))
// Terrestrial Time, which is 32.184 seconds ahead of TAI.
pub val ts-tt : timescale = tai-timescale("TT", int/milli-seconds(32184))
// The start of 2000-01-01 in TAI, which is 1999-12-31T23:59:28Z.
pub val epoch : instant = @at-tai(0, ts-tai)

// The name, which is empty for `ts-ti`.
pub fun timescale/name(timescale : timescale) : string
  timescale.label

// Whether the two have the same name.
pub fun timescale/(==)(t1 : timescale, t2 : timescale) : bool
  t1.label == t2.label

// Whether its days differ in length.
pub fun has-leap-seconds(ts : timescale) : bool
  ts.day-length.is-just

// The time from the `epoch` to the reading `t`.
pub fun to-tai(ts : timescale, t : timestamp) : duration
  @duration((ts.atomic)(t))

// The reading at `d` after the `epoch`.
pub fun from-tai(ts : timescale, d : duration) : timestamp
  (ts.reading)(@length(d))

// The instant at which `ts` reads `t`. A leap second that the scale does not have is an ordinary second.
pub noinline fun timescale/instant(ts : timescale, t : timestamp) : instant
  val tai = (ts.atomic)(t)
  if ts.has-leap-seconds then @at-tai(tai, ts) else Instant(tai, @timestamp(@with-leap(t), 0), ts)

// The instant at which `ts` reads `days` days, `secs` seconds and `leap` leap seconds after 2000-01-01.
pub fun date/instant(ts : timescale, days : int, secs : timespan, leap : int = 0) : instant
  timescale/instant(ts, timestamp-days(days, secs, leap))

// The instant at `d` after the `epoch`.
pub fun duration/instant(d : duration) : instant
  @at-tai(@length(d), ts-tai)

// The time since the `epoch`.
pub fun instant/duration(i : instant) : duration
  @duration(i.tai)

// The time scale in which it is read.
pub fun instant/timescale(i : instant) : timescale
  i.scale

// Its reading in its own time scale.
pub fun instant/timestamp(i : instant) : timestamp
  i.stamp

// Its reading in `tscale`.
pub noinline fun timestamp-in(i : instant, tscale : timescale) : timestamp
  // The conversions of some scales are not exact, so a reading that is known is kept.
  if tscale.label == i.scale.label && (tscale.atomic)(i.stamp) == i.tai then i.stamp else (tscale.reading)(i.tai)

// The same instant, read in `tscale`.
pub fun use-timescale(i : instant, tscale : timescale) : instant
  Instant(i.tai, i.timestamp-in(tscale), tscale)

// The whole days since 2000-01-01 in its time scale.
pub fun days(i : instant) : int
  i.stamp.days

// The whole days since 2000-01-01 in its time scale, and the clock on that day.
pub fun days-clock(i : instant) : (int, clock)
  i.stamp.days-clock

// The length of its day in its time scale: 86401 if that ends in a leap second.
pub fun seconds-in-day(i : instant) : timespan
  match i.scale.day-length
    Just(length) -> length(i.stamp)
    Nothing      -> solar-secs-per-day

// Rounds its reading to `prec` decimals, into a leap second if one is nearest.
pub noinline fun round-to-prec(i : instant, prec : int) : instant
  val (exact, leaps) = (@since(i.stamp), i.stamp.leap)
  val rounded = @round(exact, prec)
  val near = @timestamp(rounded, leaps)
  if rounded == exact then i
  elif rounded / @second == exact / @second then Instant((i.scale.atomic)(near), near, i.scale)
  else timescale/instant(i.scale, @timestamp(rounded - @second, leaps + 1))

// The instant `d` later, in the same time scale.
pub fun (+)(i : instant, d : duration) : instant
  @at-tai(i.tai + @length(d), i.scale)

// The instant `d` earlier, in the same time scale.
pub fun duration/(-)(i : instant, d : duration) : instant
  @at-tai(i.tai - @length(d), i.scale)

// The time from `j` to `i`, leap seconds included.
pub fun (-)(i : instant, j : instant) : duration
  @duration(i.tai - j.tai)

// The same time of day in its time scale, `days` days later.
pub fun add-days(i : instant, days : int) : instant
  timescale/instant(i.scale, i.stamp.add-days(days))

// Adds `t` to its reading in `tscale`. In `ts-unix`, for instance, that skips leap seconds.
pub fun add-duration-in(i : instant, tscale : timescale, t : timespan) : instant
  timescale/instant(tscale, i.timestamp-in(tscale) + t)

// Which is earlier.
pub fun cmp(i : instant, j : instant) : order
  std/core/int/cmp(i.tai, j.tai)

// Whether the two are equal.
pub fun (==)(i : instant, j : instant) : bool
  cmp(i, j).is-eq

// Whether the two differ.
pub fun (!=)(i : instant, j : instant) : bool
  !cmp(i, j).is-eq

// Whether `i` is before `j`.
pub fun (<)(i : instant, j : instant) : bool
  cmp(i, j).is-lt

// Whether `i` is not after `j`.
pub fun (<=)(i : instant, j : instant) : bool
  !cmp(i, j).is-gt

// Whether `i` is after `j`.
pub fun (>)(i : instant, j : instant) : bool
  cmp(i, j).is-gt

// Whether `i` is not before `j`.
pub fun (>=)(i : instant, j : instant) : bool
  !cmp(i, j).is-lt

// The earlier.
pub fun min(i : instant, j : instant) : instant
  if i <= j then i else j

// The later.
pub fun max(i : instant, j : instant) : instant
  if i >= j then i else j

// The seconds since the `epoch`, as `show-seconds` gives them.
pub fun instant/show(i : instant, max-prec : int = 9, secs-width : int = 1) : string
  @show-seconds(i.tai, max-prec, secs-width, "s")

// What `ts-show` gives.
pub fun timestamp/show(t : timestamp, max-prec : int = 9, secs-width : int = 1, unit : string = "") : string
  t.ts-show(max-prec, secs-width, unit)

// Its reading, and the name of its time scale unless that is TAI.
pub fun show-raw(i : instant, max-prec : int = 9, secs-width : int = 1, unit : string = "") : string
  val suffix = if i.scale.label == "" || i.scale.label == "TAI" then "" else " " ++ i.scale.label
  i.stamp.ts-show(max-prec, secs-width, unit) ++ suffix

// 1980-01-06 in GPS time and 1977-01-01 in TAI, as zeptoseconds of TAI.
val gps-start : int = 19 * @second - 7300 * @day
val tt-start : int = -8400 * @day

// The time since 1980-01-06Z, when GPS time starts.
pub fun gps-timestamp(i : instant) : duration
  @duration(i.tai - gps-start)

// The whole weeks since 1980-01-06Z, and the time into that week.
pub fun gps-week-timestamp(i : instant) : (int, duration)
  val (whole, rest) = divmod(@length(i.gps-timestamp), 7 * @day)
  (whole, @duration(rest))

// The instant at `gps` after 1980-01-06Z, in GPS time.
pub fun duration/gps-instant(gps : duration) : instant
  @at-tai(gps-start + @length(gps), ts-gps)

// The instant at `weeks` weeks and `secs` after 1980-01-06Z, in GPS time.
pub fun date/gps-instant(weeks : int, secs : duration) : instant
  @at-tai(gps-start + weeks * 7 * @day + @length(secs), ts-gps)

// The time since the start of 1977-01-01 in TAI, which is the epoch of Terrestrial Time.
pub fun instant/tt-instant(i : instant) : duration
  @duration(i.tai - tt-start)

// The instant at `tt` after that epoch, in Terrestrial Time.
pub fun duration/tt-instant(tt : duration) : instant
  @at-tai(tt-start + @length(tt), ts-tt)

// The modified Julian date of 2000-01-01, and how far Julian dates are ahead of those.
val mjd2000 : int = 51544
val jd-ahead : ddouble = float64/ddouble(2400000.5)

// The modified Julian date: the days since 1858-11-17 in `tscale`, for a clock that is `tzdelta` seconds ahead. Its
// fraction is that of the day's real length.
pub fun mjd(i : instant, tscale : timescale, tzdelta : timespan = timespan0) : ddouble
  val t = i.timestamp-in(tscale)
  match tscale.to-days
    Just(convert) -> convert(t, tzdelta) + int/ddouble(mjd2000)
    Nothing       -> @ratio(@with-leap(t) + @zeptos(tzdelta) + mjd2000 * @day, @day)

// The Julian date in `ts`, which is 2400000.5 more than the modified one.
pub fun jd(i : instant, ts : timescale) : ddouble
  i.mjd(ts) + jd-ahead

// The instant with this modified Julian date in `ts`.
pub fun ddouble/instant-at-mjd(mjd : ddouble, ts : timescale) : instant
  val whole : int = mjd.floor.int - mjd2000
  match ts.from-days
    Just(convert) -> timescale/instant(ts, convert(whole, mjd.ffraction))
    Nothing       -> date/instant(ts, whole, mjd.ffraction * solar-secs-per-day)

// The same for a `float64`.
pub fun float64/instant-at-mjd(mjd : float64, ts : timescale) : instant
  ddouble/instant-at-mjd(float64/ddouble(mjd), ts)

// The instant with this Julian date in `ts`.
pub fun ddouble/instant-at-jd(jd : ddouble, ts : timescale) : instant
  ddouble/instant-at-mjd(jd - jd-ahead, ts)

// The same for a `float64`.
pub fun float64/instant-at-jd(jd : float64, ts : timescale) : instant
  ddouble/instant-at-jd(float64/ddouble(jd), ts)
