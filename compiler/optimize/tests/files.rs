//! Optimizes each file under `files/`, in the folder of the pass that it is about. The input is a Koka module with a
//! function `subject`, and the output is the core of that function. The core must be well typed after each pass.

use tancho_core::Signatures;

const MAIN: &str = "\nnoinline fun keep(x : a) : ()\n  ()\nfun main() keep(subject)\n";

fn optimized(_: &str, text: &str) -> Result<String, String> {
    let mut program = tancho_infer::link_text(&[text, MAIN].concat())?;
    let signatures = Signatures::of(&program);
    tancho_optimize::prepare(&mut program);
    tancho_optimize::optimize(&mut program, &mut |_, definition| signatures.check(definition))?;
    let subject = program.definitions.iter().find(|each| each.global.name.to_string() == "main/subject");
    Ok(format!("{}\n", subject.ok_or("`subject` is gone")?))
}

fn main() {
    let folders = ["simplify", "loops", "local-functions", "clauses", "exits", "handlers", "elimination", "recursion"];
    tancho_filetests::run(env!("CARGO_MANIFEST_DIR"), folders, optimized)
}
