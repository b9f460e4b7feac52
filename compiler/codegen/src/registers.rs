//! From registers to SSA values, and between SSA values and the frame.
//!
//! A value is stored before the first call that it lives across, and loaded again only where it is used. Blocks get
//! parameters only for the registers that reach them with different values.

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{self, BlockArg, Inst, InstBuilder, UserStackMapEntry, Value};
use tancho_cps::flow::{BlockId, Reg};
use tancho_runtime::abi::SlowPath;
use tancho_runtime::value::WORD;

use crate::function::{Lowering, machine_type};

/// Where the content of a register is. It is in at least one of the two places.
#[derive(Clone, Copy, Default)]
pub(crate) struct Place {
    value: Option<Value>,
    is_saved: bool,
}

/// A way into a block: the jump, unless it is the only one, and the place of each live register.
pub(crate) struct Edge {
    jump: Option<Inst>,
    places: Vec<Place>,
}

impl Lowering<'_> {
    fn offset(&self, reg: Reg) -> i32 {
        (self.slots.places[reg.0 as usize] as usize * WORD) as i32
    }

    pub fn set(&mut self, reg: Reg, value: Value) {
        self.places[reg.0 as usize] = Place { value: Some(value), is_saved: false };
    }

    pub fn get(&mut self, reg: Reg) -> Value {
        let offset = self.offset(reg);
        *self.places[reg.0 as usize]
            .value
            .get_or_insert_with(|| self.builder.ins().stack_load(I64, I64, self.frame, offset))
    }

    fn save(&mut self, reg: Reg) {
        if let Place { value: Some(value), is_saved: false } = self.places[reg.0 as usize] {
            let offset = self.offset(reg);
            self.builder.ins().stack_store(I64, value, self.frame, offset);
        }
    }

    fn next_safepoint(&mut self) -> Vec<Reg> {
        self.safepoints_passed += 1;
        std::mem::take(&mut self.slots.live[self.safepoints_passed - 1])
    }

    fn map(&mut self, call: Inst, live: &[Reg]) {
        // Cranelift makes no map for a call without entries. This one, of a type that no value has, marks a safepoint.
        self.builder
            .func
            .dfg
            .append_user_stack_map_entry(call, UserStackMapEntry { ty: I8, slot: self.frame, offset: 0 });
        for reg in live {
            let entry = UserStackMapEntry { ty: I64, slot: self.frame, offset: self.offset(*reg) as u32 };
            self.builder.func.dfg.append_user_stack_map_entry(call, entry);
        }
    }

    /// Emits a call during which the collector may run. Its arguments must already be values.
    pub fn safepoint(&mut self, call: impl FnOnce(&mut Self) -> Inst) -> Inst {
        let live = self.next_safepoint();
        for reg in &live {
            self.save(*reg);
            self.places[reg.0 as usize] = Place { value: None, is_saved: true };
        }
        let call = call(self);
        self.map(call, &live);
        call
    }

    /// Collects, on a cold path, if `is_needed`. `carried` is a value, and how to make it anew after a collection.
    pub fn collect_if(
        &mut self,
        is_needed: Value,
        carried: Option<(Value, impl FnOnce(&mut Self) -> Value)>,
    ) -> Option<Value> {
        let (current, renew) = carried.unzip();
        let live = self.next_safepoint();
        let held: Vec<(Reg, Value)> =
            live.iter().filter_map(|reg| Some((*reg, self.places[reg.0 as usize].value?))).collect();
        let (cold, after) = (self.cold_block(), self.new_block());
        let unchanged: Vec<BlockArg> =
            held.iter().map(|(_, value)| *value).chain(current).map(BlockArg::Value).collect();
        self.builder.ins().brif(is_needed, cold, &[], after, &unchanged);
        self.builder.switch_to_block(cold);
        live.iter().for_each(|reg| self.save(*reg));
        let (call, _) = self.slow_call(SlowPath::Collect.address(), &[]);
        self.map(call, &live);
        let mut moved: Vec<BlockArg> = Vec::new();
        for (reg, _) in &held {
            let offset = self.offset(*reg);
            moved.push(self.builder.ins().stack_load(I64, I64, self.frame, offset).into());
        }
        moved.extend(renew.map(|renew| BlockArg::Value(renew(self))));
        self.builder.ins().jump(after, &moved);
        for (reg, _) in held {
            self.places[reg.0 as usize].value = Some(self.builder.append_block_param(after, I64));
        }
        let result = current.map(|_| self.builder.append_block_param(after, I64));
        self.builder.switch_to_block(after);
        result
    }

    fn snapshot(&self, target: BlockId) -> Vec<Place> {
        self.live_in[target].iter().map(|reg| self.places[reg.0 as usize]).collect()
    }

    pub fn jump(&mut self, target: BlockId) {
        let Some(parameters) = self.loop_parameters[target].clone() else {
            let edge =
                Edge { places: self.snapshot(target), jump: Some(self.builder.ins().jump(self.blocks[target], &[])) };
            return self.edges[target].push(edge);
        };
        let arguments: Vec<BlockArg> = parameters.iter().map(|reg| self.get(*reg).into()).collect();
        self.builder.ins().jump(self.blocks[target], &arguments);
    }

    /// Ends the block with a branch. `emit` gets the machine block for each target.
    pub fn branch(&mut self, targets: &[BlockId], emit: impl FnOnce(&mut Self, &[ir::Block])) {
        let is_shared = |this: &Self, target: BlockId| this.entry_counts[target] > 1;
        let blocks: Vec<ir::Block> = targets
            .iter()
            .map(|target| match is_shared(self, *target) {
                true if self.function.blocks[*target].is_cold => self.cold_block(),
                true => self.new_block(),
                false => self.blocks[*target],
            })
            .collect();
        emit(self, &blocks);
        let places: Vec<Vec<Place>> = targets.iter().map(|target| self.snapshot(*target)).collect();
        for ((target, block), places) in targets.iter().zip(blocks).zip(places) {
            if is_shared(self, *target) {
                self.restore(*target, &places);
                self.builder.switch_to_block(block);
                self.jump(*target);
            } else {
                self.edges[*target].push(Edge { jump: None, places });
            }
        }
    }

    fn restore(&mut self, block: BlockId, places: &[Place]) {
        self.live_in[block].iter().zip(places).for_each(|(reg, place)| self.places[reg.0 as usize] = *place);
    }

    /// Starts a block, all of whose edges from earlier blocks are known.
    pub fn enter(&mut self, block: BlockId) {
        let edges = std::mem::take(&mut self.edges[block]);
        let is_loop = edges.len() < self.entry_counts[block];
        let mut parameters = Vec::new();
        for (index, reg) in self.live_in[block].clone().into_iter().enumerate() {
            let may_change = is_loop && self.is_reassigned[reg.0 as usize];
            let arriving = || edges.iter().map(|edge| edge.places[index]);
            let is_saved = !may_change && arriving().all(|place| place.is_saved);
            let first = edges[0].places[index].value;
            let may_move = is_loop && self.function.rep(reg) == tancho_cps::flow::Rep::Value;
            let value = if is_saved && arriving().any(|place| place.value.is_none()) {
                None
            } else if !may_change && !may_move && arriving().all(|place| place.value == first && first.is_some()) {
                first
            } else {
                edges.iter().for_each(|edge| self.pass(edge, index, reg));
                parameters.push(reg);
                Some(self.builder.func.dfg.append_block_param(self.blocks[block], machine_type(self.function.rep(reg))))
            };
            self.places[reg.0 as usize] = Place { value, is_saved };
        }
        self.loop_parameters[block] = is_loop.then_some(parameters);
        self.builder.switch_to_block(self.blocks[block]);
    }

    /// Adds a register to the arguments of a jump that is already there.
    fn pass(&mut self, edge: &Edge, index: usize, reg: Reg) {
        let (Some(jump), offset) = (edge.jump, self.offset(reg)) else {
            unreachable!("a block with parameters is reached by jumps")
        };
        let load = || FuncCursor::new(self.builder.func).at_inst(jump).ins().stack_load(I64, I64, self.frame, offset);
        let value = edge.places[index].value.unwrap_or_else(load);
        let dfg = &mut self.builder.func.dfg;
        dfg.insts[jump].branch_destination_mut(&mut dfg.jump_tables, &mut dfg.exception_tables)[0]
            .append_argument(value, &mut dfg.value_lists);
    }
}
