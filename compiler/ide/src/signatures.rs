//! The parameters of the call that is being written.

use std::ops::Range;

use tancho_core::types::{FunctionType, Parameter, TypePrinter};
use tancho_infer::Module;
use tancho_infer::module::tokens;
use tancho_syntax::OpenCall;

use crate::hints::result_annotation;
use crate::{Description, Ide};

pub struct Signature {
    /// `name(x : int, ..) : effect result`.
    pub label: String,
    /// The bytes of each parameter in the label, which is ASCII.
    pub parameters: Vec<Range<usize>>,
    /// The parameter that the position is an argument for.
    pub active: Option<usize>,
    pub documentation: String,
}

fn signature(Description { name, ty, documentation, .. }: Description, call: &OpenCall) -> Option<Signature> {
    let (ty, mut printer) = (ty?, TypePrinter::default());
    let FunctionType { parameters: all, .. } = ty.as_forall().1.as_function()?;
    let (mut label, mut parameters) = (format!("{name}("), Vec::new());
    printer.scheme(&ty);
    for parameter in all {
        label += if parameters.is_empty() { "" } else { ", " };
        let start = label.len();
        label.extend(parameter.name.map(|own| format!("{own} : ")));
        label += &printer.print(&parameter.ty);
        parameters.push(start..label.len());
    }
    label += &format!(") {}", result_annotation(&ty)?);
    let has_label = |each: &Parameter| each.name.map(|own| own.stem) == call.label.map(|own| own.stem);
    let active = if call.label.is_some() {
        all.iter().position(has_label)
    } else {
        Some(call.given).filter(|given| *given < all.len())
    };
    Some(Signature { label, parameters, active, documentation })
}

impl Ide<'_> {
    /// The signatures of the callee around `offset`. If inference has not chosen one, those with enough parameters come first.
    pub fn signatures(&self, module: Module, offset: u32) -> Vec<Signature> {
        let Some(call) = tokens(self.db, module).open_call(offset) else { return Vec::new() };
        let Some((name, _)) = tokens(self.db, module).name_at(call.callee.start) else { return Vec::new() };
        let of = |meanings: Vec<Description>| {
            meanings.into_iter().filter_map(|meaning| signature(meaning, &call)).collect::<Vec<Signature>>()
        };
        let mut found = self.describe(module, call.callee.start).map(|(_, meanings)| of(meanings)).unwrap_or_default();
        if found.is_empty() {
            found = of(self.look_up(module, name));
        }
        found.sort_by_key(|signature| signature.active.is_none());
        found
    }
}
