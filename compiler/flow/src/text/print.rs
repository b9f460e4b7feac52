//! From a program to its text.

use std::fmt::{self, Display, Formatter};
use std::mem::discriminant;

use rustc_hash::{FxHashMap, FxHashSet};
use tancho_common::{ForeignCall, Passing, Rep};

use super::tokens::is_in_word;
use super::{KEYWORDS, PASSINGS, REPS};
use crate::{Atom, Block, BlockId, Constant, Function, Instruction, Op, Program, Reg};

impl Display for Program {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let mut printer = Printer::new(self);
        let mut parts = vec![printer.declarations()];
        parts.extend(self.functions.iter().flatten().map(|function| printer.function(function)));
        parts.retain(|part| !part.is_empty());
        out.write_str(&parts.join("\n"))
    }
}

pub(crate) struct Printer<'a> {
    program: &'a Program,
    /// For each function, a name that no other has.
    names: Vec<String>,
    /// The registers of the present function, which are numbered in the order of their definitions.
    registers: FxHashMap<Reg, String>,
}

fn list<T>(items: impl IntoIterator<Item = T>, show: impl FnMut(T) -> String) -> String {
    items.into_iter().map(show).collect::<Vec<String>>().join(", ")
}

fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

fn rep_names(rep: Rep) -> (char, &'static str) {
    REPS.into_iter().find(|each| each.0 == rep).map_or(('?', "?"), |(_, letter, name)| (letter, name))
}

fn op_name(op: Op) -> String {
    match op {
        Op::Operator(operator) => operator.name().to_owned(),
        Op::SmallDivision(operator) => format!("small {}", operator.name()),
        Op::If(operator) => format!("if {}", operator.name()),
        Op::Checked(operator) => format!("checked {}", operator.name()),
        Op::Allocate(tag) => format!("allocate {tag}"),
        Op::LoadGlobal(index) => format!("load-global {index}"),
        Op::Count(counter) => format!("count {counter}"),
        Op::StoreGlobal(index) => format!("store-global {index}"),
        Op::Runtime(primitive) => format!("runtime {}", primitive.name),
        Op::Foreign(call) => format!("c {}", quoted(call.key)),
        Op::Reserve(words @ 1..) => format!("reserve {words}"),
        Op::Save(slot) => format!("save s{}", slot.0),
        Op::Restore(slot) => format!("restore s{}", slot.0),
        _ => KEYWORDS
            .iter()
            .find(|(each, _)| discriminant(each) == discriminant(&op))
            .map_or("?", |each| each.1)
            .to_owned(),
    }
}

fn extern_line(call: &ForeignCall) -> String {
    let name =
        |passing: &Passing| PASSINGS.iter().find(|each| each.0 == *passing).map_or("?", |each| each.1).to_owned();
    let wrapped = if call.is_wrapped { " wrapped" } else { "" };
    format!("extern {}({}) -> {}{wrapped}\n", quoted(call.key), list(&call.parameters, name), name(&call.result))
}

impl<'a> Printer<'a> {
    pub fn new(program: &'a Program) -> Printer<'a> {
        let mut counts: FxHashMap<&str, usize> = FxHashMap::default();
        let names = program.functions.iter().map(|function| {
            let Some(Function { name, .. }) = function else { return "none".to_owned() };
            match counts.entry(name).and_modify(|count| *count += 1).or_insert(1) {
                1 if name.chars().all(is_in_word) => format!("@{name}"),
                1 => format!("@{}", quoted(name)),
                count => format!("@{}", quoted(&format!("{name} #{count}"))),
            }
        });
        Printer { program, names: names.collect(), registers: FxHashMap::default() }
    }

    fn declarations(&self) -> String {
        let (program, mut text) = (self.program, String::new());
        for (index, constant) in program.constants.iter().enumerate() {
            let value = match constant {
                Constant::String(text) => quoted(text),
                Constant::Integer(number) => format!("integer {number}"),
                Constant::Float(number) => format!("float {number:?}"),
                Constant::Object { tag, fields } => format!("object {tag}({})", self.atoms(fields)),
            };
            text += &format!("constant c{index} = {value}\n");
        }
        let mut declared = FxHashSet::default();
        for step in program.functions.iter().flatten().flat_map(Function::steps) {
            if let Op::Foreign(call) = step.op
                && declared.insert(call.key)
            {
                text += &extern_line(call);
            }
        }
        if program.globals > 0 {
            text += &format!("globals {}\n", program.globals);
        }
        if program.functions[..program.start.0].iter().any(Option::is_some) {
            text += &format!("start {}\n", self.names[program.start.0]);
        }
        text
    }

    pub fn function(&mut self, function: &Function) -> String {
        self.registers.clear();
        // In a faulty function, some may have no definition.
        let definitions = function.blocks.iter().flat_map(Block::definitions);
        for reg in definitions.chain(function.steps().flat_map(Instruction::uses)) {
            let (letter, number) = (rep_names(function.rep(reg)).0, self.registers.len());
            self.registers.entry(reg).or_insert_with(|| format!("{letter}{number}"));
        }
        let (name, results) = (&self.names[function.id.0], list(&function.results, |rep| rep_names(*rep).1.to_owned()));
        let mut text = format!("function {name}({}) -> {results}\n", self.regs(function.parameters()));
        for (index, block) in function.blocks.iter().enumerate() {
            if index > 0 {
                let (parameters, mark) =
                    (in_parentheses(self.regs(&block.parameters)), if block.is_cold { " cold" } else { "" });
                text += &format!("b{index}{parameters}:{mark}\n");
            }
            block
                .instructions
                .iter()
                .for_each(|instruction| text += &format!("  {}\n", self.instruction(instruction, &[])));
            text += &format!("  {}\n", self.instruction(&block.exit, &block.successors));
        }
        text
    }

    /// For one of the function that was printed last.
    pub fn instruction(&self, step: &Instruction, successors: &[BlockId]) -> String {
        let (operands, blocks) =
            (in_parentheses(self.atoms(&step.operands)), list(successors, |block| format!("b{block}")));
        let mut text = if step.results.is_empty() { String::new() } else { format!("{} = ", self.regs(&step.results)) };
        text += &match step.op {
            Op::Jump => format!("jump {blocks}{operands}"),
            op if successors.is_empty() => format!("{}{operands}", op_name(op)),
            op => format!("{}{operands} -> {blocks}", op_name(op)),
        };
        if !step.roots.is_empty() {
            text += &format!(" roots({})", list(&step.roots, |slot| format!("s{}", slot.0)));
        }
        for (depth, location) in step.position.chain().into_iter().enumerate() {
            let word = if depth == 0 { "at" } else { "in" };
            text += &format!(" {word} {}:{}:{}", quoted(location.origin.module), location.line, location.column);
        }
        text
    }

    fn regs(&self, regs: &[Reg]) -> String {
        list(regs, |reg| self.registers[reg].clone())
    }

    fn atoms(&self, atoms: &[Atom]) -> String {
        list(atoms, |atom| match *atom {
            Atom::Reg(reg) => self.registers[&reg].clone(),
            Atom::Word(word) => (word >> 1).to_string(),
            Atom::Int64(number) => format!("{number}i64"),
            Atom::Float(bits) => format!("{:?}f64", f64::from_bits(bits)),
            Atom::Constant(index) => format!("c{index}"),
            Atom::Code(id) => self.names[id.0].clone(),
            Atom::Itself => "itself".to_owned(),
            Atom::Frame => "frame".to_owned(),
        })
    }
}

fn in_parentheses(items: String) -> String {
    if items.is_empty() { items } else { format!("({items})") }
}
