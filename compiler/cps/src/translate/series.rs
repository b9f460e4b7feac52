//! Translating programs that run one after another and share values, as the entries of a REPL do.

use rustc_hash::FxHashMap;
use tancho_core::types::TypeName;
use tancho_core::{Effect, Expr, Program};
use tancho_syntax::Symbol;

use super::Translator;
use crate::analysis::Analysis;
use tancho_flow as flow;

/// The numbers on which the code of all the programs must agree.
#[derive(Default)]
pub struct Series {
    /// Each with the number of its operations.
    effects: Vec<(TypeName, usize)>,
    open_tags: FxHashMap<(Symbol, Symbol), usize>,
}

impl Series {
    pub fn translate(&mut self, program: &Program) -> Result<flow::Program, String> {
        program.definitions.iter().for_each(|definition| definition.body.for_each(&mut |expr| self.number(expr)));
        let analysis = Analysis::among_others(program, &self.effects);
        let mut translator = Translator::new(program, &analysis, false);
        translator.open_tags = self.open_tags.clone();
        let translated = translator.run()?;
        self.open_tags = translator.open_tags;
        Ok(translated)
    }

    fn number(&mut self, expr: &Expr) {
        let declared = |effect: &Effect| (effect.name, effect.operations.len());
        let (name, operations) = match expr {
            Expr::Perform(perform) => declared(&perform.effect),
            Expr::Handle(handler) => declared(&handler.effect),
            // Its handlers and operations may all be in other programs.
            Expr::Mask(mask) if let Some(name) = mask.label.name().filter(|_| mask.label.is_handled_label()) => {
                (name, 0)
            }
            _ => return,
        };
        match self.effects.iter_mut().find(|(known, _)| *known == name) {
            Some((_, count)) => *count = operations.max(*count),
            None => self.effects.push((name, operations)),
        }
    }
}
