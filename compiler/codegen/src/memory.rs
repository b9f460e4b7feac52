//! Objects: inline allocation, fields, and the write barrier.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value};
use tancho_cps::flow::{Atom, Rep};
use tancho_runtime::abi::{self, SlowPath};
use tancho_runtime::value::{POINTER_TAG, SIZE_SHIFT, TAG_SHIFT, WORD, header};

use crate::function::Lowering;

const HEADER: i32 = -(POINTER_TAG as i32);
const FIRST_FIELD: i32 = HEADER + WORD as i32;

impl Lowering<'_> {
    pub fn load(&mut self, address: Value, offset: i32) -> Value {
        self.builder.ins().load(I64, MemFlagsData::trusted(), address, offset)
    }

    pub fn store(&mut self, value: Value, address: Value, offset: i32) {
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

    pub fn load_field(&mut self, object: Atom, index: Atom) -> Value {
        let object = self.atom(object);
        let (address, offset) = self.field(object, index);
        self.load(address, offset)
    }

    /// Only a store of an object into one outside the nursery needs the runtime.
    pub fn store_field(&mut self, object: Atom, index: Atom, stored: Atom) {
        let (object, value) = (self.atom(object), self.atom(stored));
        let (address, offset) = self.field(object, index);
        if matches!(stored, Atom::Reg(reg) if self.function.rep(reg) == Rep::Value) {
            let (is_object, is_old, after) = (self.new_block(), self.cold_block(), self.new_block());
            let tag = self.builder.ins().band_imm_u(value, POINTER_TAG as i64);
            self.builder.ins().brif(tag, is_object, &[], after, &[]);
            self.builder.switch_to_block(is_object);
            let pointer = self.builder.ins().get_pinned_reg(I64);
            let distance = self.builder.ins().bxor(object, pointer);
            let is_young = self.builder.ins().icmp_imm_s(IntCC::UnsignedLessThan, distance, abi::REGION_SIZE as i64);
            self.builder.ins().brif(is_young, after, &[], is_old, &[]);
            self.builder.switch_to_block(is_old);
            let slot = self.builder.ins().iadd_imm_s(address, i64::from(offset));
            self.slow_call(SlowPath::NoteWrite.address(), &[slot, value]);
            self.builder.ins().jump(after, &[]);
            self.builder.switch_to_block(after);
        }
        self.store(value, address, offset);
    }

    pub fn tag(&mut self, object: Atom) -> Value {
        let object = self.atom(object);
        let tag =
            self.builder.ins().uload16(I64, MemFlagsData::new().with_notrap(), object, HEADER + TAG_SHIFT as i32 / 8);
        self.builder.ins().iadd(tag, tag)
    }

    pub fn size(&mut self, object: Atom) -> Value {
        let object = self.atom(object);
        let header = self.load(object, HEADER);
        let size = self.builder.ins().ushr_imm_u(header, i64::from(SIZE_SHIFT));
        self.builder.ins().iadd(size, size)
    }

    pub fn reserve(&mut self, words: usize) {
        let lowered = |this: &mut Self| {
            let pointer = this.builder.ins().get_pinned_reg(I64);
            this.builder.ins().iadd_imm_s(pointer, -((words * WORD) as i64))
        };
        let start = lowered(self);
        let tested_bit = if self.statics.always_collects { 0 } else { abi::NURSERY_BIT as i64 };
        let room = self.builder.ins().band_imm_u(start, tested_bit);
        let is_full = self.builder.ins().icmp_imm_s(IntCC::Equal, room, 0);
        if words == 0 {
            self.collect_if(is_full, None::<(Value, fn(&mut Self) -> Value)>);
        } else if let Some(start) = self.collect_if(is_full, Some((start, lowered))) {
            self.builder.ins().set_pinned_reg(start);
            self.reserved = Some((start, 0));
        }
    }

    pub fn allocate(&mut self, tag: u16, fields: &[Atom]) -> Value {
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

    pub fn state(&mut self) -> Value {
        let pointer = self.builder.ins().get_pinned_reg(I64);
        self.builder.ins().band_imm_s(pointer, abi::STATE_MASK)
    }

    /// Lets Rust code allocate during `call`.
    pub fn sharing_heap(&mut self, call: impl FnOnce(&mut Self) -> Value) -> Value {
        let (state, pointer) = (self.state(), self.builder.ins().get_pinned_reg(I64));
        self.store(pointer, state, abi::ALLOCATION_POINTER as i32);
        let result = call(self);
        let state = self.state();
        let pointer = self.load(state, abi::ALLOCATION_POINTER as i32);
        self.builder.ins().set_pinned_reg(pointer);
        result
    }
}
