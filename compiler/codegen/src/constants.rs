//! The program's constants and top-level cells, made before any code so that their addresses can be operands.

use std::ops::Range;

use tancho_cps::flow::{Atom, Constant, FunctionId, Program};
use tancho_runtime::abi::Encoded;
use tancho_runtime::value::{POINTER_TAG, WORD, header};

pub(crate) struct Statics {
    pub always_collects: bool,
    pub constants: Vec<i64>,
    pub globals: Vec<i64>,
    pub object_range: Range<usize>,
    pub cell_range: Range<usize>,
}

fn leaked(words: Vec<u64>) -> Range<usize> {
    let range = words.leak().as_mut_ptr_range();
    range.start as usize..range.end as usize
}

impl Statics {
    pub fn new(program: &Program, always_collects: bool) -> Statics {
        let (mut words, mut places) = (Vec::new(), Vec::new());
        for constant in &program.constants {
            let encoded = match constant {
                Constant::String(text) => Encoded::string(text),
                Constant::Integer(number) => Encoded::integer(number),
                Constant::Float(number) => Encoded::float(*number),
                Constant::Object { tag, fields } => {
                    Encoded::Object([vec![header(*tag, fields.len()) as u64], vec![0; fields.len()]].concat())
                }
            };
            match encoded {
                Encoded::Immediate(word) => places.push(Err(word)),
                Encoded::Object(object) => {
                    places.push(Ok(words.len()));
                    words.extend(object);
                }
            }
        }
        let (object_range, cell_range) = (leaked(words), leaked(vec![0; program.globals]));
        let object = |index: usize| (object_range.start + index * WORD + POINTER_TAG) as i64;
        let constants = places.into_iter().map(|place| place.map_or_else(|word| word, object)).collect();
        let globals = cell_range.clone().step_by(WORD).map(|cell| cell as i64).collect();
        Statics { always_collects, constants, globals, object_range, cell_range }
    }

    /// Fills in the fields, some of which are code addresses.
    pub fn fill(&self, program: &Program, address: impl Fn(FunctionId) -> usize) {
        for (constant, object) in program.constants.iter().zip(&self.constants) {
            let Constant::Object { fields, .. } = constant else { continue };
            for (index, field) in fields.iter().enumerate() {
                let word = match field {
                    Atom::Word(word) => *word,
                    Atom::Constant(other) => self.constants[*other],
                    Atom::Code(id) => address(*id) as i64,
                    Atom::Itself => *object,
                    Atom::Reg(_) | Atom::Int64(_) | Atom::Float(_) => {
                        unreachable!("the fields of a constant are uniform constants")
                    }
                };
                // SAFETY: `new` made room for this field, in memory that is never freed.
                unsafe { ((*object as usize - POINTER_TAG) as *mut i64).add(1 + index).write(word) };
            }
        }
    }
}
