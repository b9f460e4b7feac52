//! Compiling all functions, on every core, and laying them out as an image.

use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::ExternalName;
use cranelift_codegen::isa::TargetIsa;
use cranelift_codegen::{CompiledCode, Context, FinalizedMachReloc, FinalizedRelocTarget};
use cranelift_frontend::FunctionBuilderContext;
use tancho_common::SourcePosition;
use tancho_flow::parallel::share_out;
use tancho_flow::{Function, FunctionId, Instruction, Program};
use tancho_runtime::abi::{StackMap, slow_number};
use tancho_runtime::value::WORD;

use crate::data::{Data, Word};
use crate::image::{FunctionCode, Image, Relocation, Symbol};
use crate::lower::{Lowered, Target, Unit, lower};
use crate::platform::{self, FUNCTION_ALIGNMENT, Processor};

const BLOCKS_PER_THREAD: usize = 40;

#[derive(Clone, Copy)]
pub struct Options {
    pub optimize: bool,
    pub verify: bool,
    /// Collect at every check of the heap.
    pub stress: bool,
    pub processor: Processor,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Listing {
    Clif,
    Assembly,
}

pub fn generate(program: &Program, options: Options) -> Result<Image, String> {
    let (isa, data) = (platform::back_end(options.processor, options.optimize, options.verify)?, Data::new(program));
    let compiled = compile_all(Unit { program, data: &data, always_collects: options.stress }, &*isa)?;
    let (mut image, mut starts) = (Image::default(), vec![None; program.functions.len()]);
    for each in &compiled {
        let start = image.code.len().next_multiple_of(FUNCTION_ALIGNMENT);
        image.code.resize(start, 0);
        image.code.extend(&each.bytes);
        image.functions.push(FunctionCode {
            id: each.function.id,
            name: each.function.name.clone(),
            range: start..image.code.len(),
        });
        starts[each.function.id.0] = Some(start);
    }
    if image.code.len() > platform::CODE_SPACE {
        return Err(format!("the program has more than {} MiB of machine code", platform::CODE_SPACE >> 20));
    }
    let start_of = |id: FunctionId| starts[id.0].expect("code refers only to functions that are there");
    for each in compiled {
        let start = start_of(each.function.id);
        image.code_relocations.extend(each.relocations.into_iter().map(|(relocation, target)| {
            let (target, offset) = match target {
                Target::Function(id) => (Symbol::Code, start_of(id)),
                Target::Symbol(symbol) => (symbol, 0),
            };
            let FinalizedMachReloc { kind, addend, .. } = relocation;
            Relocation { offset: start + relocation.offset as usize, kind, target, addend: addend + offset as i64 }
        }));
        image.sites.add_function(start as u32, &each.function.role);
        if program.is_profiled {
            image.positions.add_function(start as u32, each.function);
        }
        // The prologue goes with the first instruction.
        for (index, (offset, position)) in each.positions.into_iter().enumerate() {
            image.positions.add(start as u32 + if index == 0 { 0 } else { offset }, position);
        }
        for (map, step) in each.safepoints {
            let return_offset = start as u32 + map.return_offset;
            image.sites.add_call(return_offset, &step.position);
            image.stack_maps.push(StackMap { return_offset, ..map });
        }
    }
    image.start = start_of(program.start);
    data.finish(
        program,
        |id| starts[id.0].map_or(Word::Bits(0), |start| Word::Address(Symbol::Code, start)),
        &mut image,
    );
    Ok(image)
}

/// The text of each function, as Cranelift gets it or leaves it.
pub fn list(program: &Program, options: Options, listing: Listing) -> Result<String, String> {
    let (isa, data) = (platform::back_end(options.processor, options.optimize, options.verify)?, Data::new(program));
    let mut worker = Worker::new(Unit { program, data: &data, always_collects: options.stress }, &*isa);
    let texts = program.functions.iter().flatten().map(|function| {
        let lowered = worker.lower(function);
        let mut text = worker.context.func.to_string();
        if listing == Listing::Assembly {
            worker.context.set_disasm(true);
            worker.compile(function, &lowered)?;
            text = worker.context.compiled_code().and_then(|code| code.vcode.clone()).unwrap_or_default();
        }
        let targets = lowered.targets.iter().enumerate().map(|(index, target)| match target {
            Target::Function(id) => format!(
                ";   userextname{index} is {}\n",
                program.functions[id.0].as_ref().map_or("", |each| &each.name)
            ),
            Target::Symbol(symbol) => format!(";   userextname{index} is {symbol:?}\n"),
        });
        let slow_calls = lowered
            .slow_calls
            .iter()
            .map(|name| format!(";   the slow function at +{} is {name}\n", slow_number(name) * WORD));
        Ok(format!("; {}\n{}{text}\n", function.name, targets.chain(slow_calls).collect::<String>()))
    });
    texts.collect()
}

/// One function, with offsets from its own start.
struct Compiled<'a> {
    function: &'a Function,
    bytes: Vec<u8>,
    relocations: Vec<(FinalizedMachReloc, Target)>,
    safepoints: Vec<(StackMap, &'a Instruction)>,
    /// For a profile, where the code of each position starts.
    positions: Vec<(u32, &'a SourcePosition)>,
}

/// In the order of the functions' ids, so that the image does not depend on the threads.
fn compile_all<'a>(unit: Unit<'a>, isa: &'a dyn TargetIsa) -> Result<Vec<Compiled<'a>>, String> {
    let shares = share_out(unit.program.functions.iter().flatten().collect(), BLOCKS_PER_THREAD, |functions| {
        let mut worker = Worker::new(unit, isa);
        let compiled = functions.map(|function| {
            let lowered = worker.lower(function);
            worker.compile(function, &lowered)
        });
        compiled.collect::<Vec<Result<Compiled, String>>>()
    });
    let mut compiled = shares.into_iter().flatten().collect::<Result<Vec<Compiled>, String>>()?;
    compiled.sort_by_key(|each| each.function.id.0);
    Ok(compiled)
}

/// What one thread reuses from function to function.
struct Worker<'a> {
    unit: Unit<'a>,
    isa: &'a dyn TargetIsa,
    context: Context,
    scratch: FunctionBuilderContext,
}

impl<'a> Worker<'a> {
    fn new(unit: Unit<'a>, isa: &'a dyn TargetIsa) -> Self {
        Worker { unit, isa, context: Context::new(), scratch: FunctionBuilderContext::new() }
    }

    fn lower(&mut self, function: &'a Function) -> Lowered<'a> {
        self.context.clear();
        lower(self.unit, function, &mut self.context.func, &mut self.scratch, self.isa.frontend_config())
    }

    /// Compiles what was lowered last.
    fn compile(&mut self, function: &'a Function, lowered: &Lowered<'a>) -> Result<Compiled<'a>, String> {
        let code = self.context.compile(self.isa, &mut ControlPlane::default());
        let code = code.map_err(|error| format!("{}: {:?}", function.name, error.inner))?;
        let relocations = code.buffer.relocs().iter().map(|relocation| match relocation.target {
            FinalizedRelocTarget::ExternalName(ExternalName::User(name)) => {
                Ok((relocation.clone(), lowered.targets[name.as_u32() as usize]))
            }
            FinalizedRelocTarget::ExternalName(ExternalName::LibCall(call)) => {
                Ok((relocation.clone(), Target::Symbol(Symbol::MathLibrary(call))))
            }
            ref other => Err(format!("{}: Cranelift refers to {other:?}", function.name)),
        });
        let relocations = relocations.collect::<Result<_, String>>()?;
        let safepoints = safepoints(code, lowered).ok_or("Cranelift gave no layout of the frame")?;
        let ranges = code.buffer.get_srclocs_sorted().iter();
        let positions =
            ranges.filter_map(|range| Some((range.start, *lowered.positions.get(range.loc.bits() as usize)?)));
        Ok(Compiled {
            function,
            bytes: code.buffer.data().to_vec(),
            relocations,
            safepoints,
            positions: positions.collect(),
        })
    }
}

/// Finds each safepoint in the machine code by the number that it has as its source location.
fn safepoints<'a>(code: &CompiledCode, lowered: &Lowered<'a>) -> Option<Vec<(StackMap, &'a Instruction)>> {
    let (layout, ranges) = (code.buffer.frame_layout()?, code.buffer.get_srclocs_sorted());
    let first_slot = layout.frame_to_fp_offset - layout.stackslots[lowered.slots].offset;
    let maps = code.buffer.call_sites().filter_map(|call| {
        let range = ranges.get(ranges.partition_point(|range| range.end < call.ret_addr))?;
        let step = lowered.safepoints.get(range.loc.bits() as usize).filter(|_| range.start < call.ret_addr)?;
        let slots = step.roots.iter().map(|slot| first_slot - slot.0 * WORD as u32).collect();
        Some((StackMap { return_offset: call.ret_addr, slots }, *step))
    });
    Some(maps.collect())
}
