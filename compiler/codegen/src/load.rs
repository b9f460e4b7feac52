//! Putting an image in memory, and making it known to the runtime.

use std::io;
use std::ops::Range;

use cranelift_codegen::binemit::Reloc;
use cranelift_codegen::ir::Signature;
use cranelift_jit::{BranchProtection, JITBuilder, JITMemoryKind, JITMemoryProvider, JITModule};
use cranelift_module::{DataDescription, Linkage, Module, ModuleError, ModuleReloc, ModuleRelocTarget, ModuleResult};
use rustc_hash::FxHashMap;
use tancho_runtime::abi::{self, LoadedCode, Room};
use tancho_runtime::process;
use tancho_runtime::value::WORD;

use crate::image::{Image, Symbol};
use crate::platform::{self, FUNCTION_ALIGNMENT, Processor};

/// The room that `cranelift-jit` adds for each direct call on Arm, in case it cannot reach its target.
const VENEER: usize = 24;

/// Gives a module the room for its one function and its one object of data.
struct Provider(Room);

impl JITMemoryProvider for Provider {
    fn allocate(&mut self, size: usize, _: u64, kind: JITMemoryKind) -> io::Result<*mut u8> {
        let range = if let JITMemoryKind::Executable = kind { &self.0.code } else { &self.0.data };
        if size <= range.len() { Ok(range.start as *mut u8) } else { Err(io::ErrorKind::OutOfMemory.into()) }
    }

    unsafe fn free_memory(&mut self) {}

    fn finalize(&mut self, _: BranchProtection) -> ModuleResult<()> {
        self.0.seal().map_err(|err| ModuleError::Allocation { err })
    }
}

pub struct Executable {
    start: usize,
    pub code: Range<usize>,
}

impl Executable {
    /// Returns if the program ends well.
    pub fn run(self, settings: &process::Settings) {
        // SAFETY: `load` made this code, registered its stack maps, and never frees it.
        unsafe { process::run(self.start, settings) }
    }
}

impl Image {
    /// Any C that the program calls must have been loaded.
    pub fn load(self) -> Result<Executable, String> {
        let (code, data) = self.place(self.module()?).map_err(|error| error.to_string())?;
        // SAFETY: `place` made writable room for so many aligned words, and nothing else refers to it yet.
        let words = unsafe { std::slice::from_raw_parts_mut(data as *mut u64, self.data.len()) };
        words.copy_from_slice(&self.data);
        for relocation in &self.data_relocations {
            let base = if relocation.target == Symbol::Code { code } else { data };
            words[relocation.offset / WORD] = base as u64 + relocation.addend as u64;
        }
        self.write_profiler_map(code);
        let loaded = LoadedCode::new(
            code..code + self.code.len(),
            data..data + self.data.len() * WORD,
            self.cells,
            self.stack_maps,
        );
        // SAFETY: the code and its data are never freed, and the maps are those of this code.
        unsafe { abi::register(loaded, Box::new(self.sites)) };
        Ok(Executable { start: code + self.start, code: code..code + self.code.len() })
    }

    /// A module that knows the address of each import.
    fn module(&self) -> Result<JITModule, String> {
        let isa = platform::back_end(Processor::Any, false, false)?;
        let mut builder = JITBuilder::with_isa(isa, cranelift_module::default_libcall_names());
        builder.symbol_lookup_fn(Box::new(|name| abi::symbol(name).map(|address| address as *const u8)));
        let veneers = self.code_relocations.iter().filter(|each| each.kind == Reloc::Arm64Call).count() * VENEER;
        let room = Room::new(self.code.len() + veneers, self.data.len().max(1) * WORD);
        builder.memory_provider(Box::new(Provider(room.unwrap_or_else(|_| process::out_of_memory()))));
        Ok(JITModule::new(builder))
    }

    /// Installs the code, and makes room for the data. Gives the addresses of both.
    fn place(&self, mut module: JITModule) -> Result<(usize, usize), Box<ModuleError>> {
        let signature = Signature::new(platform::KOKA_CALL);
        let (code, data) =
            (module.declare_anonymous_function(&signature)?, module.declare_anonymous_data(true, false)?);
        let mut names: FxHashMap<Symbol, ModuleRelocTarget> = FxHashMap::default();
        let mut relocations = Vec::with_capacity(self.code_relocations.len());
        for relocation in &self.code_relocations {
            let name = match (relocation.target, names.get(&relocation.target)) {
                (_, Some(known)) => known.clone(),
                (Symbol::Code, _) => code.into(),
                (Symbol::Data, _) => data.into(),
                (import, _) => module.declare_function(&import.name(), Linkage::Import, &signature)?.into(),
            };
            names.insert(relocation.target, name.clone());
            relocations.push(ModuleReloc {
                offset: relocation.offset as u32,
                kind: relocation.kind,
                name,
                addend: relocation.addend,
            });
        }
        let mut room = DataDescription::new();
        room.define_zeroinit(self.data.len().max(1) * WORD);
        room.set_align(WORD as u64);
        module.define_function_bytes(code, FUNCTION_ALIGNMENT as u64, &self.code, &relocations)?;
        module.define_data(data, &room)?;
        module.finalize_definitions()?;
        Ok((module.get_finalized_function(code) as usize, module.get_finalized_data(data).0 as usize))
    }

    /// Under `perf record`, which sets this variable, names the generated functions.
    fn write_profiler_map(&self, code: usize) {
        if std::env::var_os("PERF_BUILDID_DIR").is_some() {
            let lines = self
                .functions
                .iter()
                .map(|each| format!("{:x} {:x} {}\n", code + each.range.start, each.range.len(), each.name));
            // Without the map a profile is only less readable.
            let _ = std::fs::write(format!("/tmp/perf-{}.map", std::process::id()), lines.collect::<String>());
        }
    }
}
