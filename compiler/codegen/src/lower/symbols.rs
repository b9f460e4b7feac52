//! References to what lies outside a function. Each becomes a relocation.

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{
    ExtFuncData, ExternalName, FuncRef, GlobalValueData, InstBuilder, SigRef, Signature, UserExternalName, Value,
};
use tancho_flow::FunctionId;

use super::Lowering;
use super::calls::own_signature;
use crate::data::Word;
use crate::image::Symbol;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Target {
    /// Its place in the image is known only once all functions are compiled.
    Function(FunctionId),
    Symbol(Symbol),
}

impl Lowering<'_, '_> {
    fn external_name(&mut self, target: Target) -> ExternalName {
        let index = *self.names.entry(target).or_insert_with(|| {
            self.lowered.targets.push(target);
            self.lowered.targets.len() - 1
        });
        ExternalName::User(self.builder.func.declare_imported_user_function(UserExternalName::new(0, index as u32)))
    }

    pub(super) fn signature(&mut self, signature: Signature) -> SigRef {
        *self
            .signatures
            .entry(signature)
            .or_insert_with_key(|signature| self.builder.import_signature(signature.clone()))
    }

    /// Only the image's own code is near enough for a relative address.
    pub(super) fn import(&mut self, target: Target, signature: Signature) -> FuncRef {
        let (name, signature) = (self.external_name(target), self.signature(signature));
        let colocated = matches!(target, Target::Function(_));
        let import = || self.builder.import_function(ExtFuncData { name, signature, colocated, patchable: false });
        *self.imports.entry((target, signature)).or_insert_with(import)
    }

    /// `None` if it is absent.
    pub(super) fn known_function(&mut self, id: FunctionId) -> Option<FuncRef> {
        Some(self.import(Target::Function(id), own_signature(self.unit.program.functions[id.0].as_ref()?)))
    }

    /// A word that the loader may have to fill in.
    pub(super) fn late_word(&mut self, word: Word) -> Value {
        match word {
            Word::Bits(bits) => self.word(bits),
            Word::Address(symbol, offset) => {
                let (name, offset) = (self.external_name(Target::Symbol(symbol)), (offset as i64).into());
                let global = GlobalValueData::Symbol { name, offset, colocated: symbol == Symbol::Data, tls: false };
                let global = self.builder.create_global_value(global);
                self.builder.ins().symbol_value(I64, global)
            }
        }
    }
}
