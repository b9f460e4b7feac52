//! Generated programs that fail must report the same callers with `-O0` and optimized: those that the generator expects.
//!
//! A program is a chain of functions, each of which reaches the next in some way. Every call has a line of its own, and a
//! comment there says whether the backtrace has it.

use std::ops::Range;
use std::time::Duration;

use fastrand::Rng;
use tancho_codegen::Options;
use tancho_runtime::process::Settings;

use crate::child::observe;
use crate::compiler::{Compiler, translate};

const LONGEST_CHAIN: usize = 7;

/// The bodies of a function of `x`, in which `NEXT` is the next function and `#` its own number. `//N` marks the entries
/// of the backtrace, innermost first, with `*` before a count. `//?` marks a tail call, which may or may not be there.
const LINKS: [&str; 17] = [
    "NEXT(x) + 1 //1",
    "NEXT(x) //?",
    "val y = x * 2\nif y < 0 then 0 else\n  3 * NEXT(y - x) //1",
    "val ys = [x, x].map fn(y) //2\n  NEXT(y) + 1 //1\nys.sum",
    "var n := 0\nfor(1, 3) fn(i) //2\n  n := n + NEXT(x) //1\nn",
    "fun inner(y)\n  NEXT(y) + 1 //1\nval z = if x < 0 then inner(0) else 0\nz + inner(x) //2",
    "val f = hidden fn(y)\n  NEXT(y) + 1 //1\nf(x) + 1 //2",
    "fun down(n)\n  if n <= 0 then\n    NEXT(x) + 1 //1\n  else\n    2 * down(n - 1) //2*5\ndown(5) + 1 //3",
    "with fun ask#() 1 //2\nNEXT(x) + ask#() //1",
    "with fun ask#() //3\n  NEXT(x) + 1 //1\nask#() + 1 //2",
    "with ctl flip#() //2\n  resume(True) + 1 //3\nif !flip#() then 0 else\n  NEXT(x) + 1 //1",
    "with ctl flip#() //2\n  val first = resume(False)\n  first + resume(True) //3\nif !flip#() then 0 else\n  NEXT(x) + 1 //1",
    "with ctl flip#()\n  resume(False) + NEXT(x) //1\nif flip#() then 1 else 0",
    "with final ctl stop#() 0 //2\nif x < 0 then stop#() else\n  NEXT(x) + 1 //1",
    "with final ctl stop#()\n  NEXT(x) + 1 //1\nif x >= 0 then stop#() else 0",
    "with finally { tick() } //?\nNEXT(x) + 1 //1",
    "val y = try({ if x >= 0 then throw(\"caught\") else 1 }, fn(_) 0)\nNEXT(x + y) + 1 //1",
];

const FAILURES: [&str; 5] = [
    "tick()\nif x < 0 then x else\n  throw(\"failed\") //1",
    "tick()\n[1].vector[x] //1",
    "tick()\nassert(\"negative\", x < 0) //1\nx",
    "tick()\nmatch x //1\n  0 -> 1",
    "tick()\nx.show.list.drop(5).head.unjust.int //1",
];

/// Under the second, the whole chain is in CPS.
const MAINS: [&str; 3] = [
    "with fun tick() () //2\nprintln(NEXT(x) + 1) //1",
    "with ctl tick() //2\n  resume(()) //?\n  resume(())\nprintln(NEXT(x) + 1) //1",
    "with ctl tick() //2\n  val go = hidden(resume)\n  go(()) //?\n  print(\"\")\nprintln(NEXT(x) + 1) //1",
];

/// A line, and how often the chain passes it.
type Entry = (usize, usize);

#[derive(Default)]
struct Program {
    lines: Vec<String>,
    expected: Vec<Entry>,
    optional: Vec<usize>,
}

impl Program {
    fn add(&mut self, head: String, body: &str, number: usize) {
        self.lines.push(format!(
            "effect fun ask{number}() : int; effect ctl flip{number}() : bool; effect final ctl stop{number}() : a"
        ));
        self.lines.push(head);
        let mut marked = Vec::new();
        for line in
            body.replace("NEXT", &format!("f{}", number.saturating_sub(1))).replace('#', &number.to_string()).lines()
        {
            self.lines.push(format!("  {line}"));
            match line.split_once("//").map(|(_, mark)| mark.split_once('*').unwrap_or((mark, "1"))) {
                Some(("?", _)) => self.optional.push(self.lines.len()),
                Some((rank, count)) => marked.push((rank.to_owned(), (self.lines.len(), count.parse().unwrap()))),
                None => {}
            }
        }
        marked.sort();
        self.expected.extend(marked.into_iter().map(|(_, entry)| entry));
    }

    fn generate(random: &mut Rng) -> Program {
        let header = ["effect ctl tick() : ()", "noinline fun hidden(x : a) : a", "  x"];
        let (mut program, length) = (
            Program { lines: header.map(str::to_owned).into(), ..Program::default() },
            random.usize(1..=LONGEST_CHAIN),
        );
        for number in 0..=length {
            let body = if number == 0 { random.choice(FAILURES) } else { random.choice(LINKS) };
            let mark = random.choice(["", "", "noinline ", "inline "]).unwrap();
            program.add(format!("{mark}fun f{number}(x : int) : <pure,tick> int"), body.unwrap(), number);
        }
        let argument = random.choice(["3", "hidden(3)"]).unwrap();
        program.add(
            "fun main()".to_owned(),
            &random.choice(MAINS).unwrap().replace("(x)", &format!("({argument})")),
            length + 1,
        );
        program
    }

    /// The entries of a report, without the tail calls. A recursion that it could not count gets the expected count.
    fn entries_in(&self, report: &str) -> Vec<Entry> {
        let entries = report.lines().filter(|line| line.starts_with("  ")).filter_map(|line| {
            let number = line.split_once("random.kk:")?.1.split(':').next()?.parse().ok()?;
            let count = line.strip_suffix(" times").and_then(|rest| rest.rsplit(' ').next()?.parse().ok());
            let expected = self.expected.iter().find(|(own, _)| *own == number && line.starts_with("  perhaps"));
            Some(expected.copied().unwrap_or((number, count.unwrap_or(1))))
        });
        entries.filter(|(line, _)| !self.optional.contains(line)).collect()
    }
}

pub fn run(seeds: Range<u64>) -> Result<String, String> {
    let mut compiler = Compiler::new();
    for seed in seeds.clone() {
        let program = Program::generate(&mut Rng::with_seed(seed));
        let source = program.lines.join("\n");
        let numbered: String =
            program.lines.iter().zip(1..).map(|(line, number)| format!("{number:3} {line}\n")).collect();
        let core = compiler.infer(&source).map_err(|problem| format!("seed {seed}:\n{numbered}{problem}"))?;
        for optimize in [false, true] {
            let (options, stress) = (
                Options {
                    optimize,
                    verify: cfg!(debug_assertions),
                    stress: seed % 4 == 0,
                    processor: tancho_codegen::Processor::This,
                },
                seed % 4 == 0,
            );
            let settings = Settings { arguments: Vec::new(), max_stack: 64 << 20, max_heap: 1 << 30, stress };
            let run = || {
                tancho_codegen::generate(&translate(core.clone(), optimize), options)
                    .unwrap()
                    .load()
                    .unwrap()
                    .run(&settings)
            };
            let report = observe(Duration::from_secs(5), run).unwrap_or_default();
            if program.entries_in(&report) != program.expected {
                return Err(format!(
                    "seed {seed}, optimize = {optimize}:\n{numbered}expected {:?}\n{report}",
                    program.expected
                ));
            }
        }
    }
    Ok(format!("{} failing programs report their callers, with -O0 and optimized", seeds.end - seeds.start))
}
