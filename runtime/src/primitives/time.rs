//! The system's clock and its time zones. `std/time/zones` says what the key of a zone is.

use dashu_int::IBig;
use jiff::Timestamp;
use jiff::tz::{self, TimeZone};
use rustc_hash::FxHashMap;

use super::properties::SYSTEM;
use super::{Primitive, primitive};
use crate::current::Part;
use crate::platform::system::Clock;

const NANOS_PER_SECOND: i128 = 1_000_000_000;
/// After 400 years the Gregorian calendar repeats, weekdays included, and so do the rules of a zone.
const CYCLE_SECONDS: i64 = 146_097 * 86_400;

#[derive(Default)]
pub(crate) struct Zones {
    /// The database reads a file again when it changes, but a zone must give the same answers throughout a run.
    loaded: FxHashMap<String, Option<TimeZone>>,
    /// The time that was last reported, in nanoseconds.
    latest: Option<i128>,
}

pub(super) fn primitives() -> Vec<Primitive> {
    vec![
        primitive("time/now", SYSTEM, || {
            let reading = Timestamp::now().as_nanosecond();
            IBig::from(Zones::with(|zones| {
                *zones.latest.insert(zones.latest.map_or(reading, |latest| advance(latest, reading)))
            }))
        }),
        primitive("time/resolution", SYSTEM, || Clock::Calendar.resolution()),
        primitive("time/zone-name", SYSTEM, |key: &str| {
            zone(key).map(|zone| zone.iana_name().unwrap_or(if key.is_empty() { "local" } else { key }).to_owned())
        }),
        primitive("time/zone-offset", SYSTEM, |key: &str, unix: IBig| {
            let zone = zone(key).unwrap_or(TimeZone::UTC);
            let found = zone.to_offset_info(within_range(unix));
            (found.offset().seconds() as isize, found.abbreviation().to_owned())
        }),
        primitive("time/zone-changes", SYSTEM, |key: &str, end: isize| -> Vec<isize> {
            let zone = zone(key).unwrap_or(TimeZone::UTC);
            // A POSIX rule holds in all years, but no zone had one before 1800.
            let changes = zone.following(within_range((-170 * CYCLE_SECONDS / 400).into()));
            changes.map(|change| change.timestamp().as_second() as isize).take_while(|at| *at <= end).collect()
        }),
        primitive("time/zone-names", SYSTEM, || {
            let mut names: Vec<String> = tz::db().available().map(|name| name.to_string()).collect();
            names.retain(|name| tz::db().get(name).is_ok());
            names.sort_unstable();
            names
        }),
    ]
}

/// The reading to report after `latest`, both in nanoseconds. A clock that repeats a leap second does not go back.
fn advance(latest: i128, reading: i128) -> i128 {
    if reading <= latest && latest - reading <= NANOS_PER_SECOND { latest + 1 } else { reading }
}

fn zone(key: &str) -> Option<TimeZone> {
    let load = || match key {
        "" => TimeZone::try_system(),
        _ => tz::db().get(key).or_else(|_| TimeZone::posix(key)),
    };
    Zones::with(|zones| {
        zones.loaded.entry(key.to_owned()).or_insert_with(|| load().ok().filter(|zone| !zone.is_unknown())).clone()
    })
}

/// `jiff` knows the years -9999 to 9999. A time outside them moves by whole cycles to one with the same offset.
fn within_range(unix: IBig) -> Timestamp {
    let far = IBig::from(15 * CYCLE_SECONDS);
    let near = if unix > far || unix < -&far { unix.signum() * far + unix % IBig::from(CYCLE_SECONDS) } else { unix };
    i64::try_from(near).ok().and_then(|seconds| Timestamp::from_second(seconds).ok()).unwrap_or_default()
}

#[test]
fn the_clock_goes_back_only_by_more_than_a_second() {
    assert_eq!(advance(5_000_000_000, 5_000_000_007), 5_000_000_007);
    assert_eq!(advance(5_000_000_000, 4_000_000_000), 5_000_000_001);
    assert_eq!(advance(5_000_000_000, 3_999_999_999), 3_999_999_999);
}
