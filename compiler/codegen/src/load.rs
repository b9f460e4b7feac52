//! Putting an image in memory, and making it known to the runtime.

use cranelift_codegen::binemit::Reloc;
use cranelift_codegen::ir::Signature;
use cranelift_jit::{ArenaMemoryProvider, JITBuilder, JITModule};
use cranelift_module::{DataDescription, Linkage, Module, ModuleError, ModuleReloc, ModuleRelocTarget};
use rustc_hash::FxHashMap;
use tancho_runtime::abi::{self, LoadedCode};
use tancho_runtime::value::WORD;
use tancho_runtime::{libraries, process};

use crate::image::{Image, Symbol};
use crate::platform::{self, FUNCTION_ALIGNMENT, LARGEST_PAGE};

/// The room that `cranelift-jit` adds for each direct call on Arm, in case it cannot reach its target.
const VENEER: usize = 24;

pub struct Executable {
    start: usize,
    pub code_bytes: usize,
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
        let (cells, end) = (data + (self.data.len() - self.cells) * WORD, data + self.data.len() * WORD);
        let loaded = LoadedCode {
            code: code..code + self.code.len(),
            stack_maps: self.stack_maps,
            constants: data..cells,
            cells: cells..end,
        };
        // SAFETY: the code and its data are never freed, and the maps are those of this code.
        unsafe { abi::register(loaded, Box::new(self.sites)) };
        Ok(Executable { start: code + self.start, code_bytes: self.code.len() })
    }

    /// A module that knows the address of each import. The code reaches its data by relative addresses, so both go in
    /// one arena.
    fn module(&self) -> Result<JITModule, String> {
        if self.code.len() > platform::CODE_SPACE {
            return Err(format!("the program has more than {} MiB of machine code", platform::CODE_SPACE >> 20));
        }
        let mut builder =
            JITBuilder::with_isa(platform::host(false, false)?, cranelift_module::default_libcall_names());
        builder.symbol_lookup_fn(Box::new(|name| {
            let c_function = |key: &str| libraries::function(key).map(|function| function.address);
            name.strip_prefix("c:").map_or_else(|| abi::symbol(name), c_function).map(|address| address as *const u8)
        }));
        let veneers = self.code_relocations.iter().filter(|each| each.kind == Reloc::Arm64Call).count() * VENEER;
        let size = self.code.len() + veneers + self.data.len() * WORD + 3 * LARGEST_PAGE;
        builder.memory_provider(Box::new(ArenaMemoryProvider::new_with_size(size).map_err(|error| error.to_string())?));
        Ok(JITModule::new(builder))
    }

    /// Installs the code, and makes room for the data. Gives the addresses of both.
    fn place(&self, module: JITModule) -> Result<(usize, usize), Box<ModuleError>> {
        // Dropping the module would free the code.
        let (module, signature) = (Box::leak(Box::new(module)), Signature::new(platform::KOKA_CALL));
        let (code, data) =
            (module.declare_anonymous_function(&signature)?, module.declare_anonymous_data(true, false)?);
        let mut names: FxHashMap<Symbol, ModuleRelocTarget> = FxHashMap::default();
        let mut relocations = Vec::with_capacity(self.code_relocations.len());
        for relocation in &self.code_relocations {
            let mut import = |name: &str| module.declare_function(name, Linkage::Import, &signature).map_err(Box::new);
            let name = match relocation.target {
                target if let Some(known) = names.get(&target) => known.clone(),
                Symbol::Code => code.into(),
                Symbol::Data => data.into(),
                Symbol::Runtime(name) => import(name)?.into(),
                Symbol::C(key) => import(&format!("c:{key}"))?.into(),
                Symbol::MathLibrary(call) => ModuleRelocTarget::LibCall(call),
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
