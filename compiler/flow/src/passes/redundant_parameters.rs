//! Replaces a block parameter that always gets the same value by that value.
//!
//! ```text
//!     jump b1(v0, 0)                        jump b1(0)
//! b1(v1, v2): ..; jump b1(v1, v3)   =>  b1(v2): ..; jump b1(v3)      with v0 for each use of v1
//! ```
//!
//! A loop that passes a parameter to itself does not count. The value is defined on every other way into the block, so its
//! definition dominates the block and all uses of the parameter.

use crate::{Atom, Function};

pub(super) fn run(function: &mut Function) {
    if function.blocks[1..].iter().all(|block| block.parameters.is_empty()) {
        return;
    }
    let predecessors = function.predecessors();
    let mut replacements: Vec<Option<Atom>> = vec![None; function.reps.len()];
    let (mut has_found, mut has_any) = (true, false);
    // Replacing a parameter of an inner loop can make one of the outer loop redundant.
    while std::mem::take(&mut has_found) {
        for (block, predecessors) in function.blocks.iter().zip(&predecessors) {
            for (index, parameter) in block.parameters.iter().enumerate() {
                let arguments = predecessors.iter().map(|each| function.blocks[*each].exit.operands[index]);
                let mut others =
                    arguments.map(|atom| replaced(atom, &replacements)).filter(|atom| *atom != (*parameter).into());
                if replacements[parameter.index()].is_none()
                    && let Some(first) = others.next()
                    && others.all(|other| other == first)
                {
                    (replacements[parameter.index()], has_found, has_any) = (Some(first), true, true);
                }
            }
        }
    }
    if has_any {
        function.retain_parameters(|parameter| replacements[parameter.index()].is_none());
        let steps = function.blocks.iter_mut().flat_map(|block| block.steps_mut());
        steps.flat_map(|step| &mut step.operands).for_each(|operand| *operand = replaced(*operand, &replacements));
    }
}

fn replaced(mut atom: Atom, replacements: &[Option<Atom>]) -> Atom {
    while let Some(replacement) = atom.reg().and_then(|reg| replacements[reg.index()]) {
        atom = replacement;
    }
    atom
}
