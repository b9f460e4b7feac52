//! Turning an image into the form that a stand-alone executable carries.

use cranelift_codegen::binemit::Reloc;
use rustc_hash::FxHashMap;
use tancho_runtime::abi::Encoding;
use tancho_runtime::standalone::{Relocation, SavedImage, SourceTable, Target};

use crate::image::{self, Image, Symbol};

impl Image {
    pub fn save(self) -> Result<SavedImage<'static>, String> {
        let (mut imports, mut numbers) = (Vec::new(), FxHashMap::default());
        let mut saved = |image::Relocation { offset, kind, target, addend }| {
            let target = match target {
                Symbol::Code => Target::Code,
                Symbol::Data => Target::Data,
                import => Target::Import(*numbers.entry(import).or_insert_with(|| {
                    imports.push(import.name());
                    imports.len() - 1
                })),
            };
            Ok(Relocation { offset, encoding: encoding(kind)?, target, addend })
        };
        let code_relocations = self.code_relocations.into_iter().map(&mut saved).collect::<Result<_, String>>()?;
        let data_relocations = self.data_relocations.into_iter().map(&mut saved).collect::<Result<_, String>>()?;
        Ok(SavedImage {
            sources: SourceTable::new(&self.sites, self.sites.offsets()),
            code: self.code.into(),
            data: self.data.iter().flat_map(|word| word.to_le_bytes()).collect(),
            cells: self.cells,
            imports,
            code_relocations,
            data_relocations,
            stack_maps: self.stack_maps,
            start: self.start,
        })
    }
}

fn encoding(kind: Reloc) -> Result<Encoding, String> {
    match kind {
        Reloc::Abs8 => Ok(Encoding::Absolute),
        Reloc::X86PCRel4 | Reloc::X86CallPCRel4 => Ok(Encoding::Relative),
        Reloc::Arm64Call => Ok(Encoding::ArmBranch),
        Reloc::Aarch64AdrPrelPgHi21 => Ok(Encoding::ArmPage),
        Reloc::Aarch64AddAbsLo12Nc => Ok(Encoding::ArmPageOffset),
        other => Err(format!("a relocation of the kind {other} cannot be saved")),
    }
}
