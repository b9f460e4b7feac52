//! Flow text to machine code. A test program checks itself, and then keeps a value named `passed`.

use dashu_int::IBig;
use dashu_int::ops::{DivEuclid, RemEuclid};
use tancho_codegen::{Listing, Options, generate, list};
use tancho_flow::{Program, parse, passes};
use tancho_runtime::heap::{self, kept};
use tancho_runtime::process::Settings;

const OPTIONS: Options =
    Options { optimize: true, verify: true, stress: false, processor: tancho_codegen::Processor::This };
/// Ends a test program that has found nothing wrong.
const PASS: &str = "w9999 = runtime tools/keep(c0, 0)\n  return(0)\n";

fn lowered(text: &str, optimize: bool) -> Program {
    let mut program = parse(&format!("constant c0 = \"passed\"\n{text}")).unwrap();
    passes::run_all(&mut program, optimize, true).unwrap();
    program
}

/// Runs it on a thread of its own, which has a new state. Gives whether it passed, and how often it collected.
fn run(text: &str, options: Options) -> (bool, usize) {
    let settings = Settings { arguments: Vec::new(), max_stack: 16 << 20, max_heap: 1 << 30, stress: options.stress };
    let program = lowered(text, options.optimize);
    let run = move || {
        generate(&program, options).unwrap().load().unwrap().run(&settings);
        (kept::has("passed"), heap::statistics().minor_collections)
    };
    std::thread::spawn(run).join().unwrap()
}

/// A program that calls `operator` on each pair, and compares with the expected result.
fn arithmetic(operator: &str, cases: &[[IBig; 3]]) -> String {
    let (mut constants, mut code) = (Vec::new(), String::new());
    for (index, case) in cases.iter().enumerate() {
        let [x, y, expected] = case.each_ref().map(|number| match i64::try_from(number * 2) {
            Ok(_) => number.to_string(),
            Err(_) => {
                constants.push(format!("constant c{} = integer {number}\n", constants.len() + 1));
                format!("c{}", constants.len())
            }
        });
        let (wrong, right) = (2 * index + 1, 2 * index + 2);
        code +=
            &format!("v{index} = call(@apply, {x}, {y})\nif int/equal(v{index}, {expected}) -> b{right}, b{wrong}\n");
        code += &format!("b{wrong}:\nreturn(0)\nb{right}:\n");
    }
    let apply = format!("function @apply(v0, v1) -> value\nv2 = {operator}(v0, v1)\nreturn(v2)\n");
    format!("{}start @main\n{apply}function @main() -> value\n{code}{PASS}", constants.concat())
}

#[test]
fn arithmetic_is_exact_across_the_limit_of_small_integers() {
    let limit = IBig::ONE << 62;
    let edges = [IBig::ZERO, IBig::ONE, 7.into(), IBig::ONE << 31, &limit - 1, limit.clone(), &limit * &limit];
    let numbers: Vec<IBig> = edges.iter().flat_map(|number| [number.clone(), -number]).collect();
    type Model = fn(IBig, IBig) -> IBig;
    let operators: [(&str, Model); 5] = [
        ("int/add", |x, y| x + y),
        ("int/subtract", |x, y| x - y),
        ("int/multiply", |x, y| x * y),
        ("int/divide", |x, y| if y.is_zero() { y } else { x.div_euclid(y) }),
        ("int/modulo", |x, y| if y.is_zero() { x } else { x.rem_euclid(y).into() }),
    ];
    for (operator, model) in operators {
        let pairs = numbers.iter().flat_map(|x| numbers.iter().map(move |y| (x.clone(), y.clone())));
        let cases: Vec<[IBig; 3]> = pairs.map(|(x, y)| [x.clone(), y.clone(), model(x, y)]).collect();
        assert!(run(&arithmetic(operator, &cases), OPTIONS).0, "{operator}");
    }
}

#[test]
fn a_wrong_result_does_not_pass() {
    assert!(!run(&arithmetic("int/add", &[[1.into(), 1.into(), 3.into()]]), OPTIONS).0);
}

/// Builds a chain of 300 objects on the way down a recursion, and checks each on the way up.
const CHAIN: &str = "
start @main
function @down(v0, v1) -> value
  if int/equal(v0, 0) -> b1, b2
b1:
  return(1)
b2:
  v2 = allocate 1(v0, v1)
  v3 = int/subtract(v0, 1)
  v4 = call(@down, v3, v2)
  v5 = load(v2, 1)
  if word/equal(v5, v1) -> b3, b4
b3:
  return(v4)
b4:
  return(0)
function @main() -> value
  v0 = call(@down, 300, 0)
  if word/equal(v0, 0) -> b1, b2
b1:
  return(0)
b2:
";

#[test]
fn stack_maps_let_every_live_object_move() {
    for optimize in [false, true] {
        let (has_passed, collections) = run(&[CHAIN, PASS].concat(), Options { optimize, stress: true, ..OPTIONS });
        assert!(has_passed && collections >= 300, "{collections}");
    }
}

#[test]
fn a_tail_call_takes_no_stack() {
    let text = "
start @main
function @ping(v0) -> value
  v1 = int/subtract(v0, 1)
  tail-call(@pong, v1)
function @pong(v0) -> value
  if int/equal(v0, 0) -> b1, b2
b1:
  return(0)
b2:
  tail-call(@ping, v0)
function @main() -> value
  v0 = call(@pong, 5000000)
";
    assert!(run(&[text, PASS].concat(), OPTIONS).0);
}

#[test]
fn only_the_store_of_a_possible_object_has_a_write_barrier() {
    let listing = |stored: &str| {
        let text = "start @main\nfunction @main() -> value\nreturn(0)\nfunction @f(v0, v1, w2) -> value\n";
        list(&lowered(&format!("{text}store(v0, 0, {stored})\nreturn(0)\n"), true), OPTIONS, Listing::Clif).unwrap()
    };
    assert!(listing("v1").contains("note-write"));
    assert!(!listing("w2").contains("note-write"));
}
