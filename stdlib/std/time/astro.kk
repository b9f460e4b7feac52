// The time scales of astronomy, with the constants of the International Astronomical Union.
module std/time/astro

import std/num/ddouble
import std/num/float64
import std/time/instant
import std/time/timestamp
import std/time/zepto

// J2000: noon on 2000-01-01 in Terrestrial Time.
pub val epoch-j2000 : instant = timescale/instant(ts-tt, @timestamp(@day / 2, 0))

// The days of Terrestrial Time since J2000.
pub fun j2000(i : instant) : ddouble
  @ratio(@tai(i) - @tai(epoch-j2000), @day)

// The instant at `jd` days of Terrestrial Time after J2000.
pub fun instant-at-j2000(jd : ddouble) : instant
  @at-tai(@tai(epoch-j2000) + @zeptos(jd * solar-secs-per-day), ts-tt)

// The reading that TT, TCG and TCB share: 32.184 seconds into 1977.
val origin : int = 32184 * @second / 1000 - 8400 * @day

// A scale for which `base = own - rate * (own - origin) + offset`. `rate` is in zeptoseconds a second.
fun coordinate-time(name : string, base : timescale, rate : int, offset : int) : timescale
  fun reading(tai : int) : timestamp
    val elapsed = @with-leap(@at-tai(tai, base).timestamp) - offset - origin
    @timestamp(origin + @nearest(elapsed * @second, @second - rate), 0)
  fun atomic(t : timestamp) : int
    val own = @with-leap(t)
    @tai(timescale/instant(base, @timestamp(own - @nearest(rate * (own - origin), @second) + offset, 0)))
  @timescale(name, reading, atomic)

// Geocentric Coordinate Time, which gains 22 milliseconds a year on Terrestrial Time.
pub val ts-tcg : timescale = coordinate-time("TCG", ts-tt, 696929013400, 0)

// A scale that is `ahead` of Terrestrial Time by an amount that changes slowly. Both have zeptoseconds.
pub fun @near-tt(name : string, ahead : (int) -> int) : timescale
  val tt-ahead = @since(epoch.timestamp-in(ts-tt))
  fun reading(tai : int) : timestamp
    @timestamp(tai + tt-ahead + ahead(tai + tt-ahead), 0)
  fun atomic(t : timestamp) : int
    // Each round multiplies the error by the rate of change, which is below 1e-6.
    val own = @with-leap(t)
    fold(4, own, fn(_ : int, tt : int) own - ahead(tt)) - tt-ahead
  @timescale(name, reading, atomic)

// Barycentric Dynamical Time, given how far it is ahead of a reading of Terrestrial Time.
pub fun ts-tdb-create(tdb-minus-tt : (timestamp) -> timespan) : timescale
  @near-tt("TDB", fn(tt : int) @zeptos(tdb-minus-tt(@timestamp(tt, 0))))

// The largest terms of the series by Fairhead and Bretagnon, as in equation 2.6 of USNO Circular 179.
fun periodic-terms(tt : timestamp) : timespan
  val centuries : float64 = @ratio(@with-leap(tt) - @day / 2, 36525 * @day).float64
  fun term(micros : float64, speed : float64, phase : float64) : float64
    micros * 1.0e-6 * sin(speed * centuries + phase)
  float64/ddouble(
    term(1657.0, 628.3076, 6.2401) + term(22.0, 575.3385, 4.2970) + term(14.0, 1256.6152, 6.1969) +
      term(5.0, 606.9777, 4.0212) + term(5.0, 52.9691, 0.4444) + term(2.0, 21.3299, 5.5431) +
      term(10.0 * centuries, 628.3076, 4.2490)
  )

// Barycentric Dynamical Time, which stays within 2 milliseconds of Terrestrial Time. From 1600 to 2200 it is right to
// about 10 microseconds.
pub val ts-tdb : timescale = ts-tdb-create(periodic-terms)

// Barycentric Coordinate Time, given Barycentric Dynamical Time.
pub fun ts-tcb-create(tstdb : timescale) : timescale
  coordinate-time("TCB", tstdb, 15505197680000, -65500 * @nanosecond)

// Barycentric Coordinate Time, which gains half a second a year on `ts-tdb`.
pub val ts-tcb : timescale = ts-tcb-create(ts-tdb)
