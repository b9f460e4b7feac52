//! The Rust functions that the library reaches with `extern name(..) : type { prim "group/name" }`.
//!
//! A primitive is a plain function over the types of `convert`, in a table with its name and its [`Properties`]. Its
//! types must match those of the `extern`. It must not panic, and must not keep a `&str`, a view or a `Value` after it
//! returns.

mod backtrace;
mod bytes;
mod c;
mod children;
mod collections;
mod console;
mod control;
mod convert;
mod descriptors;
mod events;
mod files;
mod fixed_width;
mod float;
mod float_text;
pub mod foreign;
mod int;
mod measure;
mod properties;
mod random;
mod regex;
pub(crate) mod slow_paths;
mod sockets;
mod streams;
mod string;
mod system;
mod tasks;
mod time;
mod tools;
mod unicode;
mod vector;

use std::any::TypeId;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;

pub use convert::Class;
use convert::Convert;
use properties::Activity;
pub use properties::{Allocation, Properties};

pub use measure::Sample;
use slow_paths::SlowPath;
// The parts of a program's state that primitives keep.
pub(crate) use {descriptors::Descriptors, measure::Measurement, random::Generator, regex::Patterns};
pub(crate) use {string::StringBuffer, system::Surroundings, time::Zones};

/// A C function with its signature.
#[derive(Debug)]
pub struct Primitive {
    pub name: &'static str,
    pub address: usize,
    pub parameters: &'static [Class],
    pub result: Class,
    pub properties: Properties,
    /// The type of its Rust function.
    function: TypeId,
}

pub fn find(name: &str) -> Option<&'static Primitive> {
    place(name).map(|place| &all()[place])
}

fn all() -> &'static [Primitive] {
    static ALL: LazyLock<Vec<Primitive>> = LazyLock::new(|| groups().into_iter().flatten().collect());
    &ALL
}

fn place(name: &str) -> Option<usize> {
    static PLACES: LazyLock<FxHashMap<&str, usize>> =
        LazyLock::new(|| all().iter().enumerate().map(|(place, primitive)| (primitive.name, place)).collect());
    PLACES.get(name).copied()
}

/// The addresses of the slow paths, and then of the primitives.
pub(crate) fn slow_functions() -> &'static [usize] {
    static ADDRESSES: LazyLock<Vec<usize>> = LazyLock::new(|| {
        SlowPath::ALL
            .into_iter()
            .map(SlowPath::address)
            .chain(all().iter().map(|primitive| primitive.address))
            .collect()
    });
    &ADDRESSES
}

/// The place of a slow path or a primitive in the array at [`crate::abi::SLOW_FUNCTIONS`].
pub fn slow_number(name: &str) -> usize {
    let slow_path = SlowPath::ALL.iter().position(|path| path.name() == name);
    slow_path.or_else(|| Some(SlowPath::ALL.len() + place(name)?)).expect("the runtime has a function of this name")
}

fn groups() -> Vec<Vec<Primitive>> {
    vec![
        backtrace::primitives(),
        bytes::primitives(),
        c::primitives(),
        children::primitives(),
        collections::primitives(),
        console::primitives(),
        control::primitives(),
        descriptors::primitives(),
        events::primitives(),
        files::primitives(),
        fixed_width::primitives(),
        float::primitives(),
        float_text::primitives(),
        int::primitives(),
        random::primitives(),
        regex::primitives(),
        sockets::primitives(),
        streams::primitives(),
        string::primitives(),
        system::primitives(),
        tasks::primitives(),
        time::primitives(),
        tools::primitives(),
        unicode::primitives(),
        vector::primitives(),
    ]
}

/// Runs the Rust function of a primitive. A debug build checks what it did to the heap against what it declares.
#[inline(always)]
fn checked<R>(function: TypeId, call: impl FnOnce() -> R) -> R {
    static BY_FUNCTION: LazyLock<FxHashMap<TypeId, &Primitive>> =
        LazyLock::new(|| all().iter().map(|primitive| (primitive.function, primitive)).collect());
    if !cfg!(debug_assertions) {
        return call();
    }
    let (result, activity) = Activity::of(call);
    if activity != Activity::default() {
        let Primitive { name, properties, .. } = BY_FUNCTION[&function];
        assert!(properties.allow(activity), "{name} declares {properties:?}, but did {activity:?}");
    }
    result
}

/// A function, or a closure that captures nothing.
fn primitive<Signature>(name: &'static str, properties: Properties, function: impl Function<Signature>) -> Primitive {
    function.describe(name, properties)
}

trait Function<Signature> {
    fn describe(self, name: &'static str, properties: Properties) -> Primitive;
}

macro_rules! function_of {
    ($($argument:ident: $type:ident),*) => {
        impl<F: Fn($($type),*) -> R + 'static, R: Convert, $($type: Convert),*> Function<fn($($type),*) -> R> for F {
            fn describe(self, name: &'static str, properties: Properties) -> Primitive {
                /// The caller passes arguments of the types that the `extern` declares.
                #[inline(never)]
                unsafe extern "C" fn entry<F: Fn($($type),*) -> R + 'static, R: Convert, $($type: Convert),*>(
                    $($argument: $type::Passed),*
                ) -> R::Passed {
                    const { assert!(size_of::<F>() == 0, "a primitive captures nothing") };
                    // SAFETY: `F` has no data, and `describe` was given a value of it.
                    let function: F = unsafe { std::mem::zeroed() };
                    // SAFETY: the caller's promise, and no primitive collects.
                    checked(TypeId::of::<F>(), || function($(unsafe { $type::receive($argument) }),*).send())
                }
                /// The same, for a primitive that a worker for tasks must not call.
                unsafe extern "C" fn guarded<F: Fn($($type),*) -> R + 'static, R: Convert, $($type: Convert),*>(
                    $($argument: $type::Passed),*
                ) -> R::Passed {
                    crate::tasks::leave_to_parent();
                    // SAFETY: the caller's promise.
                    unsafe { entry::<F, R, $($type),*>($($argument),*) }
                }
                let entries = [entry::<F, R, $($type),*> as *const (), guarded::<F, R, $($type),*> as *const ()];
                let address = entries[usize::from(properties.is_external)] as usize;
                let parameters: &[Class] = const { &[$($type::CLASS),*] };
                Primitive { name, address, parameters, result: R::CLASS, properties, function: TypeId::of::<F>() }
            }
        }
    };
}

function_of!();
function_of!(a: A);
function_of!(a: A, b: B);
function_of!(a: A, b: B, c: C);
function_of!(a: A, b: B, c: C, d: D);
function_of!(a: A, b: B, c: C, d: D, e: E);

#[test]
fn no_two_primitives_have_one_name() {
    all().iter().enumerate().for_each(|(index, each)| assert_eq!(place(each.name), Some(index), "{}", each.name));
}
