//! CLOSE followed by OPEN accepts the same programs ("Type Directed Compilation of Row-Typed Algebraic Effects", 3.2).
//!
//! Each program has some functions and a random user of them, which is often ill typed. It is checked twice: with the
//! types of the functions inferred, and so closed, and with the open types that they would have without CLOSE.

use std::ops::Range;

use fastrand::Rng;

use crate::compiler::Compiler;

const EFFECTS: [&str; 3] = ["red", "green", "blue"];
const FUNCTIONS: usize = 3;
const PRELUDE: &str = "\
effect fun red() : int
effect fun green() : int
effect fun blue() : int
fun twice(f : () -> e int) : e int { f() + f() }
fun both(f : () -> e int, g : () -> e int) : e int { f() + g() }
fun only-red(f : () -> red int) : red int { f() }
fun without-green(f : () -> <green|e> int) : e int { with fun green() 0; f() }
struct holder(held : () -> <red,blue> int)
";

/// A function without parameters that gives an `int`.
fn function(random: &mut Rng, depth: usize) -> String {
    match random.usize(..if depth == 0 { 1 } else { 7 }) {
        0..=2 => format!("f{}", random.usize(..FUNCTIONS)),
        3 => format!("(if True then {} else {})", function(random, depth - 1), function(random, depth - 1)),
        4 => format!("id({})", function(random, depth - 1)),
        _ => format!("(fn() {})", number(random, depth - 1)),
    }
}

fn number(random: &mut Rng, depth: usize) -> String {
    let (effect, below) = (EFFECTS[random.usize(..EFFECTS.len())], depth.saturating_sub(1));
    let (first, second) = (function(random, below), function(random, below));
    match random.usize(..if depth == 0 { 2 } else { 12 }) {
        0 => format!("{first}()"),
        1 => format!("{effect}()"),
        2 | 3 => format!("({} + {})", number(random, below), number(random, below)),
        4 => format!("twice({first})"),
        5 => format!("both({first}, {second})"),
        6 => format!("only-red({first})"),
        7 => format!("without-green({first})"),
        8 => format!("(handle({first}) {{ fun {effect}() 1 }})"),
        9 => format!("mask<{effect}>({first})"),
        10 => format!("[{first}, {second}].map(fn(f) f()).sum"),
        _ => format!("(Holder({first}).held)()"),
    }
}

/// The type of `user`, unless the program is refused.
fn verdict(compiler: &mut Compiler, source: &str) -> Result<Option<String>, String> {
    let (workspace, root) = compiler.open(source);
    let user = source.find("fun user").expect("every program has it") as u32;
    if let Some(report) = workspace.check(root).iter().find(|report| report.diagnostic.span.start < user) {
        return Err(format!("{} in\n{source}", report.diagnostic.message));
    }
    let ty = workspace.types(root, false).into_iter().find(|(name, _)| name.stem == "user");
    Ok(ty.filter(|_| workspace.check(root).is_empty()).map(|(_, ty)| ty.to_string()))
}

pub fn run(seeds: Range<u64>) -> Result<String, String> {
    let (mut compiler, mut accepted) = (Compiler::new(), 0);
    for seed in seeds.clone() {
        let mut random = Rng::with_seed(seed);
        let (mut closed, mut open) = (PRELUDE.to_owned(), PRELUDE.to_owned());
        for index in 0..FUNCTIONS {
            let labels: Vec<&str> = EFFECTS.into_iter().filter(|_| random.usize(..3) == 0).collect();
            let body: String = labels.iter().map(|label| format!("{label}() + ")).collect();
            let row = if labels.is_empty() { "e".to_owned() } else { format!("<{}|e>", labels.join(",")) };
            closed += &format!("fun f{index}() {{ {body}1 }}\n");
            open += &format!("fun f{index}() : {row} int {{ {body}1 }}\n");
        }
        let limit = ["", "", " : <red,green,blue> int", " : <red,red,green|e> int", " : blue int"][random.usize(..5)];
        let user = format!("fun user(){limit} {{ {} }}\n", number(&mut random, 4));
        let (closed, open) = (closed + &user, open + &user);
        let (with, without) = (verdict(&mut compiler, &closed)?, verdict(&mut compiler, &open)?);
        if with != without {
            return Err(format!("seed {seed} gives {with:?} with CLOSE, and {without:?} without:\n{open}"));
        }
        accepted += u64::from(with.is_some());
    }
    let count = seeds.end - seeds.start;
    match (count / 10..=count - count / 10).contains(&accepted) {
        true => Ok(format!("{count} programs, of which {accepted} were accepted both ways and the rest refused")),
        false => Err(format!("{accepted} of {count} programs were accepted, which is too one-sided to show anything")),
    }
}
