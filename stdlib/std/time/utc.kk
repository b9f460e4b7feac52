// Coordinated Universal Time and its leap seconds, and Unix and NTP time.
//
// Leap seconds are announced half a year ahead, so UTC needs a table. The default scale is `ts-ti`: UTC with the leap
// seconds up to 2017-01-01, and none after. To use a newer table, handle `utc` with
// `ts-utc-create(leaps-table-ti.extend(parse-leap-seconds(text)))`.
//
// From 1958 to 1972, UTC also ran slower than TAI, and leapt by fractions of a second. Before 1958 it equals TAI.
module std/time/utc

import std/num/ddouble
import std/time/date
import std/time/gregorian
import std/time/instant
import std/time/leaps
import std/time/timestamp
import std/time/zepto

// The computation needs UTC. If `main` leaves it unhandled, it gets `ts-ti`.
pub effect utc
  // The time scale that stands for UTC.
  fun utc() : timescale

// Handles the effect around `main`.
pub fun @default-utc(action : () -> <utc|e> a) : e a
  with fun utc() ts-ti
  action()

// A reading of UTC.
pub alias utc-timestamp = timestamp

// How far TAI is ahead of UTC from some moment on.
abstract struct leap-adjust(rule : @rule)

// The history of leap seconds.
abstract struct leaps-table(valid-until : int, rules : list<@rule>)

// 1970-01-01 and 1900-01-01.
val unix-start : int = -10957 * @day
val ntp-start : int = -36524 * @day

// The start of a day that is written as in 19720101.
noinline fun midnight(digits : int) : int
  @gregorian-days(Date(digits / 10000, digits / 100 % 100, digits % 100)) * @day

// The rules of a period of constant drift that starts on `day`. Its offset is `micros` microseconds, and `rate` times 1e-8
// seconds more for each day since `drift-day`. Each leap is a day and the microseconds by which the offset grows at `hour` of it.
noinline fun period(day : int, micros : int, drift-day : int, rate : int, hour : int,
                    leaps : list<(int, int)>) : list<@rule>
  val micro = 1000 * @nanosecond
  val first = @Rule(midnight(day), micros * micro, if rate == 0 then 0 else midnight(drift-day),
                    rate * 10 * @nanosecond)
  leaps.foldl([first]) fn(rules : list<@rule>, leap : (int, int))
    val last : @rule = rules.head.default(first)
    Cons(last(start = midnight(leap.fst) + hour * 3600 * @second, offset = last.offset + leap.snd * micro), rules)

noinline fun each-by(micros : int, dates : list<int>) : list<(int, int)>
  dates.map(fn(digits : int) (digits, micros))

// The leaps before 1972. From 1961 on they are those of the US Naval Observatory's `tai-utc.dat`. The earlier ones are
// those that the radio station WWV broadcast, from the Explanatory Supplement to the Astronomical Almanac.
pub val leaps-table-pre1972 : leaps-table = Leaps-table(midnight(19720101), concat([
          period(19660101, 4313170, 19660101, 259200, 0, [(19680201, -100000)]),
          period(19640101, 3240130, 19650101, 129600, 0,
                 each-by(100000, [19640401, 19640901, 19650101, 19650301, 19650701, 19650901])),
          period(19620101, 1845858, 19620101, 112320, 0, [(19631101, 100000)]),
          period(19610101, 1422818, 19610101, 129600, 0, [(19610801, -50000)]),
          period(19600101, 943482, 19600101, 129600, 0, []),
          period(19590101, 468122, 19590101, 86400, 19,
                 each-by(20000, [19590128, 19590225, 19590405, 19590826, 19590930, 19591104, 19591118, 19591216])),
          period(19580101, 0, 19580101, 73458, 19,
                 each-by(20000,
                         [19580115, 19580205, 19580219, 19580409, 19580611, 19580702, 19580716, 19581022, 19581126,
                          19581224]))
        ]))

// All leaps up to 2017-01-01.
pub val leaps-table-y2017 : leaps-table = Leaps-table(midnight(20170628), period(19720101, 10000000, 0, 0,
        0, each-by(1000000, [
                     19720701, 19730101, 19740101, 19750101, 19760101, 19770101, 19780101, 19790101, 19800101,
                     19810701, 19820701, 19830701, 19850701, 19880101, 19900101, 19910101, 19920701, 19930701,
                     19940701, 19960101, 19970701, 19990101, 20060101, 20090101, 20120701, 20150701, 20170101
                   ])) ++ leaps-table-pre1972.rules)

// The leaps of `ts-ti`, which are those of `leaps-table-y2017`.
pub val leaps-table-ti : leaps-table = leaps-table-y2017

// Up to when the table was known to be complete.
pub fun leaps-table/expire(table : leaps-table) : instant
  @at-tai(@utc-to-tai(table.rules, @timestamp(table.valid-until, 0)), ts-tai)

// The two tables as one. Where they overlap, the one that expires later holds.
pub fun extend(leap1 : leaps-table, leap2 : leaps-table) : leaps-table
  val (older, newer) = if leap1.valid-until > leap2.valid-until then (leap2, leap1) else (leap1, leap2)
  val earlier = match newer.rules.last
    Just(first) -> older.rules.filter(fn(rule : @rule) rule.start < first.start)
    Nothing     -> older.rules
  Leaps-table(newer.valid-until, newer.rules ++ earlier)

// Each leap, the earliest first: its start, how far TAI is ahead before and after it, and its rule. That is an offset,
// and a moment since which the offset grows by the last number of seconds each day.
pub fun get-leap-steps(table : leaps-table = leaps-table-ti) : list<(utc-timestamp, timespan, timespan,
    (timespan, utc-timestamp, ddouble))>
  table.rules.steps.reverse

fun steps(rules : list<@rule>) : list<(timestamp, timespan, timespan, (timespan, timestamp, ddouble))>
  match rules
    Nil -> Nil
    Cons(r, earlier) ->
      val rule = (@seconds(r.offset), @timestamp(r.drift-start, 0), @seconds(r.drift))
      Cons((@timestamp(r.start, 0), @seconds(@ahead(earlier, r.start)), @seconds(@ahead(rules, r.start)), rule),
           steps(earlier))

// Its start, offset and drift.
pub fun leap-adjust/show(l : leap-adjust) : string
  val r : @rule = l.rule
  fun number(zeptos : int) : string
    @seconds(zeptos).show(-15)
  number(r.start) ++ ": offset: " ++ number(r.offset) ++ ", drift-start: " ++ number(r.drift-start) ++ ", drift: "
    ++ number(r.drift)

// A line for each leap, the latest first.
pub fun leaps-table/show(t : leaps-table) : string
  t.rules.map(fn(rule : @rule) leap-adjust/show(Leap-adjust(rule))).unlines

// The numbers in a line, in zeptoseconds.
fun numbers(line : string) : list<int>
  val spaced = line.list.map(fn(c : char) if c.is-digit || c == '.' || c == '-' then c else ' ').string
  spaced.split(" ").flatmap-maybe(fn(word : string) word.trim-right(".").parse-ddouble.map(@zeptos))

// `read` gives the rule in the numbers of a line.
fun parse-table(text : string, read : (list<int>) -> maybe<@rule>) : leaps-table
  val all = text.lines.map(fn(line : string) line.trim)
  val rules = all.flatmap-maybe(fn(line : string) read(line.split("#").head.default("").numbers)).reverse
  val stated = all.flatmap(fn(line : string) if line.starts-with("#@").is-just then line.numbers else Nil)
  match (stated, rules)
    (Cons(ntp, _), _)  -> Leaps-table(ntp-start + ntp, rules)
    (_, Cons(last, _)) -> Leaps-table(last.start + 182 * @day, rules)
    _                  -> Leaps-table(ntp-start, Nil)

// Reads the IERS file `leap-seconds.list`, whose lines have an NTP time and how far TAI is ahead from then on. Other
// lines are skipped. The table expires at the NTP time after `#@`, or else half a year after its last leap.
pub fun parse-leap-seconds(leaps : string) : leaps-table
  parse-table(leaps) fn(found : list<int>)
    match found
      [ntp, offset] -> Just(@Rule(ntp-start + ntp, offset, 0, 0))
      _             -> Nothing

// The same for the US Naval Observatory's `tai-utc.dat`, whose lines are as in
// `1966 JAN 1 =JD 2439126.5 TAI-UTC= 4.3131700 S + (MJD - 39126.) X 0.002592 S`.
pub fun parse-leap-seconds-dat(leaps : string) : leaps-table
  fun from-mjd(days : int) : int
    (days - 51544 * @second) * 86400
  parse-table(leaps) fn(found : list<int>)
    match found
      [_, _, julian, offset, drift-start, drift] | drift > 0 - @day ->
        Just(@Rule(from-mjd(julian - 4800001 * @second / 2), offset, from-mjd(drift-start.abs), drift))
      _ -> Nothing

// A time scale with these leap seconds.
pub noinline fun utc-timescale(name : string, leaps : leaps-table) : timescale
  val history = leaps.rules
  fun day-length(midnight : int) : int
    @day + @leap-of-day(history, midnight).snd
  fun to-days(t : timestamp, tzdelta : timespan) : ddouble
    val ahead = @zeptos(tzdelta)
    val whole = (@since(t) + ahead) / @day
    val (elapsed, length) = @part-of-day(history, whole * @day - ahead, t)
    @ratio(whole * length + elapsed, length)
  fun from-days(whole : int, part : ddouble) : timestamp
    @after-midnight(history, whole * @day, @zeptos(part * @seconds(day-length(whole * @day))))
  fun seconds-of-day(t : timestamp) : timespan
    @seconds(day-length(t.days * @day))
  @timescale(name, fn(tai : int) @tai-to-utc(history, tai), fn(t : timestamp) @utc-to-tai(history, t), "UTC",
             Just(seconds-of-day), Just(to-days), Just(from-days))

// UTC with these leap seconds.
pub fun ts-utc-create(leaps : leaps-table) : timescale
  utc-timescale("UTC", leaps)

// The same, since Unix time follows UTC.
pub fun ts-unix-create(leaps : leaps-table) : timescale
  ts-utc-create(leaps)

// The same, since NTP time follows UTC.
pub fun ts-ntp-create(leaps : leaps-table) : timescale
  ts-utc-create(leaps)

fun smoothed(name : string, leaps : leaps-table) : timescale
  @timescale(name, fn(tai : int) @tai-to-smooth(leaps.rules, tai), fn(t : timestamp) @smooth-to-tai(leaps.rules, t))

// UTC-SLS, which spreads each leap over the 1000 seconds up to its end, and so never reads 23:59:60.
pub fun ts-utc-sls-create(leaps : leaps-table) : timescale
  smoothed("UTC-SLS", leaps)

// International Time: UTC with no leap seconds after those of `leaps-table-ti`.
pub val ts-ti : timescale = utc-timescale("", leaps-table-ti)
// The scale of Unix time, which is `ts-ti`.
pub val ts-unix : timescale = ts-ti
// The scale of NTP time, which is `ts-ti`.
pub val ts-ntp : timescale = ts-ti
// `ts-ti`, with its leap seconds spread as in UTC-SLS.
pub val ts-ti-sls : timescale = smoothed("TI-SLS", leaps-table-ti)

// A scale with leap seconds is a version of UTC, and knows them best.
fun utc-for(ts : timescale) : timescale
  if ts.has-leap-seconds then ts else ts-ti

// The whole seconds of `extra` are leap seconds.
pub noinline fun @unix-instant(zeptos : int, extra : int, ts : timescale) : instant
  val leaps : int = std/core/int/max(0, extra / @second)
  timescale/instant(utc-for(ts), @timestamp(unix-start + zeptos + extra - leaps * @second, leaps)).use-timescale(ts)

pub noinline fun @utc-reading(i : instant) : timestamp
  i.timestamp-in(utc-for(i.timescale))

// The instant at Unix time `t`, and `leap` leap seconds on from there, read in `ts`. Unix time counts the seconds since
// 1970-01-01Z, with 86400 to each day.
pub fun timespan/unix-instant(t : timespan, leap : int = 0, ts : timescale = ts-ti) : instant
  @unix-instant(@zeptos(t), leap * @second, ts)

// The instant at Unix time `u + frac`. A `frac` of 1 or more reaches into a leap second, if there is one.
pub fun int/unix-instant(u : int, frac : float64 = 0.0, ts : timescale = ts-ti) : instant
  @unix-instant(u * @second, @float-zeptos(frac), ts)

// The same for a `float64`.
pub fun float64/unix-instant(u : float64, frac : float64 = 0.0, ts : timescale = ts-ti) : instant
  @unix-instant(@float-zeptos(u), @float-zeptos(frac), ts)

// Its Unix time. A leap second has the same as the second after it.
pub fun unix-timestamp(i : instant) : ddouble
  @seconds(@with-leap(@utc-reading(i)) - unix-start)

// The instant at NTP time `ntp`, and `leap` leap seconds on from there. NTP time is like Unix time, from 1900-01-01Z.
pub fun ntp-instant(ntp : ddouble, leap : int = 0) : instant
  timescale/instant(ts-ntp, @timestamp(ntp-start + @zeptos(ntp), leap))

// Its NTP time. A leap second has the same as the second after it.
pub fun ntp-timestamp(i : instant) : ddouble
  @seconds(@with-leap(@utc-reading(i)) - ntp-start)
