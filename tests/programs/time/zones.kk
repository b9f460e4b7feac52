// Time zones from POSIX rules and from packed data, neither of which needs the system's database.
import std/time
import std/time/timezone

val packed = r#"{ "version": "test",
  "zones": ["Atlantic/Example|LMT AST ADT|4e.o 40 30|0121|-2ldsE.A 4Nfy0.o 1zb0|12e3"],
  "links": ["Atlantic/Example|Atlantic/Other"], "countries": ["XX|Atlantic/Example"] }"#

fun main()
  val system = load-timezones()
  val tz = system.timezone("CET-1CEST,M3.5.0,M10.5.0/3")
  val night = time(2024, 10, 27, 2, 30, tz = tz)
  [
    time(2024, 1, 15, 12, tz = tz), time(2024, 3, 31, 2, 30, tz = tz), night, night + 1.hours,
    (night + 1.hours).add-days(0),
    night.add-days(1), night + 1.days, time(2017, 1, 1, 0, 59, 60, tz = tz), time(1000000, 7, tz = tz),
    time(-1000000, 1, tz = tz)
  ].foreach(println)
  println([time(2024, 4, 1, tz = tz) - time(2024, 3, 31, tz = tz), night.add-days(1) - night])
  // This zone skips midnight.
  println(time(2024, 9, 8, 12, tz = system.timezone("<-04>4<-03>,M9.1.6/24,M4.1.6/24")).start-of-day)
  println(["", "No/Such", "../../etc/passwd"].map(fn(key) system.timezone(key, tz-fixed(9)).name))
  println(system.timezone-info(tz.name).map(fn(info) (info.periods)().take(2)))

  val zones = parse-packed-zones(packed)
  println(zones.timezone-names)
  zones.timezone-info("atlantic/other").list.foreach fn(info)
    println(info.show(True) ++ "\n" ++ info.population.show ++ " " ++ info.aliased.show)
    (info.periods)().foreach fn(period)
      println(period.start.default(instant(1800)).time(zones.timezone("Atlantic/Example")))
  println(timezones-empty.guess-local-timezone(Just(tz-fixed(3))).name)
  ["{}", "\"zones\": [\"A|B\"]", "\"zones\": [\"A|B|?|0|\"]", "\"zones\": [\"A|B|0|1|\"]", "\"zones\": [\"A|B|0|00|\"]"]
    .foreach fn(text)
      println(try({ parse-packed-zones(text).timezone-names.show }, fn(failure) failure.message))
