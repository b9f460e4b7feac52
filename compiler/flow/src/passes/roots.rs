//! Keeps values where the collector can find them.
//!
//! The collector moves objects, and sees no registers. So a value that lives across a call is saved in a slot of the frame,
//! the call lists that slot as a root, and the value is restored from it under a new name:
//!
//! ```text
//! v1 = call(@f)                save s0(v0)
//! v2 = call(@g)         =>     v1 = call(@f) roots(s0)
//! return(v0)                   v2 = call(@g) roots(s0)
//!                              v3 = restore s0
//!                              return(v3)
//! ```
//!
//! A value is saved only before the first call that it lives across, and restored only where it is used. Cranelift's own
//! support for stack maps would save it at its definition, even if the only call is on a cold path. A heap check seldom
//! collects, so it leaves values in their registers, and only renames them (see [`Op::Reserve`]).
//!
//! Where paths meet that have a value under different names, the block gets a parameter for it.

use crate::analysis::Liveness;
use crate::{Atom, BlockId, Function, Instruction, Op, Reg, Rep, Slot};

/// Where a value is: in a register, in its slot, or in both.
#[derive(Clone, Copy)]
struct Place {
    reg: Option<Reg>,
    is_saved: bool,
}

/// A way into a block, with the place of each value that is live there.
struct Edge {
    from: BlockId,
    places: Vec<Place>,
}

/// Its tables are indexed by the original registers.
struct Rooting<'a> {
    function: &'a mut Function,
    /// Only a value that lives across some safepoint has one.
    slots: Vec<Option<Slot>>,
    places: Vec<Place>,
    /// For each block, the values with a slot that are live at its start, and those for which it got a parameter.
    live_in: Vec<Vec<Reg>>,
    added: Vec<Vec<Reg>>,
    edges: Vec<Vec<Edge>>,
}

pub(super) fn run(function: &mut Function) {
    if function.steps().any(|step| step.op.is_safepoint() || matches!(step.op, Op::Keep)) {
        let liveness = Liveness::new(function, |reg| function.rep(reg) == Rep::Value);
        let safepoints: Vec<Vec<Reg>> =
            function.blocks.iter().flat_map(|block| liveness.across_safepoints(block)).collect();
        let (slots, mut live_in) = (assign_slots(&safepoints, function.reps.len()), liveness.live_in);
        live_in.iter_mut().for_each(|live| live.retain(|reg| slots[reg.index()].is_some()));
        let places = (0..slots.len() as u32).map(|index| Place { reg: Some(Reg(index)), is_saved: false }).collect();
        let (added, edges) = (vec![Vec::new(); live_in.len()], live_in.iter().map(|_| Vec::new()).collect());
        Rooting { function, slots, places, live_in, added, edges }.all_blocks(safepoints);
        // A loop without a safepoint needs none of the parameters that it was given.
        super::redundant_parameters::run(function);
    }
}

/// Two values may share a slot if no safepoint has both. Those that live across the most get the lowest slots.
fn assign_slots(safepoints: &[Vec<Reg>], registers: usize) -> Vec<Option<Slot>> {
    let mut crossings: Vec<(Reg, usize)> = Vec::new();
    for (safepoint, live) in safepoints.iter().enumerate() {
        crossings.extend(live.iter().map(|reg| (*reg, safepoint)));
    }
    crossings.sort_unstable();
    let mut values: Vec<&[(Reg, usize)]> = crossings.chunk_by(|a, b| a.0 == b.0).collect();
    values.sort_by_key(|own| std::cmp::Reverse(own.len()));
    // For each safepoint, one more than the highest slot in use.
    let (mut heights, mut slots) = (vec![0; safepoints.len()], vec![None; registers]);
    for own in values {
        let slot = own.iter().map(|(_, safepoint)| heights[*safepoint]).max().unwrap_or(0);
        own.iter().for_each(|(_, safepoint)| heights[*safepoint] = slot + 1);
        slots[own[0].0.index()] = Some(Slot(slot));
    }
    slots
}

impl Rooting<'_> {
    /// `safepoints` has what is live across each, in the order of the code.
    fn all_blocks(&mut self, safepoints: Vec<Vec<Reg>>) {
        let (is_header, mut safepoints) = (self.function.loop_headers(), safepoints.into_iter());
        for (block, is_header) in is_header.into_iter().enumerate() {
            self.enter(block, is_header);
            for mut instruction in std::mem::take(&mut self.function.blocks[block].instructions) {
                // It has done its work, by making its operand live.
                if let Op::Keep = instruction.op {
                    continue;
                }
                self.restore_operands(block, &mut instruction);
                match instruction.op {
                    Op::Reserve(_) => self.rename_across(&mut instruction, safepoints.next().unwrap_or_default()),
                    op if op.is_safepoint() => {
                        self.save_across(block, &mut instruction, safepoints.next().unwrap_or_default())
                    }
                    _ => {}
                }
                self.function.blocks[block].instructions.push(instruction);
            }
            self.leave(block);
        }
    }

    fn slot(&self, value: Reg) -> Slot {
        self.slots[value.index()].expect("the value lives across a safepoint")
    }

    /// The register of a value that is at `place`, which is restored at the end of `block` if need be.
    fn register(&mut self, block: BlockId, value: Reg, place: Place) -> Reg {
        place.reg.unwrap_or_else(|| {
            let (reg, slot) = (self.function.new_reg(Rep::Value), self.slot(value));
            self.function.blocks[block].instructions.push(Instruction::defining(reg, Op::Restore(slot), []));
            reg
        })
    }

    fn restore_operands(&mut self, block: BlockId, step: &mut Instruction) {
        for operand in &mut step.operands {
            if let Atom::Reg(value) = *operand {
                let reg = self.register(block, value, self.places[value.index()]);
                (self.places[value.index()].reg, *operand) = (Some(reg), reg.into());
            }
        }
    }

    fn save_across(&mut self, block: BlockId, call: &mut Instruction, live: Vec<Reg>) {
        call.roots = live.iter().map(|value| self.slot(*value)).collect();
        for (value, slot) in live.into_iter().zip(&call.roots) {
            let saved = Place { reg: None, is_saved: true };
            if let Place { reg: Some(reg), is_saved: false } = std::mem::replace(&mut self.places[value.index()], saved)
            {
                self.function.blocks[block].instructions.push(Instruction::new(Op::Save(*slot), [reg.into()]));
            }
        }
    }

    fn rename_across(&mut self, check: &mut Instruction, mut live: Vec<Reg>) {
        live.sort_by_key(|value| self.places[value.index()].reg.is_none());
        check.roots = live.iter().map(|value| self.slot(*value)).collect();
        for value in live {
            if let Some(reg) = &mut self.places[value.index()].reg {
                check.operands.push((*reg).into());
                *reg = self.function.new_reg(Rep::Value);
                check.results.push(*reg);
            }
        }
    }

    /// Finds the place of each live value from the edges into a block. Of a loop, only the edges from outside are known.
    fn enter(&mut self, block: BlockId, is_header: bool) {
        let edges = std::mem::take(&mut self.edges[block]);
        let is_cold: Vec<bool> = edges.iter().map(|edge| self.function.blocks[edge.from].is_cold).collect();
        let has_hot_edge = is_cold.contains(&false);
        for index in 0..self.live_in[block].len() {
            let (value, first) = (self.live_in[block][index], edges[0].places[index].reg);
            let incoming = || edges.iter().map(|edge| edge.places[index]);
            let is_saved = incoming().all(|place| place.is_saved);
            // If only cold edges lack the register, it is they that pay to restore it.
            let lacks_register =
                incoming().zip(&is_cold).any(|(place, is_cold)| place.reg.is_none() && !(*is_cold && has_hot_edge));
            let reg = if is_saved && lacks_register {
                None
            } else if !is_header && first.is_some() && incoming().all(|place| place.reg == first) {
                first
            } else {
                edges.iter().for_each(|edge| self.pass(edge.from, value, edge.places[index]));
                let parameter = self.function.new_reg(Rep::Value);
                self.function.blocks[block].parameters.push(parameter);
                self.added[block].push(value);
                Some(parameter)
            };
            self.places[value.index()] = Place { reg, is_saved };
        }
    }

    /// Adds a value to the arguments of a block's jump.
    fn pass(&mut self, from: BlockId, value: Reg, place: Place) {
        let reg = self.register(from, value, place);
        self.function.blocks[from].exit.operands.push(reg.into());
    }

    fn leave(&mut self, block: BlockId) {
        let mut exit = std::mem::take(&mut self.function.blocks[block].exit);
        self.restore_operands(block, &mut exit);
        self.function.blocks[block].exit = exit;
        for next in self.function.blocks[block].successors.clone() {
            if next > block {
                let places = self.live_in[next].iter().map(|value| self.places[value.index()]).collect();
                self.edges[next].push(Edge { from: block, places });
            } else {
                self.added[next]
                    .clone()
                    .into_iter()
                    .for_each(|value| self.pass(block, value, self.places[value.index()]));
            }
        }
    }
}
