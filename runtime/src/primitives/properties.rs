//! What each primitive declares about itself, so that the compiler need not know it by name.

use crate::control::handlers::LARGEST_NODE;
use crate::current::{Part, shared};
use crate::heap::Heap;

/// How much a call may put on the heap. No primitive collects, so a poll must follow in time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Allocation {
    Nothing,
    /// A few words, or one node of the handler stack: an amount that does not grow with the program's data.
    Small,
    Any,
}

impl Allocation {
    fn most_bytes(self) -> usize {
        match self {
            Allocation::Nothing => 0,
            Allocation::Small => LARGEST_NODE,
            Allocation::Any => usize::MAX,
        }
    }
}

/// Upper bounds on what a call does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Properties {
    pub allocates: Allocation,
    /// It may end the program, for a reason other than a lack of memory.
    pub may_fail: bool,
    /// It looks at something that can change: a cell, a vector, the runtime's tables or the outside world.
    pub reads: bool,
    /// It changes such a thing, so a call must stay even if its result is unused.
    pub writes: bool,
    /// It neither reads, writes nor fails, and its result has no identity. So a call may be dropped, moved or shared.
    pub is_pure: bool,
    /// What it reads or writes lies outside the heap, as a file or a counter of the runtime does.
    pub is_external: bool,
    /// It is called only on paths that are seldom taken.
    pub is_cold: bool,
    /// It may ask for a collection that what comes next depends on, so a poll must follow at once.
    pub asks_for_collection: bool,
}

pub(super) const PURE: Properties = Properties {
    allocates: Allocation::Nothing,
    may_fail: false,
    reads: false,
    writes: false,
    is_pure: true,
    is_external: false,
    is_cold: false,
    asks_for_collection: false,
};
/// Like [`PURE`], but each call gives an object of its own, such as a vector that is then filled in.
pub(super) const FRESH: Properties = Properties { is_pure: false, ..PURE };
pub(super) const READS: Properties = Properties { reads: true, ..FRESH };
pub(super) const WRITES: Properties = Properties { writes: true, ..READS };
pub(super) const EXTERNAL: Properties = Properties { is_external: true, ..WRITES };
/// For one that calls the operating system, and promises nothing.
pub(super) const SYSTEM: Properties = EXTERNAL.allocating().failing();

/// What a call was seen to do to the heap.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Activity {
    allocated_bytes: usize,
    has_assigned: bool,
    has_moved_pointer: bool,
}

impl Activity {
    pub fn of<R>(call: impl FnOnce() -> R) -> (R, Activity) {
        let counts = || Heap::with(|heap| (heap.allocated_bytes(), heap.assignments, shared().pointer.get()));
        let (before, result, after) = (counts(), call(), counts());
        let allocated_bytes = after.0.wrapping_sub(before.0);
        (
            result,
            Activity { allocated_bytes, has_assigned: after.1 != before.1, has_moved_pointer: after.2 != before.2 },
        )
    }
}

impl Properties {
    pub(super) fn allow(self, activity: Activity) -> bool {
        activity.allocated_bytes <= self.allocates.most_bytes()
            && (self.writes || !activity.has_assigned)
            && (self.uses_allocation_pointer() || !activity.has_moved_pointer)
    }

    /// Whether generated code must store the allocation pointer before a plain call, and load it afterwards.
    pub fn uses_allocation_pointer(self) -> bool {
        self.allocates != Allocation::Nothing || self.asks_for_collection
    }

    pub(super) const fn allocating(self) -> Properties {
        Properties { allocates: Allocation::Any, ..self }
    }

    pub(super) const fn allocating_little(self) -> Properties {
        Properties { allocates: Allocation::Small, ..self }
    }

    pub(super) const fn failing(self) -> Properties {
        Properties { may_fail: true, is_pure: false, ..self }
    }

    pub(super) const fn cold(self) -> Properties {
        Properties { is_cold: true, ..self }
    }

    pub(super) const fn asking_for_collection(self) -> Properties {
        Properties { asks_for_collection: true, is_pure: false, ..self }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::heap::objects;
    use crate::heap::vector::Vector;
    use crate::state::State;
    use crate::value::Value;

    fn allows(properties: Properties, call: impl FnOnce()) -> bool {
        properties.allow(Activity::of(call).1)
    }

    #[test]
    fn a_call_that_does_more_than_it_declares_is_noticed() {
        State::get();
        let allocate = |length: usize| move || _ = objects::bytes(&[&vec![0; length]]);
        assert!(allows(PURE, || _ = objects::int64(1)));
        assert!(!allows(PURE, allocate(1)));
        assert!(allows(PURE.allocating_little(), allocate(1)));
        assert!(!allows(PURE.allocating_little(), allocate(LARGEST_NODE)));
        assert!(allows(PURE.allocating(), allocate(LARGEST_NODE)));

        let vector = Vector::from_slice(&[Value::UNIT]);
        assert!(!allows(READS, || vector.assign(0, Value::UNIT)));
        assert!(allows(WRITES, || vector.assign(0, Value::UNIT)));

        assert!(!allows(READS, || Heap::with(Heap::request_collection)));
    }
}
