//! The heap across the fork of a worker.
//!
//! The worker *freezes* what it inherits: those objects become read-only, and its collector takes them for constants. So
//! they keep the addresses that they have in the parent, until the parent's next major collection.

use std::io;

use super::{FIRST_MAJOR_AT, Heap};
use crate::current::shared;
use crate::platform::processes::{self, Child};

impl Heap {
    /// Whether all objects are old, as they are just after a collection.
    pub fn can_fork(&self) -> bool {
        self.young_objects().is_empty() && self.remembered.is_empty()
    }

    /// Gives nothing in the worker.
    ///
    /// # Safety
    /// As for [`processes::fork`], and [`Heap::can_fork`] holds.
    pub unsafe fn fork(&self) -> io::Result<Option<Child>> {
        self.nursery.set_wiped_on_fork(true);
        // SAFETY: the caller's promise.
        let child = unsafe { processes::fork() };
        self.nursery.set_wiped_on_fork(false);
        child
    }

    /// For a new worker. From now on, a store into an object that it has inherited faults.
    pub fn freeze(&mut self) -> io::Result<()> {
        let start = shared().frozen.get().map_or(self.old.start(), |(start, _)| start);
        self.old.freeze_to(self.old_top)?;
        // SAFETY: all objects lie before the region's new start.
        unsafe { self.old.release_after(0) };
        let end = self.old.start();
        shared().frozen.set(Some((start, end)));
        self.constants.push(start..end);
        (self.old_top, self.old_scanned, self.prefaulted) = (end, end, end);
        (self.next_major, self.last_live, self.is_accumulating) = (self.next_major.min(FIRST_MAJOR_AT), 0, false);
        Ok(())
    }
}
