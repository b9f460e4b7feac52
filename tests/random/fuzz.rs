//! Mutants of our own programs must get an error or compile, and answer an editor, with no panic and no hang.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use fastrand::Rng;
use tancho_ide::Ide;
use tancho_infer::{Module, Workspace};
use tancho_syntax::Span;

use crate::common::{files, root};
use crate::compiler::{Compiler, translate};

const HANG: Duration = Duration::from_secs(30);
const ODD_TEXT: [&str; 24] = [
    "\t", "\r", "\u{FEFF}", "\u{A0}", "é", "“", "\0", "\"", "'", "/*", "*/", "//", "r#\"", "\\", "0x", "1e999", "@",
    "?", "_", "#", "\n", "\n  ", "::", "`",
];

/// Words, runs of white space, and single other characters.
pub fn pieces(text: &str) -> Vec<&str> {
    let class = |character: char| (character.is_alphanumeric() || character == '-', character.is_whitespace());
    let (mut found, mut rest) = (Vec::new(), text);
    while let Some(first) = rest.chars().next() {
        let length = if class(first) == (false, false) {
            first.len_utf8()
        } else {
            rest.find(|each| class(each) != class(first)).unwrap_or(rest.len())
        };
        found.push(&rest[..length]);
        rest = &rest[length..];
    }
    found
}

/// Whole lines that are dropped, copied or indented otherwise mostly still parse.
fn with_changed_line(text: &str, random: &mut Rng) -> String {
    let mut lines: Vec<String> = text.split('\n').map(str::to_owned).collect();
    let (target, other) = (random.usize(..lines.len()), lines[random.usize(..lines.len())].clone());
    let indentation = |line: &str| line[..line.len() - line.trim_start().len()].to_owned();
    match random.usize(..4) {
        0 => drop(lines.remove(target)),
        1 => lines.insert(target, indentation(&lines[target]) + other.trim_start()),
        2 => lines[target] = indentation(&lines[target]) + other.trim_start(),
        _ => lines[target] = indentation(&other) + lines[target].trim_start(),
    }
    lines.join("\n")
}

pub fn mutant<'text>(corpus: &[Vec<&'text str>], random: &mut Rng) -> String {
    let mut text = corpus[random.usize(..corpus.len())].clone();
    if random.usize(..3) == 0 {
        return with_changed_line(&text.concat(), random);
    }
    let span = |length: usize, random: &mut Rng| {
        let start = random.usize(..=length);
        start..length.min(start + [1, 1, 2, 3, 8, 40][random.usize(..6)])
    };
    for _ in 0..[1, 1, 1, 2, 3, 8][random.usize(..6)] {
        let (place, other) = (span(text.len(), random), &corpus[random.usize(..corpus.len())]);
        let words: Vec<usize> =
            (0..text.len()).filter(|index| text[*index].starts_with(char::is_alphanumeric)).collect();
        let replacement: Vec<&'text str> = match random.usize(..8) {
            0 => Vec::new(),
            1 => vec![ODD_TEXT[random.usize(..ODD_TEXT.len())]],
            2 => other[span(other.len(), random)].to_vec(),
            3 => text[place.clone()].repeat(random.usize(2..5)),
            4 => text[span(text.len(), random)].to_vec(),
            // One word for another, near by, often still parses and so reaches the checker.
            _ if !words.is_empty() => {
                let target = random.usize(..words.len());
                text[words[target]] = text[words[(target + random.usize(..60)).saturating_sub(30) % words.len()]];
                continue;
            }
            _ => continue,
        };
        text.splice(place, replacement);
    }
    text.concat()
}

/// Asks what `why` and an editor would. Each place in an answer must be a part of its file.
fn question(workspace: &Workspace, root: Module, random: &mut Rng) {
    let (text, ide) = (workspace.text(root), Ide::new(workspace));
    let require = |module: Module, span: Span| assert!(workspace.text(module).get(span.range()).is_some(), "{span:?}");
    let errors = workspace.check(root);
    for report in if errors.is_empty() { ide.warnings(root) } else { errors } {
        report.diagnostic.related.iter().for_each(|(span, _)| require(report.module, *span));
        require(report.module, report.diagnostic.span);
        workspace.chain(&report).iter().for_each(|step| require(step.module, step.span));
    }
    for declared in ide.symbols(root) {
        for each in declared.members.iter().chain([&declared]) {
            require(root, each.extent);
            assert!(each.extent.covers(each.span), "{each:?}");
        }
        let explanations = workspace.why(root, &declared.name.to_string(), None).unwrap_or_default();
        let steps = explanations.iter().flat_map(|each| &each.effects).flat_map(|(_, steps)| steps);
        steps.for_each(|step| require(step.module, step.span));
    }
    for (offset, _) in ide.effect_hints(root, Span::new(0, text.len())) {
        assert!(text[..offset as usize].ends_with(')'), "a hint at {offset}");
    }
    let mut offset = || text.floor_char_boundary(random.usize(..=text.len())) as u32;
    let answers = (0..4).filter_map(|_| ide.describe(root, offset())).collect::<Vec<_>>();
    for (span, descriptions) in answers.into_iter().chain(ide.completions(root, offset())) {
        require(root, span);
        descriptions.iter().filter_map(|each| each.place).for_each(|(module, span)| require(module, span));
    }
    ide.missing_at(root, offset()).iter().for_each(|(span, _)| require(root, *span));
    for signature in ide.signatures(root, offset()) {
        assert!(
            signature.parameters.iter().all(|range| signature.label.get(range.clone()).is_some()),
            "{}",
            signature.label
        );
    }
    if let Some((name, _, definition)) = ide.referent(root, offset()) {
        ide.references(name, definition).into_iter().for_each(|(module, span)| require(module, span));
    }
}

/// The programs that mutants are made from.
pub fn corpus_texts() -> Vec<String> {
    let paths =
        ["tests/programs", "examples", "benches"].into_iter().flat_map(|folder| files(&root().join(folder), "kk"));
    paths.filter_map(|path| std::fs::read_to_string(path).ok()).collect()
}

pub fn run(seeds: Range<u64>) -> Result<String, String> {
    let texts = corpus_texts();
    let corpus: Vec<Vec<&str>> = texts.iter().map(|text| pieces(text)).collect();
    let (progress, watched) = channel::<String>();
    std::thread::spawn(move || {
        let mut current = String::new();
        loop {
            match watched.recv_timeout(HANG) {
                Ok(next) => current = next,
                Err(RecvTimeoutError::Disconnected) => return,
                Err(RecvTimeoutError::Timeout) => break,
            }
        }
        println!("test fuzz ... FAILED\nno answer for {current}");
        std::process::exit(1);
    });
    let (mut compiler, mut accepted) = (Compiler::new(), 0);
    for seed in seeds.clone() {
        if seed % 2000 == 0 {
            compiler = Compiler::new();
        }
        let mut random = Rng::with_seed(seed);
        let source = mutant(&corpus, &mut random);
        progress.send(format!("seed {seed}:\n{source}")).unwrap();
        let attempt = AssertUnwindSafe(|| {
            let (workspace, root) = compiler.open(&source);
            question(workspace, root, &mut random);
            compiler.infer(&source).map(|program| translate(program, seed % 2 == 0)).is_ok()
        });
        accepted += usize::from(catch_unwind(attempt).map_err(|_| format!("a panic for seed {seed}:\n{source}"))?);
    }
    Ok(format!("{} mutants, of which {accepted} compiled", seeds.end - seeds.start))
}
