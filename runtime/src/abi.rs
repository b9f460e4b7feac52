//! All that generated code relies on: where the state is, what it can call, and how it is made known to the collector.
//!
//! No address need be built into the code. A program has a *region* of [`REGION_SIZE`] bytes, aligned to that size:
//!
//! ```text
//! | state | no objects           | free        <- objects | unused |
//! 0                              NURSERY_BIT   ^                   REGION_SIZE
//!                                              allocation pointer
//! ```
//!
//! The pinned register holds the allocation pointer, which always lies in the region. With `p` for that register:
//!
//! | To | Do |
//! |---|---|
//! | find the state | `p & STATE_MASK` |
//! | allocate `n` bytes | `q = p - n`; if `q & NURSERY_BIT == 0`, collect and start again; else `p = q` |
//! | poll | if `p & NURSERY_BIT == 0`, collect |
//! | test whether an object is young | `(object ^ p) < REGION_SIZE` |
//!
//! The runtime asks for a collection by putting the pointer one word below the nursery. After a collection there is
//! room for [`LARGEST_INLINE_ALLOCATION`] bytes. Around a plain call of code that may use the pointer, generated code
//! stores it at [`ALLOCATION_POINTER`] and loads it again. A slow call does that itself.
//!
//! The layout of values is in [`crate::value`], and that of handlers in [`crate::control::handlers`].

pub use crate::backtrace::{Place, Site, SourceMap};
pub use crate::current::{
    ALLOCATION_POINTER, MOST_SLOW_OPERANDS, NOTED_STACK, OUTPUT_PENDING, REGION_SIZE, SLOW_CELLS, SLOW_FUNCTIONS,
    STATE_MASK,
};
pub use crate::heap::{LARGEST_INLINE_ALLOCATION, LoadedCode, NURSERY_BIT, StackMap};
pub use crate::platform::code::{Encoding, Room};
pub use crate::primitives::slow_number;
pub use crate::primitives::slow_paths::SlowPath;
pub use crate::value::Encoded;

use crate::backtrace::LoadedMaps;
use crate::current::Part;
use crate::heap::Heap;
use crate::platform::machine;
use crate::state::State;
use crate::{libraries, primitives, profile};

/// The name of an array of 64-bit counters, which is there only for a profile.
pub const COUNTERS: &str = "profile/counters";

/// The assembly routines that generated code calls.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Routine {
    /// `enter(a, b, c, d, e, code)` calls `code(a, b, c, d, e)` above a *base*: a frame that `Unwind` can return to. A
    /// tail call from directly above a base reuses it, so loops through it run in constant space. Convention: `Tail`.
    Enter,
    /// `unwind(a, b, c, d, base, code)` drops the frames above `base`, then calls `code(a, b, c, d)` in their place.
    /// Convention: `Tail`.
    Unwind,
    /// Calls the slow path or primitive whose address is at [`SLOW_CELLS`], with the words that follow it there. It
    /// preserves every general register, so a cold call costs the hot path nothing. Convention: `PreserveAll`.
    SlowCall,
    /// Like `SlowCall`, for a function that also has floats in registers.
    SlowCallWithFloats,
}

impl Routine {
    pub const ALL: [Routine; 4] = [Routine::Enter, Routine::Unwind, Routine::SlowCall, Routine::SlowCallWithFloats];

    pub fn name(self) -> &'static str {
        match self {
            Routine::Enter => "routine/enter",
            Routine::Unwind => "routine/unwind",
            Routine::SlowCall => "routine/slow-call",
            Routine::SlowCallWithFloats => "routine/slow-call-with-floats",
        }
    }

    pub fn address(self) -> usize {
        let code: unsafe extern "C" fn() = match self {
            Routine::Enter => machine::enter,
            Routine::Unwind => machine::unwind,
            Routine::SlowCall => machine::slow_call,
            Routine::SlowCallWithFloats => machine::slow_call_with_floats,
        };
        code as usize
    }
}

/// What Cranelift calls where the processor lacks an instruction, by its name in C.
fn rounding(name: &str) -> Option<usize> {
    macro_rules! by_name {
        ($($name:ident($float:ty) = $method:ident),*) => {
            match name {
                $(stringify!($name) => {
                    extern "C" fn $name(x: $float) -> $float {
                        x.$method()
                    }
                    Some($name as *const () as usize)
                })*
                _ => None,
            }
        };
    }
    by_name!(floor(f64) = floor, ceil(f64) = ceil, trunc(f64) = trunc, nearbyint(f64) = round_ties_even)
}

/// The address of the [`Routine`], primitive or rounding function that has this name. `c:KEY` is a function of the
/// program's C.
pub fn symbol(name: &str) -> Option<usize> {
    if let Some(key) = name.strip_prefix("c:") {
        return libraries::function(key).map(|function| function.address);
    }
    if name == COUNTERS {
        return profile::counters();
    }
    let routine = || Routine::ALL.into_iter().find(|each| each.name() == name).map(Routine::address);
    primitives::find(name).map(|primitive| primitive.address).or_else(routine).or_else(|| rounding(name))
}

/// Makes loaded code known to the program that this thread will run with [`crate::process::run`]. The code must be
/// final, since this also brings the instruction cache up to date.
///
/// # Safety
/// The ranges stay mapped for the rest of the process, and no other program uses the cells. Each cell holds an
/// immediate or a constant, and so does each field of a constant. Each stack map names exactly the slots that hold
/// live values during its call. The code starts a page, and its pages hold nothing else.
pub unsafe fn register(code: LoadedCode, sources: Box<dyn SourceMap>) {
    State::get();
    LoadedMaps::with(|maps| maps.add(code.code.clone(), sources));
    // SAFETY: the caller's promise.
    unsafe {
        machine::publish_code(code.code.clone());
        Heap::with(|heap| heap.register(code));
    }
}

#[test]
fn each_symbol_has_a_name_of_its_own() {
    for routine in Routine::ALL {
        assert_eq!(symbol(routine.name()), Some(routine.address()), "{routine:?}");
    }
    for path in SlowPath::ALL {
        assert_eq!(primitives::slow_functions()[slow_number(path.name())], path.address(), "{path:?}");
    }
    assert_eq!(symbol("string/append"), Some(primitives::find("string/append").unwrap().address));
    assert_eq!(symbol("string/absent"), None);
}
