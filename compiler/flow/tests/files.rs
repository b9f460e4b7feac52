//! Runs each `.flow` file under `files/`.
//!
//! | Folder | What is expected |
//! |---|---|
//! | That of a pass, by its name | The program after that pass. It must pass the verifier before and after. |
//! | `ssa` | The program after SSA construction |
//! | `text` | The program, printed; or the parser's error |
//! | `verifier` | The first line of the verifier's error |

use tancho_flow::passes::PASSES;
use tancho_flow::{Stage, construct_ssa, parse, verify};

fn outcome(folder: &str, text: &str) -> Result<String, String> {
    let mut program = match parse(text) {
        Err(error) if folder == "text" => return Ok(error + "\n"),
        parsed => parsed?,
    };
    match folder {
        "text" => {}
        "verifier" => {
            let error = verify(&program, Stage::Rooted).err().ok_or("the verifier found no fault")?;
            return Ok(error.split_inclusive('\n').take(1).collect());
        }
        "ssa" => {
            program.functions.iter_mut().flatten().for_each(construct_ssa);
            verify(&program, Stage::Translated)?;
        }
        _ => {
            let index = PASSES.iter().position(|pass| pass.name == folder).ok_or("no pass has the folder's name")?;
            verify(&program, PASSES[index.saturating_sub(1)].stage)?;
            PASSES[index].run(&mut program);
            verify(&program, PASSES[index].stage)?;
        }
    }
    let printed = program.to_string();
    assert_eq!(parse(&printed)?.to_string(), printed, "printed text reads back as itself");
    Ok(printed)
}

fn main() {
    let folders = PASSES.iter().map(|pass| pass.name).chain(["ssa", "text", "verifier"]);
    tancho_filetests::run(env!("CARGO_MANIFEST_DIR"), folders, outcome)
}
