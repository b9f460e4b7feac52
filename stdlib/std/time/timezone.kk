// Time zones by name, from the system's zone database: `load-timezones().timezone("Europe/Oslo")`.
//
// The database is the folder that `TZDIR` names, or else `/usr/share/zoneinfo`. A POSIX rule such as
// `CET-1CEST,M3.5.0,M10.5.0/3` will also do for a name, and needs no database.
module std/time/timezone

import std/os/file
import std/os/path
import std/time/calendar
import std/time/duration
import std/time/instant
import std/time/packed
import std/time/time
import std/time/utc
import std/time/zones

// From `start` on, a zone has this abbreviation and is `offset` ahead of UTC. Its first period has no start.
pub struct timezone-period(start : maybe<instant>, abbrv : string, offset : duration)

// A zone with its periods, the latest first. `aliased` holds if it is another name of some zone.
pub struct timezone-info(name : string, population : int, periods : () -> list<timezone-period>, aliased : bool = False)

// A set of zones.
abstract type timezones
  System(names : list<string>)
  Listed(zones : list<timezone-info>)

// These zones.
pub fun timezones(zones : list<timezone-info>) : timezones
  Listed(zones)

// No zones.
pub val timezones-empty : timezones = Listed(Nil)

// Reads the packed JSON of Moment Timezone.
pub fun parse-packed-zones(s : string) : exn timezones
  fun period((start, abbrv, ahead) : @period) : timezone-period
    Timezone-period(start.map(fn(unix : int) int/unix-instant(unix)), abbrv, int/seconds(ahead))
  val zones = @unpack(s).map fn((name, population, is-alias, periods) : @zone)
    Timezone-info(name, population, { periods.map(period) }, is-alias)
  Listed(zones)

// The zones in a file for `parse-packed-zones`, or by default those of the system.
pub fun load-timezones-from(fname : string = "") : io timezones
  if fname == "" then System(@zone-names()) else parse-packed-zones(read-text-file(fname.path))

// The same for a path. It downloads nothing, and ignores the other parameters, which are for that in Koka.
pub fun load-timezones(fname : path = path(""), url : string = "auto", download-delay : duration = weeks(4),
                       download-timeout : duration = int/seconds(10), verbose : bool = False) : io timezones
  load-timezones-from(if fname.is-empty then "" else fname.string)

// The names of all its zones.
pub fun timezone-names(tzs : timezones) : list<string>
  match tzs
    System(names) -> names
    Listed(zones) -> zones.map(fn(zone : timezone-info) zone.name)

// The Unix times of 1800-01-01, before any zone has changed, and of 2100-01-01.
val before-all-changes : int = -5364662400
val end-of-periods : int = 4102444800

fun system-periods(key : string) : list<timezone-period>
  fun period(start : maybe<instant>, unix : int) : timezone-period
    val (ahead, abbrv) = @zone-offset(key, unix)
    Timezone-period(start, abbrv, int/seconds(ahead))
  val changes = @zone-changes(key, end-of-periods).map(fn(unix : int) period(Just(int/unix-instant(unix)), unix))
  Cons(period(Nothing, before-all-changes), changes).reverse

// The empty key is that of the local zone.
fun system-name(key : string) : maybe<string>
  if key == "" then Nothing else @zone-name(key)

// The zone of this name, whatever its case. One of the system has its periods up to 2100, a population of 0, and is not
// marked as an alias.
pub fun timezone-info(tzs : timezones, tz-name : string) : maybe<timezone-info>
  match tzs
    System(_)     -> system-name(tz-name).map(fn(name : string) Timezone-info(name, 0, { system-periods(tz-name) }))
    Listed(zones) -> zones.find(fn(zone : timezone-info) zone.name.to-lower == tz-name.to-lower)

// The time zone with these periods.
pub fun info/timezone(tzi : timezone-info) : timezone
  val all = (tzi.periods)()
  @timezone(tzi.name) fn(i : instant)
    match all.find(fn(each : timezone-period) each.start.default(i) <= i)
      Just(period) -> (period.offset, period.abbrv)
      Nothing      -> (duration0, "")

// The time zone of this name, whatever its case, or else `def`.
pub fun timezone(tzs : timezones, tz-name : string, def : timezone = tz-utc) : timezone
  match tzs
    System(_) -> system-name(tz-name).map(fn(name : string) @system-timezone(name, tz-name)).default(def)
    Listed(_) -> tzs.timezone-info(tz-name).map(info/timezone).default(def)

// The zone of `tzs` that has the name of the local one. Without one, it is `default`, or else `tz-local()`.
pub fun guess-local-timezone(tzs : timezones, default : maybe<timezone> = Nothing) : ndet timezone
  val here = tz-local()
  match default
    Just(other) -> tzs.timezone(here.name, other)
    Nothing     -> tzs.timezone(here.name, here)

// Its start, its offset and its abbreviation.
pub fun period/show(tzp : timezone-period) : string
  val from = tzp.start.map(fn(i : instant) instant/time(i).show).default("always")
  from ++ " " ++ show-tzdelta(tzp.offset, "+00:00") ++ " " ++ tzp.abbrv

// Its name, and on request a line for each period.
pub fun info/show(tzi : timezone-info, show-periods : bool = False) : string
  Cons(tzi.name, if show-periods then (tzi.periods)().map(period/show) else Nil).join("\n  ")
