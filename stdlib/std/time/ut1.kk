// Universal Time, which follows the Earth's rotation. It can only be measured, so these scales are approximations.
//
// The loaders read files of the IERS Bulletin A in the format `finals2000A`. Koka's would download them. These download
// nothing, and ignore the parameters for it. A file that cannot be read gives no values, and a trace if `verbose`.
module std/time/ut1

import std/core/undiv
import std/num/ddouble
import std/num/float64
import std/os/file
import std/os/path
import std/time/astro
import std/time/duration
import std/time/instant
import std/time/rotation
import std/time/timestamp
import std/time/utc
import std/time/zepto

fun no-values(_ : instant) : maybe<duration>
  Nothing

fun lag(i : instant, known : (instant) -> maybe<duration>) : int
  match known(i)
    Just(d) -> @length(d)
    Nothing -> @float-zeptos(@delta-t(2000.0 + @ratio(@tai(i), 31556952 * @second).float64))

// ΔT, which is Terrestrial Time minus UT1. Where `dt-override` has no value, it comes from a table of the years -700 to
// 2026, which is right to 0.1 seconds from 1973 on. Outside the table it is extrapolated.
pub fun deltat(i : instant, dt-override : (i : instant) -> maybe<duration> = no-values) : duration
  @duration(lag(i, dt-override))

fun at-tt(tt : int) : instant
  timescale/instant(ts-tt, @timestamp(tt, 0))

// UT1, by what `deltat` gives with `dt`.
pub fun ts-ut1-create(dt : (i : instant) -> maybe<duration> = no-values) : timescale
  @near-tt("UT1", fn(tt : int) 0 - lag(at-tt(tt), dt))

// UT2 minus UT1, by the conventional formula in the fraction of the Besselian year.
fun seasons(tt : int) : int
  val angle : float64 = flt-twopi * (@ratio(tt, @day).float64 - 0.03) / 365.2422
  @float-zeptos(0.022 * sin(angle) - 0.012 * cos(angle) - 0.006 * sin(2.0 * angle) + 0.007 * cos(2.0 * angle))

// UT2, which is that UT1 without its seasonal changes.
pub fun ts-ut2-create(dt : (i : instant) -> maybe<duration> = no-values) : timescale
  @near-tt("UT2", fn(tt : int) seasons(tt) - lag(at-tt(tt), dt))

// UT1 by the built-in table.
pub val ts-ut1-approx : timescale = ts-ut1-create()
// UT2 by the built-in table.
pub val ts-ut2-approx : timescale = ts-ut2-create()

// The TAI of a line's day and ΔT at that time, in zeptoseconds. Columns 8 to 15 have the modified Julian date, and 59 to
// 68 have UT1 minus UTC.
fun measurement(line : string) : maybe<(int, int)>
  fun columns(from : int, to : int) : maybe<ddouble>
    line.slice.drop(from - 1).take(to - from + 1).string.parse-ddouble
  match (columns(8, 15), columns(59, 68))
    (Just(day), Just(ahead)) ->
      val midnight = ddouble/instant-at-mjd(day, ts-ti)
      Just((@tai(midnight), @since(midnight.timestamp-in(ts-tt)) - @since(midnight.timestamp) - @zeptos(ahead)))
    _ -> Nothing

// ΔT on the straight line between the two measurements around `tai`, which lie from `low` to `high`.
fun interpolate(table : vector<(int, int)>, low : int, high : int, tai : int) : maybe<duration>
  val middle = (low + high) / 2
  match (table.at(middle), table.at(middle + 1))
    (Just((start, first)), Just((end, second))) | low < high ->
      if tai < start then interpolate(table, low, pretend-decreasing(middle), tai)
      elif tai > end || start == end then interpolate(table, pretend-decreasing(middle + 1), high, tai)
      else Just(@duration(first + (second - first) * (tai - start) / (end - start)))
    _ -> Nothing

fun read-bulletin(name : string, verbose : bool) : io ((i : instant) -> maybe<duration>)
  val text = match try({ read-text-file(name.path) }).either
    Right(content) -> content
    Left(failure) ->
      if verbose then trace(failure.message)
      ""
  val table = text.lines.flatmap-maybe(measurement).vector
  fn(i : instant) interpolate(table, 0, table.length - 1, @tai(i))

fun in-config(name : string) : io string
  (appdir() / "config" / name).string

// ΔT by the file `fname`, which by default is `config/finals2000A.all` beside the program.
pub fun load-iersA-all(fname : string = "", url : string = "auto", download-delay : duration = weeks(8),
                       download-timeout : duration = int/seconds(30),
                       verbose : bool = True) : io ((i : instant) -> maybe<duration>)
  read-bulletin(if fname == "" then in-config("finals2000A.all") else fname, verbose)

// The same, by default for `config/finals2000A.daily`.
pub fun load-iersA-daily(fname : string = "", url : string = "auto", download-delay : duration = weeks(1),
                         download-timeout : duration = int/seconds(5),
                         verbose : bool = True) : io ((i : instant) -> maybe<duration>)
  read-bulletin(if fname == "" then in-config("finals2000A.daily") else fname, verbose)

// ΔT by the file `basename` with `.daily`, or else with `.all`. A name without a folder is in `config` beside the program.
pub fun load-iersA(basename : string = "finals2000A", baseurl : string = "", download-delay : duration = weeks(1),
                   download-timeout : duration = int/seconds(5),
                   verbose : bool = True) : io ((i : instant) -> maybe<duration>)
  val stem = if basename.contains("/") then basename else in-config(basename)
  val recent = read-bulletin(stem ++ ".daily", verbose)
  val whole = read-bulletin(stem ++ ".all", verbose)
  fn(i : instant) recent(i) || whole(i)

// UT1 by what `load-iersA` gives.
pub fun ts-ut1-load(basename : string = "finals2000A", baseurl : string = "", download-delay : duration = weeks(1),
                    download-timeout : duration = int/seconds(5), verbose : bool = True) : io timescale
  ts-ut1-create(load-iersA(basename, verbose = verbose))
