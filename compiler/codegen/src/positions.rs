//! The source position of every instruction of an image, for a profile.

use std::collections::BTreeMap;

use tancho_common::SourcePosition;
use tancho_flow::{Function, Role};

/// By offsets in the code.
#[derive(Default)]
pub struct Positions {
    /// Each holds up to the next.
    instructions: BTreeMap<u32, SourcePosition>,
    /// The name of each function, and what the heap frames or handlers stand for that have its address.
    functions: BTreeMap<u32, (String, Role)>,
}

impl Positions {
    pub(crate) fn add_function(&mut self, offset: u32, function: &Function) {
        self.functions.insert(offset, (function.name.clone(), function.role.clone()));
        self.instructions.insert(offset, SourcePosition::Unknown);
    }

    pub(crate) fn add(&mut self, offset: u32, position: &SourcePosition) {
        self.instructions.insert(offset, position.clone());
    }

    /// What a sample's address stands for, and the name of its function. Unless it is that of a heap frame or a handler, it lies
    /// past the start of its instruction.
    pub fn at(&self, offset: u32) -> Option<(&SourcePosition, &str)> {
        if let Some((name, Role::Frame(position) | Role::Handler(position))) = self.functions.get(&offset) {
            return Some((position, name));
        }
        Some((self.instructions.range(..offset).next_back()?.1, &self.functions.range(..offset).next_back()?.1.0))
    }
}
