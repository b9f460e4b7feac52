//! Objects and roots: heap checks, inline allocation, fields, and the write barrier. [`abi`] explains the tests on addresses.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{BlockArg, InstBuilder, MemFlagsData, Value};
use tancho_flow::{Atom, Instruction, Rep, Slot};
use tancho_runtime::abi::{self, SlowPath};
use tancho_runtime::value::{POINTER_TAG, SIZE_SHIFT, TAG_SHIFT, WORD, header};

use super::Lowering;

const HEADER: i32 = -(POINTER_TAG as i32);
const FIRST_FIELD: i32 = HEADER + WORD as i32;

impl<'a> Lowering<'a, '_> {
    pub(super) fn load(&mut self, address: Value, offset: i32) -> Value {
        self.builder.ins().load(I64, MemFlagsData::trusted(), address, offset)
    }

    pub(super) fn store(&mut self, value: Value, address: Value, offset: i32) {
        self.builder.ins().store(MemFlagsData::trusted(), value, address, offset);
    }

    /// The address of a field, in two parts.
    fn field(&mut self, object: Value, index: Atom) -> (Value, i32) {
        if let Atom::Word(word) = index
            && let Ok(offset) = i16::try_from(word)
        {
            return (object, FIRST_FIELD + i32::from(offset) * (WORD as i32 / 2));
        }
        let index = self.atom(index);
        let offset = self.builder.ins().ishl_imm_u(index, 2);
        (self.builder.ins().iadd(object, offset), FIRST_FIELD)
    }

    pub(super) fn load_field(&mut self, object: Atom, index: Atom) -> Value {
        let object = self.atom(object);
        let (address, offset) = self.field(object, index);
        self.load(address, offset)
    }

    /// Only a store of a young object into an old one needs the runtime. A number may look like a young object, and the
    /// runtime ignores it.
    pub(super) fn store_field(&mut self, object: Atom, index: Atom, stored: Atom) {
        let (object, value) = (self.atom(object), self.atom(stored));
        let (address, offset) = self.field(object, index);
        if matches!(stored, Atom::Reg(reg) if self.function.rep(reg) == Rep::Value) {
            let (is_old, is_noted, after) = (self.new_block(), self.cold_block(), self.new_block());
            let is_young = self.is_young(object);
            self.branch(is_young, [after, is_old]);
            self.builder.switch_to_block(is_old);
            let is_young = self.is_young(value);
            self.branch(is_young, [is_noted, after]);
            self.builder.switch_to_block(is_noted);
            let slot = self.builder.ins().iadd_imm_s(address, i64::from(offset));
            self.slow_call(SlowPath::NoteWrite.name(), &[slot, value]);
            self.builder.ins().jump(after, &[]);
            self.builder.switch_to_block(after);
        }
        self.store(value, address, offset);
    }

    fn is_young(&mut self, word: Value) -> Value {
        let pointer = self.builder.ins().get_pinned_reg(I64);
        let distance = self.builder.ins().bxor(word, pointer);
        self.builder.ins().icmp_imm_s(IntCC::UnsignedLessThan, distance, abi::REGION_SIZE as i64)
    }

    pub(super) fn tag(&mut self, object: Atom) -> Value {
        let object = self.atom(object);
        let tag =
            self.builder.ins().uload16(I64, MemFlagsData::new().with_notrap(), object, HEADER + TAG_SHIFT as i32 / 8);
        self.builder.ins().iadd(tag, tag)
    }

    pub(super) fn size(&mut self, object: Atom) -> Value {
        let object = self.atom(object);
        let header = self.load(object, HEADER);
        let size = self.builder.ins().ushr_imm_u(header, i64::from(SIZE_SHIFT));
        self.builder.ins().iadd(size, size)
    }

    pub(super) fn save(&mut self, value: Atom, slot: Slot) {
        let value = self.atom(value);
        self.builder.ins().stack_store(I64, value, self.lowered.slots, slot.0 as i32 * WORD as i32);
    }

    pub(super) fn restore(&mut self, slot: Slot) -> Value {
        self.builder.ins().stack_load(I64, I64, self.lowered.slots, slot.0 as i32 * WORD as i32)
    }

    /// The allocation pointer, less so many words.
    fn lowered_pointer(&mut self, words: usize) -> Value {
        let pointer = self.builder.ins().get_pinned_reg(I64);
        self.builder.ins().iadd_imm_s(pointer, -((words * WORD) as i64))
    }

    /// A heap check. Both of its paths pass on the values that are in registers, and then the start of the room, if any.
    pub(super) fn reserve(&mut self, words: usize, step: &'a Instruction) {
        let (start, collect, after) = (self.lowered_pointer(words), self.cold_block(), self.new_block());
        let tested_bit = if self.unit.always_collects { 0 } else { abi::NURSERY_BIT as i64 };
        let has_room = self.builder.ins().band_imm_u(start, tested_bit);
        let unmoved = self.atoms(&step.operands).into_iter().chain((words > 0).then_some(start));
        self.builder.ins().brif(
            has_room,
            after,
            &unmoved.map(BlockArg::Value).collect::<Vec<BlockArg>>(),
            collect,
            &[],
        );

        self.builder.switch_to_block(collect);
        step.operands.iter().zip(&step.roots).for_each(|(value, slot)| self.save(*value, *slot));
        let call = self.slow_call(SlowPath::Collect.name(), &[]);
        self.mark_safepoint(call, step);
        let mut moved: Vec<BlockArg> =
            step.roots[..step.operands.len()].iter().map(|slot| self.restore(*slot).into()).collect();
        moved.extend((words > 0).then(|| BlockArg::Value(self.lowered_pointer(words))));
        self.builder.ins().jump(after, &moved);

        let passed: Vec<Value> = moved.iter().map(|_| self.builder.append_block_param(after, I64)).collect();
        self.builder.switch_to_block(after);
        self.define(&step.results, &passed);
        if let Some(start) = passed.get(step.results.len()) {
            self.builder.ins().set_pinned_reg(*start);
            self.reserved = Some((*start, 0));
        }
    }

    pub(super) fn allocate(&mut self, tag: u16, fields: &[Atom]) -> Value {
        let (start, used) = self.reserved.expect("room is reserved before each allocation");
        self.reserved = Some((start, used + ((1 + fields.len()) * WORD) as i32));
        let (object, header) = (
            self.builder.ins().iadd_imm_s(start, i64::from(used - HEADER)),
            self.word(header(tag, fields.len()) as i64),
        );
        self.store(header, start, used);
        for (index, field) in fields.iter().enumerate() {
            let value = if *field == Atom::Itself { object } else { self.atom(*field) };
            self.store(value, start, used + ((1 + index) * WORD) as i32);
        }
        object
    }

    /// The address of the running program's state.
    pub(super) fn state(&mut self) -> Value {
        let pointer = self.builder.ins().get_pinned_reg(I64);
        self.builder.ins().band_imm_s(pointer, abi::STATE_MASK)
    }
}
