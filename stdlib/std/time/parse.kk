// Reading times in ISO 8601.
module std/time/parse

import std/time/calendar
import std/time/calendars
import std/time/date
import std/time/time
import std/time/utc
import std/time/zepto

// The text with `9` for each digit, such as `99:99` for `10:15`.
fun shape(text : list<char>) : string
  text.map(fn(c : char) if c.is-digit then '9' else c).string

// The digits in the text as one number, such as 1015 for `10:15`.
fun number(text : list<char>) : int
  text.filter(fn(c : char) c.is-digit).string.parse-int.default(0)

fun digits-of(text : list<char>) : (list<char>, list<char>)
  text.span(fn(c : char) c.is-digit)

// The year and what follows it. A year with a sign may have more than four digits.
fun split-year(text : list<char>) : maybe<(int, list<char>)>
  match text
    Cons(sign, unsigned) | sign == '+' || sign == '-' ->
      val (year, rest) = unsigned.digits-of
      if year.length < 4 then Nothing else Just((if sign == '-' then 0 - year.number else year.number, rest))
    _ -> if text.take(4).shape == "9999" then Just((text.take(4).number, text.drop(4))) else Nothing

fun existing(cal : calendar, d : date) : maybe<(date, calendar)>
  if @date-of(cal, @days-of(cal, d)) == d then Just((d, cal)) else Nothing

fun nth-day(cal : calendar, year : int, n : int) : maybe<(date, calendar)>
  val d = @date-of(cal, @days-of(cal, Date(year, 1, 1)) + n - 1)
  if date/year(d) == year then Just((d, cal)) else Nothing

fun read-date(text : list<char>, cal : calendar) : maybe<(date, calendar)>
  match text.split-year
    Nothing -> Nothing
    Just((year, rest)) ->
      val (form, n) = (rest.shape, rest.number)
      if form == "-99-99" || form == "9999" then existing(cal, Date(year, n / 100, n % 100))
      elif form == "-999" || form == "999" then nth-day(cal, year, n)
      elif form == "-W99-9" || form == "W999" then existing(cal-iso-week, Date(year, n / 10, n % 10))
      elif form == "-W99" || form == "W99" then existing(cal-iso-week, Date(year, n, 1))
      elif form == "-M99-99" || form == "M9999" then existing(cal-iso-month, Date(year, n / 100, n % 100))
      elif form == "-M999" || form == "M999" then nth-day(cal-iso-month, year, n)
      else Nothing

// Hours, minutes, seconds, and how many seconds one unit of the last given field has.
fun read-fields(text : list<char>) : maybe<(int, int, int, int)>
  val (form, n) = (text.shape, text.number)
  if form == "99" then Just((n, 0, 0, 3600))
  elif form == "99:99" || form == "9999" then Just((n / 100, n % 100, 0, 60))
  elif form == "99:99:99" || form == "999999" then Just((n / 10000, n / 100 % 100, n % 100, 1))
  else Nothing

fun read-clock(text : list<char>) : maybe<clock>
  val (fields, fraction) = text.span(fn(c : char) c != '.' && c != ',')
  val (decimals, junk) = fraction.drop(1).digits-of
  match fields.read-fields
    Just((h, m, s, unit)) | junk.is-nil && (fraction.is-nil || decimals.is-cons) && m < 60 && s <= 60 ->
      val part = @nearest(decimals.number * unit * @second, exp10(decimals.length))
      if h > 24 || (h == 24 && m + s + part > 0) then Nothing
      else Just(Clock(h, m + part / (60 * @second), @seconds(s * @second + part % (60 * @second))))
    _ -> Nothing

fun read-zone(text : list<char>) : maybe<timezone>
  match text
    Nil   -> Just(tz-utc)
    ['Z'] -> Just(tz-utc)
    Cons(sign, rest) -> match rest.read-fields
      Just((h, m, 0, _)) | sign != 'Z' && h < 24
        && m < 60 -> Just(tz-fixed(0, (if sign == '-' then -1 else 1) * (60 * h + m)))
      _ -> Nothing

// Reads a date, and after `T` or a space perhaps a clock and an offset. Without an offset it is in UTC. It gives
// `Nothing` for any other text, and for a date or a clock that does not exist. A second 60 that is no leap second
// is the start of the next minute. An offset must be of whole minutes, as all have been since 1972.
//
// | Part | Forms, each also without its `-` or `:` |
// |---|---|
// | A date of `calendar` | `2024-02-29`, or by the day of the year, `2024-060`. A year with a sign may be longer. |
// | A date of `cal-iso-week` | `2024-W09-4`, `2024-W09` |
// | A date of `cal-iso-month` | `2024-M02-30`, `2024-M060` |
// | A clock | `13`, `13:05` or `13:05:09`, with any decimals after a point or a comma. `24:00` ends the day. |
// | An offset | `Z`, `+01`, `-03:30` |
pub fun parse-iso(s : string, calendar : calendar = cal-iso) : utc maybe<time>
  val (day, rest) = s.trim.to-upper.list.span(fn(c : char) c != 'T' && c != ' ')
  val (reading, offset) = rest.drop(1).span(fn(c : char) c != 'Z' && c != '+' && c != '-')
  match (read-date(day, calendar), if rest.is-nil then Just(clock0) else read-clock(reading), read-zone(offset))
    (Just((d, cal)), Just(c), Just(tz)) -> Just(timescale/date/time(utc(), d, c, tz, cal))
    _ -> Nothing
