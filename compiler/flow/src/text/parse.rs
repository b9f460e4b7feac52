//! From text to a program. It checks only the syntax, so that a test can hand the verifier a faulty program.

use rustc_hash::FxHashMap;
use tancho_common::{ForeignCall, Location, Operator, Origin, Passing, Rep, SourcePosition};
use tancho_runtime::primitives;

use super::tokens::{Line, Parsed};
use super::{KEYWORDS, PASSINGS, REPS};
use crate::{Atom, Block, BlockId, Constant, Function, FunctionId, Instruction, Op, Program, Reg, Slot};

/// Blocks and constants must be numbered in order. Registers may have any name after their letter.
pub fn parse(text: &str) -> Result<Program, String> {
    let mut parser = Parser::default();
    for mut line in text.lines().map(Line) {
        if line.accept("function") && line.accept("@") {
            let id = FunctionId(parser.functions.len());
            parser.functions.insert(line.name()?, id);
        }
    }
    for (index, mut line) in text.lines().map(Line).enumerate().filter(|(_, line)| !line.is_empty()) {
        let rest =
            |line: &Line| if line.is_empty() { Ok(()) } else { Err(format!("`{}` is left over", line.0.trim())) };
        parser
            .line(&mut line)
            .and_then(|()| rest(&line))
            .map_err(|problem| format!("line {}: {problem}", index + 1))?;
    }
    if parser.functions.is_empty() {
        return Err("there is no function".to_owned());
    }
    // This is the function that `none` names.
    parser.program.functions.push(None);
    Ok(parser.program)
}

#[derive(Default)]
struct Parser {
    program: Program,
    functions: FxHashMap<String, FunctionId>,
    externs: FxHashMap<String, &'static ForeignCall>,
    /// Those of the present function.
    registers: FxHashMap<String, Reg>,
}

/// Finds the next word in a table of names.
fn named<T>(line: &mut Line, what: &str, find: impl FnOnce(&str) -> Option<T>) -> Parsed<T> {
    let word = line.next();
    find(word).ok_or_else(|| format!("`{word}` is not {what}"))
}

fn rep(line: &mut Line) -> Parsed<Rep> {
    named(line, "a representation", |word| REPS.iter().find(|each| each.2 == word).map(|each| each.0))
}

fn passing(line: &mut Line) -> Parsed<Passing> {
    named(line, "a type of C", |word| PASSINGS.iter().find(|each| each.1 == word).map(|each| each.0))
}

fn position(line: &mut Line) -> Parsed<SourcePosition> {
    let mut position = SourcePosition::Unknown;
    while line.accept("at") || line.accept("in") {
        let origin = Origin { module: line.name()?.leak(), ..Origin::default() }.into();
        let mut number = || line.expect(":").and_then(|()| line.number(""));
        position = position.inlined_at(&Location::new(origin, number()?, number()?).into());
    }
    Ok(position)
}

impl Parser {
    fn line(&mut self, line: &mut Line) -> Parsed<()> {
        if line.accept("constant") {
            line.expect(&format!("c{}", self.program.constants.len()))?;
            let constant = line.expect("=").and_then(|()| self.constant(line))?;
            self.program.constants.push(constant);
        } else if line.accept("extern") {
            let (key, parameters) = (line.name()?, line.parenthesized(passing)?);
            let result = line.expect("->").and_then(|()| passing(line))?;
            let call = ForeignCall { key: key.clone().leak(), parameters, result, is_wrapped: line.accept("wrapped") };
            self.externs.insert(key, Box::leak(Box::new(call)));
        } else if line.accept("globals") {
            self.program.globals = line.number("")?;
        } else if line.accept("start") {
            self.program.start = line.expect("@").and_then(|()| self.function_id(line))?;
        } else if line.accept("function") {
            self.heading(line)?;
        } else if line.peek().strip_prefix('b').is_some_and(|digits| digits.parse::<BlockId>().is_ok()) {
            line.expect(&format!("b{}", self.function()?.blocks.len()))?;
            let parameters = line.parenthesized(|line| self.reg(line))?;
            line.expect(":")?;
            self.function()?.add_block(Block { parameters, is_cold: line.accept("cold"), ..Block::default() });
        } else {
            self.instruction(line)?;
        }
        Ok(())
    }

    fn constant(&mut self, line: &mut Line) -> Parsed<Constant> {
        Ok(if line.accept("integer") {
            Constant::Integer(line.number("")?)
        } else if line.accept("float") {
            Constant::Float(line.number("")?)
        } else if line.accept("object") {
            Constant::Object { tag: line.number("")?, fields: line.parenthesized(|line| self.atom(line))? }
        } else {
            Constant::String(line.name()?.into())
        })
    }

    fn heading(&mut self, line: &mut Line) -> Parsed<()> {
        let (id, name) = (FunctionId(self.program.functions.len()), line.expect("@").and_then(|()| line.name())?);
        if self.functions[&name] != id {
            return Err(format!("there are two functions named `{name}`"));
        }
        let function = Function {
            id,
            name,
            role: Default::default(),
            reps: Vec::new(),
            results: Vec::new(),
            blocks: vec![Block::default()],
        };
        self.program.functions.push(Some(function));
        self.registers.clear();
        self.function()?.blocks[0].parameters = line.parenthesized(|line| self.reg(line))?;
        line.expect("->")?;
        self.function()?.results = if line.is_empty() { Vec::new() } else { line.separated(rep)? };
        Ok(())
    }

    fn function(&mut self) -> Parsed<&mut Function> {
        self.program.functions.iter_mut().flatten().next_back().ok_or_else(|| "this is outside any function".to_owned())
    }

    fn function_id(&mut self, line: &mut Line) -> Parsed<FunctionId> {
        let name = line.name()?;
        self.functions.get(&name).copied().ok_or_else(|| format!("there is no function `{name}`"))
    }

    fn instruction(&mut self, line: &mut Line) -> Parsed<()> {
        let (mut step, mut successors, mut ahead) = (Instruction::default(), Vec::new(), Line(line.0));
        if let (_, "," | "=") = (ahead.next(), ahead.next()) {
            step.results = line.separated(|line| self.reg(line))?.into();
            line.expect("=")?;
        }
        step.op = self.op(line)?;
        if let Op::Jump = step.op {
            successors.push(line.number("b")?);
        }
        step.operands = line.parenthesized(|line| self.atom(line))?.into();
        if line.accept("->") {
            successors = line.separated(|line| line.number("b"))?;
        }
        if line.accept("roots") {
            step.roots = line.parenthesized(|line| line.number("s").map(Slot))?.into();
        }
        step.position = position(line)?;
        let block = self.function()?.blocks.last_mut().expect("a function has an entry");
        match (block.exit.op, step.op.is_exit()) {
            (Op::Unreachable, true) => block.end(step, successors),
            (Op::Unreachable, false) => block.instructions.push(step),
            _ => return Err("the block has already ended".to_owned()),
        }
        Ok(())
    }

    fn op(&mut self, line: &mut Line) -> Parsed<Op> {
        let operator = |line: &mut Line| named(line, "an operator", Operator::named);
        Ok(match line.next() {
            "small" => Op::SmallDivision(operator(line)?),
            "if" => Op::If(operator(line)?),
            "checked" => Op::Checked(operator(line)?),
            "allocate" => Op::Allocate(line.number("")?),
            "load-global" => Op::LoadGlobal(line.number("")?),
            "count" => Op::Count(line.number("")?),
            "store-global" => Op::StoreGlobal(line.number("")?),
            "runtime" => Op::Runtime(named(line, "a primitive", primitives::find)?),
            "c" => Op::Foreign(self.externs.get(&line.name()?).ok_or("this function has no `extern` line")?),
            "reserve" => Op::Reserve(line.number("")?),
            "save" => Op::Save(Slot(line.number("s")?)),
            "restore" => Op::Restore(Slot(line.number("s")?)),
            word => (KEYWORDS.iter().find(|each| each.1 == word).map(|each| each.0))
                .or_else(|| Operator::named(word).map(Op::Operator))
                .ok_or_else(|| format!("`{word}` is not an instruction"))?,
        })
    }

    fn reg(&mut self, line: &mut Line) -> Parsed<Reg> {
        let name = line.peek();
        let rep =
            named(line, "a register", |word| REPS.iter().find(|each| word.starts_with(each.1)).map(|each| each.0))?;
        if !self.registers.contains_key(name) {
            let reg = self.function()?.new_reg(rep);
            self.registers.insert(name.to_owned(), reg);
        }
        Ok(self.registers[name])
    }

    fn atom(&mut self, line: &mut Line) -> Parsed<Atom> {
        let word = line.peek();
        let atom = match word {
            "@" => return line.expect("@").and_then(|()| self.function_id(line)).map(Atom::Code),
            "none" => Atom::Code(FunctionId(self.functions.len())),
            "itself" => Atom::Itself,
            "frame" => Atom::Frame,
            _ if word.starts_with('c') => return line.number("c").map(Atom::Constant),
            _ if let Some(bits) = word.parse().ok().and_then(|number: i64| number.checked_mul(2)) => Atom::Word(bits),
            _ if let Some(Ok(number)) = word.strip_suffix("i64").map(str::parse) => Atom::Int64(number),
            _ if let Some(Ok(number)) = word.strip_suffix("f64").map(str::parse) => Atom::Float(f64::to_bits(number)),
            _ => return self.reg(line).map(Atom::Reg),
        };
        line.next();
        Ok(atom)
    }
}
