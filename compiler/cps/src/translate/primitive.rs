//! The operators that need more than one instruction, and the representations of the others.

use std::sync::LazyLock;

use tancho_core::{Expr, Operator};
use tancho_runtime::heap::LARGE_OBJECT;
use tancho_runtime::heap::vector::{ARRAY, EXCLUSIVE, NUMBER};
use tancho_runtime::value::WORD;

use super::builder::Builder;
use crate::analysis::Update;
use crate::flow::{Atom, BlockId, Exit, Instruction, Rep};
use crate::heap_checks::MAKE_ROOM;

fn operand_rep(operator: Operator) -> Rep {
    match operator {
        Operator::Int64FromInt | Operator::Int64FromInt32 => Rep::Value,
        Operator::FloatFromBits => Rep::Int64,
        _ if operator.name().starts_with("int64/") => Rep::Int64,
        _ if operator.name().starts_with("float64/") => Rep::Float64,
        _ => Rep::Value,
    }
}

impl<'core> Builder<'_, 'core> {
    fn operands(&mut self, operator: Operator, atoms: Vec<Atom>) -> Vec<Atom> {
        atoms.into_iter().map(|atom| self.convert(atom, operand_rep(operator))).collect()
    }

    pub fn store(&mut self, object: Atom, index: Atom, value: Atom) {
        let value = self.convert(value, Rep::Value);
        self.emit(Instruction::Store([object, index, value]));
    }

    /// The array that a vector stands for. The runtime makes one for a vector that an update has outdated.
    fn array(&mut self, vector: Atom) -> Atom {
        let array = self.load(vector, ARRAY);
        self.choose(Operator::WordIsImmediate, &[array], |this| this.rare_runtime("vector/array", &[vector]), |_| array)
    }

    pub fn share_vector(&mut self, vector: Atom) {
        let operands = [self.load_word(vector, NUMBER), Atom::Word(EXCLUSIVE << 1)];
        let unmark = |this: &mut Self| {
            this.store(vector, Atom::small(NUMBER), Atom::small(0));
            Atom::UNIT
        };
        self.choose(Operator::WordEqual, &operands, unmark, |_| Atom::UNIT);
    }

    /// Gives what follows the update.
    pub fn update_vector(&mut self, Update { var, operands, rest }: Update<'core>) -> &'core Expr {
        static UNIT: LazyLock<Expr> = LazyLock::new(Expr::unit);
        let (vector, operands) = (self.read(var), self.values(operands));
        let marked = [self.load_word(vector, NUMBER), Atom::Word(EXCLUSIVE << 1)];
        let in_place = |this: &mut Self| {
            let array = this.load(vector, ARRAY);
            this.store(array, operands[0], operands[1]);
            Atom::UNIT
        };
        self.choose(Operator::WordEqual, &marked, in_place, |this| {
            let updated = this.rare_runtime("vector/updated-for-owner", &[vector, operands[0], operands[1]]);
            this.write(var, updated)
        });
        rest.unwrap_or(&UNIT)
    }

    /// Calls the runtime for the program. A long vector may fit only after a collection, which its primitive cannot start.
    pub fn primitive(&mut self, name: &str, arguments: &[Atom]) -> Atom {
        const LONG: usize = LARGE_OBJECT / WORD;
        if let ("vector/filled", &[length, _]) = (name, arguments)
            && !matches!(length, Atom::Word(word) if word >> 1 < LONG as i64)
        {
            let operands = [self.convert(length, Rep::Value), Atom::small(LONG)];
            self.choose(
                Operator::WordLess,
                &operands,
                |_| Atom::UNIT,
                |this| this.rare_runtime(MAKE_ROOM, &operands[..1]),
            );
        }
        self.runtime(name, arguments)
    }

    fn length(&mut self, vector: Atom) -> Atom {
        let array = self.array(vector);
        self.define(Rep::Immediate, |reg| Instruction::Size(reg, array))
    }

    /// `rep` is that of the result's type.
    pub fn operator(&mut self, operator: Operator, atoms: Vec<Atom>, rep: Rep) -> Atom {
        let atoms = self.operands(operator, atoms);
        match operator {
            Operator::Int64FromInt | Operator::Int64ToInt => self.convert(atoms[0], rep),
            Operator::CellNew => self.allocate(0, atoms),
            Operator::CellRead => self.load(atoms[0], 0),
            Operator::VectorLength => self.length(atoms[0]),
            Operator::VectorElement => {
                let array = self.array(atoms[0]);
                self.define(Rep::Value, |reg| Instruction::Load(reg, [array, atoms[1]]))
            }
            Operator::CellWrite => {
                self.store(atoms[0], Atom::small(0), atoms[1]);
                Atom::UNIT
            }
            Operator::VectorInitialize => {
                let array = self.array(atoms[0]);
                self.store(array, atoms[1], atoms[2]);
                Atom::UNIT
            }
            _ => self.define(rep, |reg| Instruction::Operator(reg, operator, atoms)),
        }
    }

    pub fn test(&mut self, test: Operator, atoms: Vec<Atom>, targets: [BlockId; 2]) {
        let mut atoms = self.operands(test, atoms);
        if test == Operator::VectorHasIndex {
            atoms = vec![atoms[1], self.length(atoms[0])];
        }
        self.finish(Exit::Branch(test, atoms, targets));
    }
}
