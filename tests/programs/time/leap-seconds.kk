// UTC against TAI: leap seconds, the years before 1972, smoothing, and newer tables.
import std/num/ddouble
import std/time
import std/time/timestamp

fun main()
  val leap = time(2016, 12, 31, 23, 59, 60, 0.5)
  [leap - 1.seconds, leap, leap + 1.seconds, leap.time(tz-fixed(1)), leap.add-days(1), leap.time(cal = cal-iso-sls)]
    .foreach(println)
  println([time(2016, 12, 31, 23, 59, 59, 0.9996).show(3), time(2016, 12, 31, 23, 59, 60, 0.9996).show(3)])
  println([time(2017) - time(2016, 12, 31, 23), time(2016) - time(2015, 12, 31, 23), time(2017) - time(1972)])
  val i = leap.instant
  println([i.show, i.show-raw, i.timestamp.ts-show-days, i.seconds-in-day.show, i.unix-timestamp.show,
           i.ntp-timestamp.show])
  println([i.time-tai, i.time-gps, i.time-tt, i.time(ts = ts-ti-sls)])
  println(i.gps-week-timestamp.fst.show ++ " " ++ i.gps-timestamp.show ++ " " ++ gps-instant(0.seconds).time-utc.show)
  println([unix-instant(94694399, 1.0).time, unix-instant(94694400.0).time, ntp-instant(zero).time,
           tt-instant(0.seconds).time])
  println([time(2016, 12, 31, 12, 0, 0, 0.5).mjd.show, instant-at-mjd(i.mjd(ts-ti), ts-ti).time.show])
  println([timestamp(10, 0.1, 1) > timestamp(10, 0.5), timestamp(10, 0.9, 1) < timestamp(11)])
  println(instant(2005, 12, 31).add-duration-in(ts-unix, 86400.timespan).time)

  println([instant(1957), instant(1961), instant(1968, 2), instant(1970), instant(1972)].map(fn(each) each.time-tai))
  println([instant(ts-tai, 1959, 1, 28, 19, 0, 0, 0.5), instant(ts-tai, 1972, 1, 1, 0, 0, 9, 0.99999999)]
          .map(fn(each) each.time-utc.show(6)))
  // Around every step, each instant has a reading of its own.
  val around = get-leap-steps().flatmap fn(step)
    [-1001000, -500000, -1500, -1000, -30, -10, 0, 10].map(fn(ms) instant(ts-ti, step.fst) + ms.milli-seconds)
  println(around.length)
  [ts-ti, ts-ti-sls].foreach fn(ts)
    println(around.all(fn(each) (instant(ts, each.timestamp-in(ts)) - each).is-zero))

  val newer = parse-leap-seconds("# An invented leap.\r\n#@\t4133980800\r\n3692217600\t37\t# 1 Jan 2017\r\n4102444800 38\r\n")
  println(newer.show ++ "\n" ++ newer.expire.time-utc.show)
  println(parse-leap-seconds-dat(" 1966 JAN  1 =JD 2439126.5  TAI-UTC=   4.3131700 S + (MJD - 39126.) X 0.002592 S"))
  println(time(2030) - time(2029, 12, 31, 23, 59))
  with fun utc() ts-utc-create(leaps-table-ti.extend(newer))
  println([time(2030) - time(2029, 12, 31, 23, 59), time(2017) - time(1972)])
