//! Compiling all functions, on every core, and putting them in executable memory.

use std::sync::atomic::{AtomicUsize, Ordering};

use cranelift_codegen::Context;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::{Signature, types};
use cranelift_codegen::isa::TargetIsa;
use cranelift_frontend::FunctionBuilderContext;
use cranelift_jit::{ArenaMemoryProvider, JITBuilder, JITModule};
use cranelift_module::{FuncId, Module, ModuleReloc};
use tancho_cps::flow::{Function, FunctionId, Program};
use tancho_runtime::abi::{self, LoadedCode, StackMap};
use tancho_runtime::platform::budget::Part;
use tancho_runtime::process;

use crate::constants::Statics;
use crate::function::lower;
use crate::platform::{self, CODE_SPACE, FUNCTION_ALIGNMENT, LARGEST_PAGE};

/// Cranelift's own recursion is shallow, but large functions need more than a thread's default.
const WORKER_STACK: usize = 64 << 20;
/// Below this many blocks in all, starting a thread costs more than it saves.
const BLOCKS_PER_WORKER: usize = 40;

#[derive(Clone, Copy)]
pub struct Options {
    pub optimize: bool,
    pub verify: bool,
    /// Collect at every check of the heap.
    pub stress: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Listing {
    Clif,
    Assembly,
}

pub struct Executable {
    start: usize,
    pub code_bytes: usize,
}

impl Executable {
    /// Returns if the program ends well.
    pub fn run(self, settings: &process::Settings) {
        // SAFETY: `compile` made this code, registered its stack maps, and never frees it.
        unsafe { process::run(self.start, settings) }
    }
}

struct Compiled {
    id: usize,
    bytes: Vec<u8>,
    relocations: Vec<ModuleReloc>,
    /// For the return address of each call, how far below the frame pointer each value lies.
    maps: Vec<(u32, Box<[u32]>)>,
}

struct Worker<'a> {
    program: &'a Program,
    statics: &'a Statics,
    isa: &'a dyn TargetIsa,
    context: Context,
    scratch: FunctionBuilderContext,
}

impl<'a> Worker<'a> {
    fn new(program: &'a Program, statics: &'a Statics, isa: &'a dyn TargetIsa) -> Self {
        Worker { program, statics, isa, context: Context::new(), scratch: FunctionBuilderContext::new() }
    }

    fn lower(&mut self, function: &Function) {
        self.context.clear();
        lower(
            self.program,
            function,
            self.statics,
            &mut self.context.func,
            &mut self.scratch,
            self.isa.frontend_config(),
        );
    }

    fn compile(&mut self, id: usize, function: &Function) -> Result<Compiled, String> {
        self.context
            .compile(self.isa, &mut ControlPlane::default())
            .map_err(|error| format!("{}: {:?}", function.name, error.inner))?;
        let buffer = &self.context.compiled_code().ok_or("Cranelift gave no code")?.buffer;
        let relocations = buffer
            .relocs()
            .iter()
            .map(|each| ModuleReloc::from_mach_reloc(each, &self.context.func, FuncId::from_u32(id as u32)));
        let maps = buffer.user_stack_maps().iter().map(|(offset, span, map)| {
            let values = map.entries().filter(|(ty, _)| *ty == types::I64);
            (*offset, values.map(|(_, place)| platform::below_frame_pointer(*span, place)).collect())
        });
        Ok(Compiled { id, bytes: buffer.data().to_vec(), relocations: relocations.collect(), maps: maps.collect() })
    }
}

fn compile_all(program: &Program, statics: &Statics, isa: &dyn TargetIsa) -> Result<Vec<Compiled>, String> {
    let functions = program.functions.iter().enumerate().filter_map(|(id, function)| Some((id, function.as_ref()?)));
    let mut functions: Vec<(usize, &Function)> = functions.collect();
    functions.sort_by_key(|(_, function)| std::cmp::Reverse(function.blocks.len()));
    let next = AtomicUsize::new(0);
    let work = || {
        let mut worker = Worker::new(program, statics, isa);
        let jobs = std::iter::from_fn(|| functions.get(next.fetch_add(1, Ordering::Relaxed)));
        let compiled = jobs.map(|(id, function)| {
            worker.lower(function);
            worker.compile(*id, function)
        });
        compiled.collect::<Result<Vec<Compiled>, String>>()
    };
    let wanted = functions.iter().map(|(_, function)| function.blocks.len()).sum::<usize>() / BLOCKS_PER_WORKER;
    let workers = if wanted < 2 { 1 } else { std::thread::available_parallelism().map_or(1, usize::from).min(wanted) };
    let workers = workers.min(1 + Part::WorkerStacks.addresses() / WORKER_STACK);
    std::thread::scope(|scope| {
        let helpers = (1..workers)
            .filter_map(|_| std::thread::Builder::new().stack_size(WORKER_STACK).spawn_scoped(scope, work).ok());
        let helpers: Vec<_> = helpers.collect();
        let mut compiled = work()?;
        for helper in helpers {
            compiled.extend(helper.join().map_err(|_| "a compiler thread failed")??);
        }
        compiled.sort_by_key(|each| each.id);
        Ok(compiled)
    })
}

/// The addresses to reserve. Whenever a function does not fit, the arena grows by that function's size in whole pages.
fn code_space(compiled: &[Compiled]) -> usize {
    let sizes = compiled.iter().map(|each| each.bytes.len().next_multiple_of(FUNCTION_ALIGNMENT));
    (sizes.clone().sum::<usize>() + sizes.max().unwrap_or(0) + 2 * LARGEST_PAGE).min(CODE_SPACE)
}

pub fn compile(program: &Program, options: Options) -> Result<Executable, String> {
    let (isa, statics) = (platform::host(options.optimize, options.verify)?, Statics::new(program, options.stress));
    let compiled = compile_all(program, &statics, &*isa)?;
    let mut builder = JITBuilder::with_isa(isa, cranelift_module::default_libcall_names());
    builder.memory_provider(Box::new(
        ArenaMemoryProvider::new_with_size(code_space(&compiled)).map_err(|error| error.to_string())?,
    ));
    // Dropping the module would free the code.
    let module = Box::leak(Box::new(JITModule::new(builder)));
    let mut install = || {
        for _ in &program.functions {
            module.declare_anonymous_function(&Signature::new(platform::KOKA_CALL))?;
        }
        for each in &compiled {
            module.define_function_bytes(
                FuncId::from_u32(each.id as u32),
                FUNCTION_ALIGNMENT as u64,
                &each.bytes,
                &each.relocations,
            )?;
        }
        module.finalize_definitions().map_err(Box::new)
    };
    install().map_err(|error| error.to_string())?;
    let address = |id: FunctionId| {
        program.functions[id.0]
            .as_ref()
            .map_or(0, |_| module.get_finalized_function(FuncId::from_u32(id.0 as u32)) as usize)
    };
    statics.fill(program, address);
    write_profiler_map(program, &compiled, address);
    let code_bytes = compiled.iter().map(|each| each.bytes.len()).sum();
    let starts = || compiled.iter().map(|each| (address(FunctionId(each.id)), each.bytes.len()));
    let code = starts().map(|(start, _)| start).min().unwrap_or(0)
        ..starts().map(|(start, size)| start + size).max().unwrap_or(0);
    let mut stack_maps = Vec::new();
    for each in compiled {
        let start = (address(FunctionId(each.id)) - code.start) as u32;
        stack_maps
            .extend(each.maps.into_iter().map(|(offset, slots)| StackMap { return_offset: start + offset, slots }));
    }
    // SAFETY: the code and its data are never freed, and the maps are Cranelift's for this code.
    unsafe {
        abi::register(LoadedCode { code, stack_maps, constants: statics.object_range, cells: statics.cell_range })
    };
    Ok(Executable { start: address(program.start), code_bytes })
}

/// The bytes of code of each function.
pub fn sizes(program: &Program, options: Options) -> Result<Vec<(FunctionId, usize)>, String> {
    let compiled = compile_all(
        program,
        &Statics::new(program, options.stress),
        &*platform::host(options.optimize, options.verify)?,
    )?;
    Ok(compiled.iter().map(|each| (FunctionId(each.id), each.bytes.len())).collect())
}

/// Under `perf record`, which sets this variable, names the generated functions.
fn write_profiler_map(program: &Program, compiled: &[Compiled], address: impl Fn(FunctionId) -> usize) {
    if std::env::var_os("PERF_BUILDID_DIR").is_some() {
        let name = |id: usize| program.functions[id].as_ref().map_or("", |function| &function.name);
        let lines = compiled
            .iter()
            .map(|each| format!("{:x} {:x} {}\n", address(FunctionId(each.id)), each.bytes.len(), name(each.id)));
        // Without the map a profile is only less readable.
        let _ = std::fs::write(format!("/tmp/perf-{}.map", std::process::id()), lines.collect::<String>());
    }
}

pub fn list(program: &Program, options: Options, listing: Listing) -> Result<String, String> {
    let (isa, statics) = (platform::host(options.optimize, options.verify)?, Statics::new(program, options.stress));
    let mut worker = Worker::new(program, &statics, &*isa);
    let functions = program.functions.iter().enumerate().filter_map(|(id, function)| Some((id, function.as_ref()?)));
    let texts = functions.map(|(id, function)| {
        worker.lower(function);
        let mut text = worker.context.func.to_string();
        if listing == Listing::Assembly {
            worker.context.set_disasm(true);
            worker.compile(id, function)?;
            text = worker.context.compiled_code().and_then(|code| code.vcode.clone()).unwrap_or_default();
        }
        Ok(format!("; u0:{id} is {}\n{text}\n", function.name))
    });
    texts.collect()
}
