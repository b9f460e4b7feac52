// Writing times by a pattern.
module std/time/format

import std/core/undiv
import std/time/calendar
import std/time/date
import std/time/instant
import std/time/locale
import std/time/time
import std/time/zepto

// A part of a pattern: text, or a run of one letter.
type part
  Text(text : string)
  Field(letter : char, width : int)

fun parts(pattern : list<char>) : list<part>
  match pattern
    Nil -> Nil
    Cons(c, rest) | (c == '\'' || c == '"') && rest.any(fn(other : char) other == c) ->
      val (quoted, after) = rest.span(fn(other : char) other != c)
      Cons(Text(quoted.string), parts(pretend-decreasing(after.drop(1))))
    Cons(c, rest) | c.is-alpha ->
      val (same, after) = rest.span(fn(other : char) other == c)
      Cons(Field(c, same.length + 1), parts(pretend-decreasing(after)))
    Cons(c, rest) -> Cons(Text(c.string), parts(rest))

// Replaces `L` to `LLLL` and `l` to `llll` by the locale's patterns.
fun with-dates(each : part, locale : time-locale) : list<part>
  match each
    Field(letter, width) | letter == 'L' || letter == 'l' ->
      val pattern = [locale.format-l, locale.format-ll, locale.format-lll][width - 1].default(locale.format-llll)
      if letter == 'L' then pattern.list.parts else pattern.list.parts.map(shortened)
    _ -> [each]

fun shortened(each : part) : part
  match each
    Field(letter, width) | width == 2 && (letter == 'M' || letter == 'D') -> Field(letter, 1)
    Field(letter, width) | width > 3 && (letter == 'M' || letter == 'd') -> Field(letter, 3)
    _ -> each

// Replaces `t` and `tt`, which the locale's patterns for dates may have too.
fun with-clocks(each : part, locale : time-locale) : list<part>
  match each
    Field('t', width) -> (if width == 1 then locale.format-t else locale.format-tt).list.parts
    _                 -> [each]

fun year-field(year : int, width : int) : string
  if width == 1 then year.show
  elif width < 4 then @padded(year.abs % exp10(width), width)
  elif width < 6 && year >= 0 && year <= 9999 then @padded(year, width)
  else (if year < 0 then "-" else "+") ++ @padded(year.abs, max(5, width))

// The decimals are rounded, but never up to a whole second, since the other fields have been written.
fun decimals(c : clock, width : int) : string
  val places : int = min(9, width)
  val steps = @nearest(c.nano-seconds, exp10(9 - places))
  @padded(min(steps, exp10(places) - 1), places)

noinline fun field(t : time, letter : char, width : int, locale : time-locale) : string
  fun number(n : int) : string
    @padded(n, min(2, width))
  fun name-in(names : list<string>, n : int, prefix : string) : string
    names[n - 1].default(prefix ++ n.show)
  val half = (if t.hours < 12 then "am" else "pm").first(width).string
  match letter
    'Y'              -> year-field(t.year, width)
    'y'              -> t.year.abs.show
    'M' | width <= 2 -> t.calendar.month-prefix ++ number(t.month)
    'M'              -> name-in(if width == 3 then locale.month-names-short else locale.month-names, t.month, "M")
    'D' | width > 2  -> @padded(t.day-of-year, 3)
    'D'              -> if t.calendar.month-prefix == "W" then t.day.show else number(t.day)
    'd' | width == 1 -> t.weekday.int.show
    'd' -> name-in([locale.day-names-min, locale.day-names-short][width - 2].default(locale.day-names), t.weekday.int,
                   "D")
    'H' -> number(t.hours)
    'h' -> number((t.hours + 11) % 12 + 1)
    'm' -> number(t.minutes)
    's' -> number(t.clock.whole-seconds)
    'a' -> half
    'A' -> half.to-upper
    'f' -> "." ++ decimals(t.clock, width)
    'F' -> ("." ++ decimals(t.clock, width)).trim-right("0").trim-right(".")
    'z' -> if width == 1 then show-tzdelta(t.tzdelta, "+00:00") else show-tzdelta(t.tzdelta, "+0000", "")
    'Z' -> show-tzdelta(t.tzdelta, if width == 1 then "Z" else "")
    'C' -> if width == 1 then t.calendar.name else t.calendar.long-name
    'E' -> (t.calendar.show-era)(t.date)
    'x' -> t.instant.show-raw(3)
    _   -> ""

// Writes a time by the pattern `fmt`, as in `t.format("ddd D MMM YYYY 'at' HH:mm")`. Text between single or double
// quotes stays as it is, and so does all but ASCII letters. An unknown letter is dropped, as is space around the result.
//
// | Pattern | Gives |
// |---|---|
// | `Y`, `YY`, `YYYY`, `YYYYYY`, `y` | The year: `987`, `87`, `0987`, `+000987`, and without a sign. |
// | `M`, `MM`, `MMM`, `MMMM` | The month: `3`, `03`, `Mar`, `March`. A number has the calendar's `month-prefix`. |
// | `D`, `DD`, `DDD` | The day: `5`, `05`, and that of the year, `065`. |
// | `d`, `dd`, `ddd`, `dddd` | The day of the week: `2`, `Tu`, `Tue`, `Tuesday`. |
// | `H`, `HH`, `h`, `hh` | The hour of 24, and of 12. |
// | `a`, `aa`, `A`, `AA` | `p`, `pm`, `P`, `PM`. |
// | `m`, `mm`, `s`, `ss` | The minute, and the whole seconds. |
// | `f` to `fffffffff` | A point and so many decimals of the second. |
// | `F` to `FFFFFFFFF` | The same without final zeros, or nothing. |
// | `z`, `zz` | The offset: `+01:00`, `+0100`. |
// | `Z`, `ZZ` | Like `z`, but for UTC `Z`, and nothing. |
// | `C`, `CC`, `E` | The calendar's short and long name, and the era. |
// | `x` | The seconds since 2000-01-01, as `show-raw` of the instant gives them. |
// | `t`, `tt` | The locale's clock, without and with seconds. |
// | `L`, `LL`, `LLL`, `LLLL` | The locale's date: numeric, with the month's name, with the clock, and with the weekday. |
// | `l`, `ll`, `lll`, `llll` | The same, with short names and no leading zeros. |
pub noinline fun format(t : time, fmt : string, locale : time-locale = time-locale-en-iso) : string
  val rounded = t.round-to-prec(9)
  val dated = fmt.list.parts.flatmap(fn(each : part) each.with-dates(locale))
  val written = dated.flatmap(fn(each : part) each.with-clocks(locale)).map fn(each : part)
    match each
      Text(text)           -> text
      Field(letter, width) -> field(rounded, letter, width, locale)
  written.join.trim

// The date in ISO 8601, as in `2024-02-29`, or `2024-W09-4` in `cal-iso-week`.
pub fun show-iso-date(t : time) : string
  t.round-to-prec(9).date.show(t.calendar.month-prefix)

// The time in ISO 8601, as in `2024-02-29T13:05:00.25+01:00`. The name of a calendar that is not ISO's follows.
pub fun show-iso(t : time) : string
  t.format("YYYY-MM-DD'T'HH:mm:ssFFFFFFFFFZ" ++ (if t.calendar.month-prefix == "" then " C" else ""))

// The time as the header of an e-mail has it: `Thu, 29 Feb 2024 13:05:00 +0100`.
pub fun show-imf(t : time) : string
  time/time(t, cal = cal-iso).format("ddd, D MMM Y HH:mm:ss zz")

// The time by the pattern `llll`, as in `Thu, 29 Feb 2024 1:05pm`.
pub fun show-in-locale(t : time, locale : time-locale = time-locale-en) : string
  t.format("llll", locale)

// The date by the pattern `ll`, as in `29 Feb 2024`.
pub fun show-in-locale-date(t : time, locale : time-locale = time-locale-en) : string
  t.format("ll", locale)
