//! Cryptographically strong random numbers, from a generator that the operating system seeds.

use rand::rngs::{StdRng, SysRng};
use rand::{RngExt, SeedableRng};

use super::properties::EXTERNAL;
use super::{Primitive, primitive};
use crate::current::Part;
use crate::io::exit::fail;

/// It is seeded on first use.
#[derive(Default)]
pub(crate) struct Generator(Option<StdRng>);

pub(super) fn primitives() -> Vec<Primitive> {
    vec![
        primitive("random/int32", EXTERNAL.failing(), || draw(|generator| generator.random::<i32>())),
        primitive("random/fraction", EXTERNAL.failing(), || draw(|generator| generator.random::<f64>())),
        primitive("random/int32-between", EXTERNAL.failing(), |x: i32, y: i32| {
            if x == y { x } else { draw(|generator| generator.random_range(x.min(y)..x.max(y))) }
        }),
    ]
}

impl Generator {
    /// A copy of the process must not repeat the numbers of the original.
    pub fn reseed() {
        Generator::if_present(|generator| generator.0 = None);
    }
}

fn draw<T>(sample: impl FnOnce(&mut StdRng) -> T) -> T {
    Generator::with(|generator| sample(generator.0.get_or_insert_with(seeded)))
}

fn seeded() -> StdRng {
    StdRng::try_from_rng(&mut SysRng).unwrap_or_else(|error| fail(&format!("error: no source of randomness: {error}")))
}
