//! `tancho why`: where the effects of a function come from.

use std::io::Write;

use codespan_reporting::term::termcolor::Buffer;
use tancho_infer::{Explanation, Module, Workspace};

use crate::diagnostics::{self, Status};

/// Prints the chain of `effect`, or of each effect, for a name at the top level of `module`.
pub fn show(workspace: &Workspace, module: Module, name: &str, effect: Option<&str>) -> Status {
    let explanations = workspace.why(module, name, effect).map_err(diagnostics::error)?;
    let mut output = if diagnostics::is_coloured(&std::io::stdout()) { Buffer::ansi() } else { Buffer::no_color() };
    for explanation in &explanations {
        write(&mut output, workspace, explanation).map_err(diagnostics::error)?;
    }
    diagnostics::print(format_args!("{}\n", String::from_utf8_lossy(output.as_slice()).trim_end()))
}

fn write(output: &mut Buffer, workspace: &Workspace, explanation: &Explanation) -> std::io::Result<()> {
    let Explanation { name, ty, effects, is_polymorphic } = explanation;
    writeln!(output, "{name}: {ty}\n")?;
    for (labels, steps) in effects {
        if steps.is_empty() {
            writeln!(output, "`{name}` has {labels} by its declaration alone.\n")?;
        } else {
            writeln!(output, "`{name}` has {}:\n", labels.with_noun())?;
            diagnostics::write_chain(output, workspace, steps);
        }
    }
    if *is_polymorphic {
        writeln!(output, "`{name}` has any effect of the functions that it is given.\n")?;
    } else if effects.is_empty() {
        writeln!(output, "`{name}` has no effect.\n")?;
    }
    Ok(())
}
