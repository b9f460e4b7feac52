//! What each primitive declares about itself, so that the compiler need not know it by name.

use crate::control::handlers::LARGEST_NODE;

/// How much a call may put on the heap. No primitive collects, so a poll must follow in time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Allocation {
    Nothing,
    /// A few words, or one node of the handler stack: an amount that does not grow with the program's data.
    Small,
    Any,
}

impl Allocation {
    pub(super) fn most_bytes(self) -> usize {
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
    is_cold: false,
    asks_for_collection: false,
};
/// Like [`PURE`], but each call gives an object of its own, such as a vector that is then filled in.
pub(super) const FRESH: Properties = Properties { is_pure: false, ..PURE };
pub(super) const READS: Properties = Properties { reads: true, ..FRESH };
pub(super) const WRITES: Properties = Properties { writes: true, ..READS };
/// For one that calls the operating system, and promises nothing.
pub(super) const SYSTEM: Properties = WRITES.allocating().failing();

impl Properties {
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
