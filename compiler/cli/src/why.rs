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
    let (declared, caused): (Vec<_>, Vec<_>) = effects.iter().partition(|(_, steps)| steps.is_empty());
    for (label, steps) in caused {
        writeln!(output, "`{name}` has the effect `{label}`:\n")?;
        diagnostics::write_chain(output, workspace, steps);
    }
    if !declared.is_empty() {
        let labels: Vec<String> = declared.iter().map(|(label, _)| format!("`{label}`")).collect();
        writeln!(output, "`{name}` has {} by its declaration alone.\n", labels.join(", "))?;
    }
    if *is_polymorphic {
        writeln!(output, "`{name}` has any effect of the functions that it is given.\n")?;
    } else if effects.is_empty() {
        writeln!(output, "`{name}` has no effect.\n")?;
    }
    Ok(())
}
