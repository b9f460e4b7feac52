//! Operators, and the operations on cells and vectors.

use tancho_core::{Operator, Primitive, SourcePosition, Storage, Var};
use tancho_flow::{Atom, BlockId, Instruction, Op, Rep};
use tancho_runtime::heap::LARGE_OBJECT;
use tancho_runtime::heap::vector::{ARRAY, EXCLUSIVE, NUMBER};
use tancho_runtime::value::WORD;

use super::builder::Builder;

/// The mark of a vector that only its `var` knows. See `analysis::vectors`.
const OWNED: Atom = Atom::Word(EXCLUSIVE << 1);

impl Builder<'_, '_> {
    fn operands(&mut self, operator: Operator, atoms: Vec<Atom>) -> Vec<Atom> {
        atoms.into_iter().map(|atom| self.convert(atom, operator.reps().0)).collect()
    }

    pub fn operator(&mut self, operator: Operator, atoms: Vec<Atom>) -> Atom {
        let (atoms, (_, result)) = (self.operands(operator, atoms), operator.reps());
        match operator {
            // A boxed `int64` is an `int`.
            Operator::Int64FromInt | Operator::Int64ToInt => self.convert(atoms[0], result),
            _ => self.define(result, Op::Operator(operator), atoms),
        }
    }

    /// Goes to the first target if the test holds.
    pub fn test(&mut self, test: Primitive, atoms: Vec<Atom>, targets: [BlockId; 2]) {
        if let Primitive::Operator(operator) = test {
            let operands = self.operands(operator, atoms);
            return self.finish(Op::If(operator), operands, targets);
        }
        let array = self.array(atoms[0]);
        let length = self.define(Rep::Immediate, Op::Size, [array]);
        self.finish(Op::IfIndex, [atoms[1], length], targets);
        self.indexed = Some((targets[0], atoms[0], array));
    }

    pub fn store(&mut self, object: Atom, index: Atom, value: Atom) {
        let value = self.convert(value, Rep::Value);
        self.emit(Instruction::new(Op::Store, [object, index, value]));
    }

    pub fn storage(&mut self, operation: Storage, atoms: Vec<Atom>, position: &SourcePosition) -> Atom {
        match operation {
            Storage::CellNew => self.allocate(0, atoms),
            Storage::CellRead => self.load(atoms[0], 0),
            Storage::CellWrite => {
                self.store(atoms[0], Atom::small(0), atoms[1]);
                Atom::UNIT
            }
            Storage::VectorFilled => {
                self.make_room(atoms[0], position);
                self.runtime_at(operation.name(), &atoms, position)
            }
            Storage::VectorUpdated => self.runtime_at(operation.name(), &atoms, position),
            Storage::VectorLength => self.length(atoms[0]),
            Storage::VectorElement => {
                let array = self.array(atoms[0]);
                self.define(Rep::Value, Op::Load, [array, atoms[1]])
            }
            Storage::VectorInitialize => {
                let array = self.array(atoms[0]);
                self.store(array, atoms[1], atoms[2]);
                Atom::UNIT
            }
            Storage::VectorHasIndex => unreachable!("a test is translated as a branch"),
        }
    }

    /// The array that a vector stands for. The runtime makes one for a vector that an update has outdated.
    fn array(&mut self, vector: Atom) -> Atom {
        if let Some((block, tested, array)) = self.indexed.take()
            && (block, tested) == (self.current, vector)
            && self.function.blocks[block].instructions.is_empty()
        {
            return array;
        }
        let array = self.load(vector, ARRAY);
        self.choose(Operator::WordIsImmediate, &[array], |this| this.runtime("vector/array", &[vector]), |_| array)
    }

    fn length(&mut self, vector: Atom) -> Atom {
        let array = self.array(vector);
        self.define(Rep::Immediate, Op::Size, [array])
    }

    /// A long vector may fit only after a collection, which the primitive that makes it cannot start.
    fn make_room(&mut self, length: Atom, position: &SourcePosition) {
        const LONG: usize = LARGE_OBJECT / WORD;
        if !matches!(length, Atom::Word(word) if word >> 1 < LONG as i64) {
            let collect = |this: &mut Self| this.runtime_at("vector/make-room", &[length], position);
            self.choose(Operator::WordLess, &[length, Atom::small(LONG)], |_| Atom::UNIT, collect);
        }
    }

    pub fn own_vector(&mut self, vector: Atom) {
        self.store(vector, Atom::small(NUMBER), OWNED);
    }

    /// Clears the mark of ownership.
    pub fn share_vector(&mut self, vector: Atom) {
        let operands = [self.load_word(vector, NUMBER), OWNED];
        let unmark = |this: &mut Self| {
            this.store(vector, Atom::small(NUMBER), Atom::small(0));
            Atom::UNIT
        };
        self.choose(Operator::WordEqual, &operands, unmark, |_| Atom::UNIT);
    }

    /// `owner := updated(vector, index, element)`, where `vector` is what `owner` holds.
    pub fn update_for_owner(&mut self, owner: &Var, operands: &[Atom], position: &SourcePosition) -> Atom {
        let mark = self.load_word(operands[0], NUMBER);
        let in_place = |this: &mut Self| {
            let array = this.load(operands[0], ARRAY);
            this.store(array, operands[1], operands[2]);
            Atom::UNIT
        };
        self.choose(Operator::WordEqual, &[mark, OWNED], in_place, |this| {
            let updated = this.runtime_at("vector/updated-for-owner", operands, position);
            this.write(owner, updated)
        })
    }
}
