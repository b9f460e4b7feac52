//! Values that the runtime keeps by name: for the later entries of a REPL, and for C.

use rustc_hash::FxHashMap;

use super::{Heap, Root};
use crate::current::Part;
use crate::io::exit::internal_error;
use crate::value::Value;

#[derive(Default)]
pub(crate) struct Kept(FxHashMap<String, Root>);

pub fn has(key: &str) -> bool {
    Kept::if_present(|kept| kept.0.contains_key(key)).unwrap_or(false)
}

pub(crate) fn write(key: &str, value: Value) {
    Kept::with(|kept| kept.0.entry(key.to_owned()).or_insert_with(|| Heap::with(Heap::new_root)).set(value));
}

pub(crate) fn read(key: &str) -> Value {
    let root = Kept::with(|kept| kept.0.get(key).copied());
    root.unwrap_or_else(|| internal_error("a value of an earlier entry is gone")).get()
}
