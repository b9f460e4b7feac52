// Converting between UTC and TAI, given the history of their difference. Only for the library.
//
// All times are zeptoseconds since 2000-01-01. A history is a list of rules, the latest first, and before the first rule
// UTC equals TAI. Where a rule puts TAI further ahead than the one before, the old rule runs on past the start of the
// new one until the gap is filled. That overrun is the leap second:
//
//     TAI   00:00:35   00:00:36   00:00:37
//     UTC   23:59:59   23:59:60   00:00:00
//           ----- 36 ahead -----  37 ahead
module std/time/leaps

import std/time/timestamp
import std/time/zepto

// From the reading `start` of UTC on, TAI is ahead by `offset`, and by `drift` more for each day since `drift-start`.
pub struct @rule(start : int, offset : int, drift-start : int, drift : int)

val no-rule : @rule = @Rule(0, 0, 0, 0)

fun latest(rules : list<@rule>) : @rule
  match rules
    Cons(rule, _) -> rule
    Nil           -> no-rule

noinline fun forward(rule : @rule, utc : int) : int
  utc + rule.offset + (if rule.drift == 0 then 0 else rule.drift * (utc - rule.drift-start) / @day)

// The exact inverse of `forward`.
noinline fun backward(rule : @rule, tai : int) : int
  if rule.drift == 0 then tai - rule.offset
  else rule.drift-start + @ceiling((tai - rule.offset - rule.drift-start) * @day, @day + rule.drift)

// How far TAI is ahead at `utc` by the latest of `rules`.
pub fun @ahead(rules : list<@rule>, utc : int) : int
  forward(rules.latest, utc) - utc

// The latest rule that has started, and the one after it.
fun around(rules : list<@rule>, next : maybe<@rule>, has-started : (@rule) -> bool) : (@rule, maybe<@rule>)
  match rules
    Cons(rule, earlier) | !has-started(rule) -> around(earlier, Just(rule), has-started)
    _ -> (rules.latest, next)

fun around-utc(rules : list<@rule>, utc : int) : (@rule, maybe<@rule>)
  around(rules, Nothing, fn(rule : @rule) rule.start <= utc)

fun around-tai(rules : list<@rule>, tai : int) : (@rule, maybe<@rule>)
  around(rules, Nothing, fn(rule : @rule) forward(rule, rule.start) <= tai)

// The length of the leap between two rules.
fun leap-between(rule : @rule, next : @rule) : int
  forward(next, next.start) - forward(rule, next.start)

// The reading for `utc`, which is in a leap if it has overrun `end`.
fun overrun(utc : int, end : int) : timestamp
  val leaps : int = if utc < end then 0 else (utc - end) / @second + 1
  @timestamp(utc - leaps * @second, leaps)

pub fun @utc-to-tai(rules : list<@rule>, t : timestamp) : int
  forward(around-utc(rules, @since(t)).fst, @with-leap(t))

pub fun @tai-to-utc(rules : list<@rule>, tai : int) : timestamp
  match around-tai(rules, tai)
    (rule, Just(next)) -> overrun(backward(rule, tai), next.start)
    (rule, Nothing)    -> @timestamp(backward(rule, tai), 0)

// UTC-SLS spreads a leap over the last 1000 seconds up to its end. This gives the reading of UTC at which that starts,
// and how far UTC-SLS advances in those seconds.
fun smoothing(rule : @rule, next : @rule) : (int, int)
  val advance : int = std/core/int/max(@second, 1000 * @second - leap-between(rule, next))
  (next.start - advance, advance)

pub fun @smooth-to-tai(rules : list<@rule>, t : timestamp) : int
  val smooth = @with-leap(t)
  val (rule, next) = around-utc(rules, smooth)
  match next.map(fn(each : @rule) smoothing(rule, each))
    Just((from, advance)) | smooth > from -> forward(rule, from + @ceiling((smooth - from) * 1000 * @second, advance))
    _ -> forward(rule, smooth)

pub fun @tai-to-smooth(rules : list<@rule>, tai : int) : timestamp
  val (rule, next) = around-tai(rules, tai)
  val utc = backward(rule, tai)
  match next.map(fn(each : @rule) smoothing(rule, each))
    Just((from, advance)) | utc > from -> @timestamp(from + (utc - from) * advance / (1000 * @second), 0)
    _ -> @timestamp(utc, 0)

// The start and the length of the leap in the day that starts at `midnight`. Without one it is empty, at the day's end.
pub fun @leap-of-day(rules : list<@rule>, midnight : int) : (int, int)
  match around-utc(rules, midnight)
    (rule, Just(next)) | next.start <= midnight + @day -> (next.start, leap-between(rule, next))
    _ -> (midnight + @day, 0)

// The time from `midnight` to `t` on the same day, and the length of that day.
pub fun @part-of-day(rules : list<@rule>, midnight : int, t : timestamp) : (int, int)
  val (start, length) = @leap-of-day(rules, midnight)
  (@with-leap(t) - midnight + (if @since(t) >= start then length else 0), @day + length)

// The reading at `elapsed` after `midnight`.
pub fun @after-midnight(rules : list<@rule>, midnight : int, elapsed : int) : timestamp
  val (start, length) = @leap-of-day(rules, midnight)
  val utc = midnight + elapsed
  if utc < start + length then overrun(utc, start) else @timestamp(utc - length, 0)
