//! Values that outlive the program that made them, for the later entries of a REPL.

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::state::Global;
use crate::value::Value;
use crate::{heap, process};

/// Each cell is a root of the collector.
static CELLS: Global<FxHashMap<String, *mut Value>> = Global::new(FxHashMap::with_hasher(FxBuildHasher));

pub fn has(key: &str) -> bool {
    CELLS.with(|cells| cells.contains_key(key))
}

pub(crate) fn write(key: &str, value: Value) {
    let cell = CELLS.with(|cells| *cells.entry(key.to_owned()).or_insert_with(heap::new_global));
    // SAFETY: the cell of a global is never freed.
    unsafe { cell.write(value) }
}

pub(crate) fn read(key: &str) -> Value {
    let cell = CELLS.with(|cells| cells.get(key).copied());
    // SAFETY: the cell of a global is never freed, and the collector keeps its value current.
    cell.map_or_else(|| process::internal_error("a value of an earlier entry is gone"), |cell| unsafe { cell.read() })
}
