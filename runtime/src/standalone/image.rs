//! Machine code that was saved, and loading it. `cranelift-jit` cannot do that here, since it needs the whole back end.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::SourceTable;
use crate::abi::{self, Encoding, LoadedCode, Room, StackMap};
use crate::io::Packed;
use crate::io::exit::{fail, granted, internal_error};

/// Its large parts are bytes, which an executable uses where they lie in its file.
#[derive(Serialize, Deserialize)]
pub struct SavedImage<'file> {
    #[serde(borrow, with = "serde_bytes")]
    pub code: Cow<'file, [u8]>,
    /// The constant objects, and then so many cells of top-level values.
    #[serde(borrow, with = "serde_bytes")]
    pub data: Cow<'file, [u8]>,
    pub cells: usize,
    /// Names for [`abi::symbol`].
    pub imports: Vec<String>,
    #[serde(borrow)]
    pub code_relocations: Packed<'file, Relocation>,
    #[serde(borrow)]
    pub data_relocations: Packed<'file, Relocation>,
    pub stack_maps: Vec<StackMap>,
    #[serde(borrow)]
    pub sources: SourceTable<'file>,
    /// The offset of the first function to run.
    pub start: usize,
}

/// A place that must get the address of the target, plus the addend.
#[derive(Serialize, Deserialize)]
pub struct Relocation {
    pub offset: usize,
    pub encoding: Encoding,
    pub target: Target,
    pub addend: i64,
}

#[derive(Serialize, Deserialize)]
pub enum Target {
    Code,
    Data,
    Import(usize),
}

impl SavedImage<'static> {
    /// Gives the address of the first function.
    ///
    /// # Safety
    /// The code generator made the image for this runtime.
    pub(super) unsafe fn load(self) -> usize {
        let find = |name: &String| abi::symbol(name).unwrap_or_else(|| internal_error(&format!("`{name}` is missing")));
        let imports: Vec<usize> = self.imports.iter().map(find).collect();
        let room = granted(Room::new(self.code.len(), self.data.len()));
        room.populate();
        let (code, data) = (room.code.start, room.data.start);
        for (start, bytes, relocations) in
            [(code, &self.code, &self.code_relocations), (data, &self.data, &self.data_relocations)]
        {
            // SAFETY: the room is new, writable and large enough.
            let memory = unsafe { std::slice::from_raw_parts_mut(start as *mut u8, bytes.len()) };
            memory.copy_from_slice(bytes);
            for Relocation { offset, encoding, target, addend } in relocations.iter() {
                let base = match target {
                    Target::Code => code,
                    Target::Data => data,
                    Target::Import(index) => imports[index],
                };
                encoding.write(&mut memory[offset..], base.wrapping_add(addend as usize));
            }
        }
        room.seal().unwrap_or_else(|error| fail(&format!("error: the system lets no loaded code run: {error}")));
        let loaded =
            LoadedCode::new(code..code + self.code.len(), data..data + self.data.len(), self.cells, self.stack_maps);
        // SAFETY: the room is never freed, and the caller vouches for the rest.
        unsafe { abi::register(loaded, Box::new(self.sources)) };
        code + self.start
    }
}
