//! Constructors, matches and top-level values.
//!
//! A constructor without fields is its index, as a small integer. One with fields is an object whose tag is its index.

use tancho_core::{Alternative, Case, Construct, Constructor, Expr, GlobalName, Operator, Position, Test, Var};

use super::builder::{Builder, Destination};
use super::support::Support;
use super::{Job, Mode};
use crate::analysis::Cell;
use tancho_flow::{Atom, BlockId, Instruction, Op, Rep};

#[derive(Clone, Copy)]
pub(super) enum TopLevel {
    Constant(Atom),
    /// Computed before `main` runs.
    Global(usize),
}

impl<'core> Builder<'_, 'core> {
    /// Evaluates the top-level values in order, and calls `main`.
    pub fn start(&mut self) -> String {
        let bottom = self.translator.bottom();
        self.set_stack(bottom);
        let program = self.translator.program;
        if program.hook_support.is_some() {
            let interrupt = self.code(Job::Support(Support::Interrupt));
            self.runtime("control/on-interrupt", &[interrupt]);
        }
        for definition in program.definitions.iter().filter(|definition| definition.body.as_lambda().is_none()) {
            self.origin = tancho_syntax::Symbol::new(&definition.global.name.to_string());
            let place = match self.value(&definition.body) {
                computed @ Atom::Reg(_) => {
                    let (index, boxed) = (self.translator.global_count, self.convert(computed, Rep::Value));
                    self.emit(Instruction::new(Op::StoreGlobal(index), [boxed]));
                    self.translator.global_count += 1;
                    TopLevel::Global(index)
                }
                constant => TopLevel::Constant(constant),
            };
            self.translator.values.insert(definition.global.name, place);
        }
        let main = self.analysis.global(program.main).expect("main is a function");
        let stack = self.analysis.functions[main].needs_stack.then_some(bottom);
        let callee = self.code(Job::Known(main, Mode::Direct, None));
        self.finish(Op::TailCall, [callee].into_iter().chain(stack), []);
        "start".to_owned()
    }

    pub fn top_level(&mut self, name: GlobalName) -> Atom {
        match self.translator.values[&name] {
            TopLevel::Constant(atom) => atom,
            TopLevel::Global(index) => self.define(Rep::Value, Op::LoadGlobal(index), []),
        }
    }

    pub fn tag(&mut self, constructor: &Constructor) -> u16 {
        let next = self.translator.open_tags.len();
        match constructor.position {
            Position::Closed { index, .. } => index as u16,
            Position::Open => {
                *self.translator.open_tags.entry((constructor.module, constructor.name)).or_insert(next) as u16
            }
        }
    }

    pub fn construct(&mut self, constructor: &Constructor, fields: Vec<Atom>) -> Atom {
        let tag = self.tag(constructor);
        if fields.is_empty() { Atom::small(tag.into()) } else { self.object(tag, fields) }
    }

    /// Makes a constructor in a cell that nothing else needs. It leaves alone the fields that stay, and the `hole`.
    pub fn overwrite(&mut self, cell: Cell, construct: &Construct, fields: Vec<Atom>, hole: Option<usize>) -> Atom {
        let object = self.snapshot(self.vars[cell.var]);
        self.translator.reused.push((self.origin, construct.constructor.name));
        for (index, (new, value)) in construct.fields.iter().zip(fields).enumerate() {
            let stays = |old: &Var| new.as_var() == Some(old) || self.matched.contains(&(old, value));
            if Some(index) != hole && !cell.fields.get(index).is_some_and(stays) {
                self.store(object, Atom::small(index), value);
            }
        }
        object
    }

    pub fn case(&mut self, case: &'core Case, destination: Destination) {
        let blocks: Vec<BlockId> = case.alternatives.iter().map(|_| self.new_block()).collect();
        let default = case.default.as_ref().map(|_| self.new_block());
        let arms: Vec<(&Alternative, BlockId)> = case.alternatives.iter().zip(blocks).collect();
        let block_of = |truth: bool| {
            arms.iter()
                .find(|(each, _)| each.test == Test::Constructor(Constructor::bool(truth)))
                .map(|(_, block)| *block)
        };
        let mut scrutinee = Atom::UNIT;
        if let (Some(yes), Some(no)) = (block_of(true).or(default), block_of(false).or(default))
            && yes != no
        {
            self.deliver(&case.scrutinee, Destination::Branch([yes, no]));
            // Several tests of a compound condition may lead to one block.
            self.indexed = self.indexed.filter(|_| matches!(case.scrutinee, Expr::Primitive(..)));
        } else {
            scrutinee = self.value(&case.scrutinee);
            self.dispatch(scrutinee, &arms, default);
        }
        for (alternative, block) in arms {
            self.current = block;
            self.unpack(scrutinee, 0, &alternative.fields);
            let depth = self.matched.len();
            if let (Some(var), Test::Constructor(constructor)) = (case.scrutinee.as_var(), &alternative.test)
                && constructor.fields.is_empty()
            {
                let word = self.construct(constructor, Vec::new());
                self.matched.push((var, word));
            }
            self.deliver(&alternative.body, destination);
            self.matched.truncate(depth);
        }
        if let Some((body, block)) = case.default.as_ref().zip(default) {
            self.current = block;
            self.deliver(body, destination);
        }
    }

    fn dispatch(&mut self, scrutinee: Atom, arms: &[(&Alternative, BlockId)], default: Option<BlockId>) {
        let (mut immediates, mut objects) = (Vec::new(), Vec::new());
        // How many constructors of each form the type has.
        let mut counts = (usize::MAX, 0);
        for (alternative, block) in arms {
            match &alternative.test {
                Test::Scalar(number) => immediates.push((*number, *block)),
                Test::Constructor(constructor) => {
                    counts = match constructor.position {
                        Position::Closed { without_fields, with_fields, .. } => (without_fields, with_fields),
                        Position::Open => (usize::MAX, usize::MAX),
                    };
                    let form = if constructor.fields.is_empty() { &mut immediates } else { &mut objects };
                    form.push((i64::from(self.tag(constructor)), *block));
                }
            }
        }
        if objects.is_empty() {
            return self.switch(scrutinee, immediates, default);
        }
        if counts.0 > 0 {
            let is_object = self.branch(Operator::WordIsImmediate, &[scrutinee]);
            let default = default.filter(|_| immediates.len() < counts.0);
            self.switch(scrutinee, immediates, default);
            self.current = is_object;
        }
        let (tag, default) =
            (self.define(Rep::Immediate, Op::Tag, [scrutinee]), default.filter(|_| objects.len() < counts.1));
        self.switch(tag, objects, default);
    }

    fn switch(&mut self, word: Atom, mut cases: Vec<(i64, BlockId)>, default: Option<BlockId>) {
        let Some(default) = default.or_else(|| cases.pop().map(|(_, block)| block)) else {
            return self.finish(Op::Unreachable, [], []);
        };
        let op = match cases.len() {
            0 => return self.jump_to(default),
            1 => Op::If(Operator::WordEqual),
            _ => Op::Switch,
        };
        let operands = [word].into_iter().chain(cases.iter().map(|(number, _)| Atom::Word(number << 1)));
        self.finish(op, operands, cases.iter().map(|(_, block)| *block).chain([default]));
    }
}
