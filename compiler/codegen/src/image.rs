//! A compiled program that does not depend on where it is loaded.

use std::ops::Range;

use cranelift_codegen::binemit::Reloc;
use cranelift_codegen::ir::LibCall;
use tancho_flow::FunctionId;
use tancho_runtime::abi::StackMap;

use crate::positions::Positions;
use crate::sites::Sites;

#[derive(Default)]
pub struct Image {
    pub(crate) code: Vec<u8>,
    /// The constant objects, and then the cells of the top-level values.
    pub(crate) data: Vec<u64>,
    pub(crate) cells: usize,
    /// The places in the code, and those in the data, where the loader must put an address.
    pub(crate) code_relocations: Vec<Relocation>,
    pub(crate) data_relocations: Vec<Relocation>,
    pub(crate) stack_maps: Vec<StackMap>,
    pub(crate) sites: Sites,
    /// It is empty unless the program is profiled.
    pub positions: Positions,
    pub functions: Vec<FunctionCode>,
    /// The offset of the first function to run.
    pub(crate) start: usize,
}

pub struct FunctionCode {
    pub id: FunctionId,
    pub name: String,
    /// Its bytes in the image's code.
    pub range: Range<usize>,
}

pub(crate) struct Relocation {
    /// In bytes.
    pub offset: usize,
    pub kind: Reloc,
    pub target: Symbol,
    pub addend: i64,
}

/// Something whose address only the loader knows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Symbol {
    /// The start of the image's code, and that of its data.
    Code,
    Data,
    /// A primitive or an assembly routine, by its name.
    Runtime(&'static str),
    /// A function of the program's C, by its key.
    C(&'static str),
    /// A function that Cranelift calls where the processor lacks an instruction, such as `floor`.
    MathLibrary(LibCall),
}

impl Symbol {
    /// For one outside the image, the name by which [`tancho_runtime::abi::symbol`] finds it.
    pub fn name(self) -> String {
        match self {
            Symbol::Code | Symbol::Data => unreachable!("the image's own parts have no names"),
            Symbol::Runtime(name) => name.to_owned(),
            Symbol::C(key) => format!("c:{key}"),
            Symbol::MathLibrary(call) => cranelift_module::default_libcall_names()(call),
        }
    }
}
