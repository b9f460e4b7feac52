// Formatting and parsing.
import std/time

fun main()
  val t = time(2024, 3, 5, 15, 4, 5, 0.1205, tz = tz-fixed(-3, 30, abbrv = "NST"))
  [t, time(203), time(-30, 1, 1, 12, 0, 59, 0.9999999999), time(12345, frac = 0.996)].foreach fn(each)
    println(each.format("Y YY YYYY YYYYYY y|M MM MMM MMMM|D DD DDD|d dd ddd dddd|h hh H HH a AA|m mm s ss|f fff FF FFFFFF|z zz Z ZZ|"))
    println([each.show, each.show-iso, each.show-iso-date, each.show-imf])
  println(t.format(" 'a b' \"it's\" é1 q '' 'H "))
  println([t.time(cal = cal-iso-week).show-iso, t.time(cal = cal-julian).show-iso, t.time(cal = cal-julian).show-imf])
  ["en-GB", "en-iso", "fr", "de_DE.UTF-8", "ES", "nl", "xx"].map(get-time-locale).foreach fn(locale)
    println(locale.lang-name ++ ": " ++ t.format("tt|L|l|LLLL", locale) ++ "|" ++ t.show-in-locale(locale))
  println(t.format("dd ddd MMM lll", Time-locale("sv", ["måndag", "tisdag"], ["januari", "februari", "mars"])))
  [
    "2008-12-31", "20081231", "2008-366", "2009-W01-3", "2009W53", "2009-M01-03", "2009-M364", "-00044-03-15",
    "+12345-01-01",
    "20081231T092016.345", "2008-12-30T24:00", "2008-12-31 09-07:30", "2008-12-31t09:20,5z", "2008-12-31T09.25-0030",
    "2016-12-31T23:59:60Z", "2017-01-01T00:59:60+01"
  ].foreach(fn(s) println(parse-iso(s).map(fn(found) found.show).default("refused " ++ s)))
  println(parse-iso("1900-02-29", cal-julian))
  val bad = [
    "", "2008", "2008-12", "2008-13-01", "1900-02-29", "2009-366", "2008-W53-1", "2008-1231", "2008-12-31T",
    "2008-12-31Z",
    "2008-12-31T25", "2008-12-31T24:01", "2008-12-31T09:60", "2008-12-31T09:20:61", "2008-12-31T09:20.",
    "2008-12-31T09+24",
    "2008-12-31T09Z01", "2008-12-31x"
  ]
  println(bad.filter(fn(s) parse-iso(s).is-just))
