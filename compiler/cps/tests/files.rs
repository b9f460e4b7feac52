//! Translates each file under `files/`, without the optimizer. The input is a Koka program. The output is the flow of each
//! function whose name starts with `main/subject`, after the first passes over flow have tidied it.

use tancho_flow::passes::PASSES;
use tancho_flow::{Stage, verify};

fn translated(_: &str, text: &str) -> Result<String, String> {
    let mut program = tancho_infer::link_text(text)?;
    tancho_optimize::prepare(&mut program);
    let mut program = tancho_cps::translate(&program, false)?;
    verify(&program, Stage::Translated)?;
    PASSES.iter().take_while(|pass| pass.stage == Stage::Translated).for_each(|pass| pass.run(&mut program));
    let text = program.to_string();
    let mut functions: Vec<&str> =
        text.trim_end().split("\n\n").filter(|function| function.starts_with("function @\"main/subject")).collect();
    functions.sort_unstable();
    Ok(functions.join("\n\n") + "\n")
}

fn main() {
    tancho_filetests::run(env!("CARGO_MANIFEST_DIR"), ["calls", "data", "handlers"], translated)
}
