//! Checking a definition again in other ways, when the usual way fails.
//!
//! Inference commits to an overload before it has seen the whole definition, and no one order of doing so suits every
//! program. Nor does one release of the library. The first attempt that works decides what the definition means.

use std::sync::Arc;

use tancho_syntax::{Name, Span};

use super::Checker;
use super::derive::Mode;
use crate::module::{Module, Syntax, inferring_aliases};
use crate::releases::Release;
use crate::{Db, Failure, Outcome};

/// A way to make the choices that inference cannot take back.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Strategy {
    Usual,
    /// A function that is annotated only in part may call itself at other types.
    PolymorphicRecursion,
    /// Overloading looks first at the expected result, and at function literals before it prefers a near definition.
    ResultFirst,
    /// A `some` in an alias means `forall`.
    PolymorphicAliases,
    /// An overloaded name waits for the types around it: see [`super::deferred`].
    Deferring,
}

/// In the order in which they are tried: first without [derived functions](super::derive), and then with them.
const WAYS: [(Release, Strategy); 8] = [
    (Release::Koka31, Strategy::Usual),
    (Release::Koka31, Strategy::PolymorphicRecursion),
    (Release::Koka31, Strategy::ResultFirst),
    (Release::Koka31, Strategy::PolymorphicAliases),
    (Release::Koka32, Strategy::Usual),
    (Release::Koka32, Strategy::PolymorphicRecursion),
    (Release::Koka32, Strategy::ResultFirst),
    (Release::Koka32, Strategy::Deferring),
];

/// The place of the first error, and the number of errors.
fn progress(failure: &Failure) -> Option<(u32, usize)> {
    let Failure::Errors(faults) = failure else { return None };
    Some((faults.iter().map(|each| each.diagnostic.span.start).min()?, faults.len()))
}

/// Whether `other` has a later first error than `best` or fewer errors, and is worse in neither way.
fn gets_further(other: &Failure, best: &Failure) -> bool {
    let Some((other, best)) = progress(other).zip(progress(best)) else { return false };
    other != best && other.0 >= best.0 && other.1 <= best.1
}

/// Whether an error is at one of these uses: at its name, or at its whole call.
fn is_at_any(failure: &Failure, uses: &[Span]) -> bool {
    let Failure::Errors(faults) = failure else { return false };
    let mut places = faults.iter().map(|each| each.diagnostic.span);
    places.any(|place| uses.iter().any(|used| used.covers(place) || place.covers(*used)))
}

/// The first attempt that works. If none does, the one that got furthest.
pub(super) fn attempts<'db, T>(
    db: &'db Db,
    module: Module,
    name: Name,
    syntax: &Arc<Syntax>,
    check: impl Fn(&mut Checker<'db>) -> Outcome<T>,
) -> (Checker<'db>, Outcome<T>) {
    let attempt = |release: Release, strategy: Strategy, mode: Mode| {
        let mut checker = Checker { strategy, ..Checker::new(db, module, name, syntax.clone()) };
        if release == Release::Koka32 {
            checker.read_as_koka32();
        }
        checker.deriving.mode = mode;
        let outcome = check(&mut checker);
        (checker, outcome)
    };
    let is_hopeless = |failure: &Failure| failure.clone().faults().iter().all(|fault| fault.is_unconditional);
    let mut best = attempt(Release::Koka31, Strategy::Usual, Mode::Off);
    let mut has_partial_annotation = best.0.has_partial_annotation;
    let (plain, mut has_derived) = (WAYS[1..].iter().map(|way| (*way, Mode::Off)), false);
    for ((release, strategy), mode) in plain.chain(WAYS.map(|way| (way, Mode::On))) {
        let Some(failure) = best.1.as_ref().err().filter(|failure| !is_hopeless(failure)) else { break };
        match strategy {
            Strategy::PolymorphicRecursion if !has_partial_annotation => continue,
            Strategy::PolymorphicAliases if inferring_aliases(db, module).is_empty() => continue,
            Strategy::Usual | Strategy::Deferring => {}
            _ if mode == Mode::On && !has_derived => continue,
            _ => {}
        }
        let other = attempt(release, strategy, mode);
        has_derived |= other.0.deriving.was_tried;
        has_partial_annotation |= other.0.has_partial_annotation;
        let is_comparable = other.0.name == best.0.name && matches!(strategy, Strategy::Usual | Strategy::Deferring);
        // "No `==` is defined" is never the real error where one can be derived, or refused with a reason.
        let is_first_to_derive = other.0.deriving.was_tried && !best.0.deriving.was_tried;
        let says_more =
            |own: &Failure| progress(own) == progress(failure) || is_at_any(failure, &other.0.deriving.uses);
        let is_better = |own: &Failure| gets_further(own, failure) || (is_first_to_derive && says_more(own));
        if other.1.as_ref().err().is_none_or(|own| is_comparable && is_better(own)) {
            best = other;
        }
    }
    best
}
