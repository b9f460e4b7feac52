//! The formatter must take whatever parses, settle at once, and leave a generated program the same types.

use std::ops::Range;

use fastrand::Rng;
use tancho_format::{Failure, format};

use crate::choices::Choices;
use crate::compiler::Compiler;
use crate::{fuzz, generator};

/// Gives nothing for a text with a syntax error. The formatter itself compares the trees, the tokens and the comments.
fn settled(source: &str) -> Result<Option<String>, String> {
    match format(source) {
        Ok(first) if format(&first).is_ok_and(|second| second == first) => Ok(Some(first)),
        Ok(_) => Err("a second run changes it".to_owned()),
        Err(Failure::Syntax(_)) => Ok(None),
        Err(Failure::Fault(fault)) => Err(fault.to_owned()),
    }
}

/// The same program, with comments and line breaks at some of its spaces. It need not parse.
fn scattered(source: &str, random: &mut Rng) -> String {
    let fillers = [" /* b */ ", " // c\n", "\n", "\n\n  // d\n", " /* e\n*/", "\n# f\n"];
    let mut text = source.to_owned();
    for _ in 0..random.usize(1..4) {
        let spaces: Vec<usize> = text.match_indices(' ').map(|(offset, _)| offset).collect();
        let filler = fillers[random.usize(..fillers.len())].to_owned() + &" ".repeat(random.usize(..12));
        random.choice(spaces).into_iter().for_each(|offset| text.insert_str(offset, &filler));
    }
    text
}

pub fn run(seeds: Range<u64>) -> Result<String, String> {
    let (texts, mut compiler, mut others) = (fuzz::corpus_texts(), Compiler::new(), 0);
    let corpus: Vec<Vec<&str>> = texts.iter().map(|text| fuzz::pieces(text)).collect();
    for seed in seeds.clone() {
        let checked = |source: &str| settled(source).map_err(|problem| format!("seed {seed}: {problem}:\n{source}"));
        let (source, random) = (generator::program(&mut Choices::seeded(seed)), &mut Rng::with_seed(seed));
        let formatted = checked(&source)?.ok_or_else(|| format!("seed {seed} does not parse"))?;
        let mut types = |text: &str| {
            let (workspace, root) = compiler.open(text);
            let types: Vec<String> =
                workspace.types(root, true).iter().map(|(name, ty)| format!("{name}: {ty}")).collect();
            (workspace.check(root).len(), types)
        };
        if types(&source) != types(&formatted) {
            return Err(format!("seed {seed} has other types once it is formatted:\n{source}"));
        }
        let sample = &texts[random.usize(..texts.len())];
        for other in [fuzz::mutant(&corpus, random), scattered(&formatted, random), scattered(sample, random)] {
            others += usize::from(checked(&tancho_infer::normalized(other))?.is_some());
        }
    }
    Ok(format!("{} programs keep their types, and {others} variants settle", seeds.end - seeds.start))
}
