//! The layout of a program's data: its constants, and then the cells of its top-level values.

use cranelift_codegen::binemit::Reloc;
use tancho_flow::{Atom, Constant, FunctionId, Program};
use tancho_runtime::abi::Encoded;
use tancho_runtime::value::{POINTER_TAG, WORD, header};

use crate::image::{Image, Relocation, Symbol};

/// A word, as far as it is known before loading.
#[derive(Clone, Copy)]
pub(crate) enum Word {
    Bits(i64),
    /// So many bytes after the symbol.
    Address(Symbol, usize),
}

pub(crate) struct Data {
    /// The fields of constructors and closures are still zero.
    words: Vec<u64>,
    constants: Vec<Word>,
}

impl Data {
    pub fn new(program: &Program) -> Data {
        let mut words = Vec::new();
        let constants = program.constants.iter().map(|constant| match encode(constant) {
            Encoded::Immediate(bits) => Word::Bits(bits),
            Encoded::Object(object) => {
                let start = words.len() * WORD;
                words.extend(object);
                Word::Address(Symbol::Data, start + POINTER_TAG)
            }
        });
        Data { constants: constants.collect(), words }
    }

    pub fn constant(&self, index: usize) -> Word {
        self.constants[index]
    }

    pub fn cell(&self, index: usize) -> Word {
        Word::Address(Symbol::Data, (self.words.len() + index) * WORD)
    }

    /// Fills in the fields, and moves the data to an image. `code` gives the address of a function.
    pub fn finish(self, program: &Program, code: impl Fn(FunctionId) -> Word, image: &mut Image) {
        (image.data, image.cells) = (self.words, program.globals);
        image.data.resize(image.data.len() + image.cells, 0);
        for (constant, own) in program.constants.iter().zip(&self.constants) {
            let (Constant::Object { fields, .. }, Word::Address(_, start)) = (constant, own) else { continue };
            for (index, field) in (start / WORD + 1..).zip(fields) {
                let word = match *field {
                    Atom::Word(bits) => Word::Bits(bits),
                    Atom::Constant(other) => self.constants[other],
                    Atom::Code(id) => code(id),
                    Atom::Itself => *own,
                    _ => unreachable!("the fields of a constant are uniform constants"),
                };
                match word {
                    Word::Bits(bits) => image.data[index] = bits as u64,
                    Word::Address(target, addend) => image.data_relocations.push(Relocation {
                        offset: index * WORD,
                        kind: Reloc::Abs8,
                        target,
                        addend: addend as i64,
                    }),
                }
            }
        }
    }
}

fn encode(constant: &Constant) -> Encoded {
    match constant {
        Constant::String(text) => Encoded::string(text),
        Constant::Integer(number) => Encoded::integer(number),
        Constant::Float(number) => Encoded::float(*number),
        Constant::Object { tag, fields } => {
            Encoded::Object([header(*tag, fields.len()) as u64].into_iter().chain(fields.iter().map(|_| 0)).collect())
        }
    }
}
