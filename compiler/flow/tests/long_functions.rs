//! Functions that are too long for a file of their own.

use tancho_flow::passes::run_all;
use tancho_flow::{Function, Program, parse};

/// The results of so many calls, which are all used only at the end, after the passes.
fn lowered(count: usize, call: &str) -> Program {
    let calls: String = (0..count).map(|index| format!("  v{index} = {call}\n")).collect();
    let uses: String = (0..count).map(|index| format!("  store-global 0(v{index})\n")).collect();
    let mut program = parse(&format!("globals 1\nfunction @f(wcode) -> value\n{calls}{uses}  return(0)\n")).unwrap();
    run_all(&mut program, true, true).unwrap();
    program
}

/// The operands and roots of all instructions.
fn size(program: &Program) -> usize {
    program
        .functions
        .iter()
        .flatten()
        .flat_map(Function::steps)
        .map(|step| step.operands.len() + step.roots.len())
        .sum()
}

#[test]
fn packs_keep_the_code_from_growing_with_the_square() {
    for call in ["call(wcode)", "suspend(wcode, frame)"] {
        let (small, large) = (size(&lowered(1000, call)), size(&lowered(4000, call)));
        assert!(large < 6 * small, "{call}: {small}, then {large}");
    }
}
