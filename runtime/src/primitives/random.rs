//! Cryptographically strong random numbers, from a generator that the operating system seeds.

use rand::rngs::{StdRng, SysRng};
use rand::{RngExt, SeedableRng};

use super::properties::WRITES;
use super::{Primitive, primitive};
use crate::process;
use crate::state::Global;

static GENERATOR: Global<Option<StdRng>> = Global::new(None);

pub(super) fn primitives() -> Vec<Primitive> {
    vec![
        primitive("random/int32", WRITES.failing(), || draw(|generator| generator.random::<i32>())),
        primitive("random/fraction", WRITES.failing(), || draw(|generator| generator.random::<f64>())),
        primitive("random/int32-between", WRITES.failing(), |x: i32, y: i32| {
            if x == y { x } else { draw(|generator| generator.random_range(x.min(y)..x.max(y))) }
        }),
    ]
}

/// A copy of the process must not repeat the numbers of the original.
pub(crate) fn reseed() {
    GENERATOR.with(|generator| *generator = None);
}

fn draw<T>(sample: impl FnOnce(&mut StdRng) -> T) -> T {
    GENERATOR.with(|generator| sample(generator.get_or_insert_with(seeded)))
}

fn seeded() -> StdRng {
    StdRng::try_from_rng(&mut SysRng)
        .unwrap_or_else(|error| process::fail(&format!("error: no source of randomness: {error}")))
}
