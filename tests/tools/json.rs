//! `std/text/json` against `serde_json`, on generated documents and on mutants of them.

use fastrand::Rng;
use serde_json::Value;

use crate::common::{Project, command};

const DOCUMENTS: usize = 20_000;

/// Reads each document after a line with its size, and writes it again in both styles, each as a string of JSON.
const ECHO: &str = r#"
import std/os/stream
import std/text/json

fun main()
  stdin.each-line fn(size)
    val text = stdin.read-bytes(size.parse-int.unjust).unjust.string
    match try({ parse-json(text) })
      Ok(value) -> println(JsonArray([JsonString(value.show), JsonString(value.show-pretty)]))
      Error(Exception(_, ExnJson(line, column))) -> println(JsonArray([JsonInt(line), JsonInt(column)]))
      Error(other) -> throw-exn(other)
"#;

fn space(random: &mut Rng) -> &'static str {
    random.choice(["", "", "", " ", "\n", "\r\n\t"]).unwrap()
}

fn digits(random: &mut Rng, most: usize) -> String {
    (0..random.usize(1..=most)).map(|_| random.digit(10)).collect()
}

fn number(random: &mut Rng) -> String {
    let whole =
        if random.bool() { "0".to_owned() } else { format!("{}{}", random.u8(1..10), &digits(random, 25)[1..]) };
    let fraction = if random.bool() { format!(".{}", digits(random, 20)) } else { String::new() };
    let sign = random.choice(["e", "E", "e+", "e-", "E-"]).unwrap();
    let exponent = if random.u8(..3) == 0 { format!("{sign}{}", digits(random, 3)) } else { String::new() };
    format!("{}{whole}{fraction}{exponent}", if random.bool() { "-" } else { "" })
}

fn string(random: &mut Rng) -> String {
    let pieces = [
        "a",
        "b",
        " ",
        "é",
        "😀",
        "\u{7F}",
        "\u{2028}",
        "/",
        r"\/",
        r"\\",
        r#"\""#,
        r"\n",
        r"\b\f\r\t",
        r"\u0000",
        r"\uD83D\ude00",
    ];
    let piece = |random: &mut Rng| match random.u8(..12) {
        0 => format!("\\u{:04x}", random.u16(..)),
        _ => random.choice(pieces).unwrap().to_owned(),
    };
    format!("\"{}\"", (0..random.usize(..5)).map(|_| piece(random)).collect::<String>())
}

fn document(random: &mut Rng, depth: usize) -> String {
    let items = |random: &mut Rng, has_names: bool| {
        let item = |random: &mut Rng| {
            let name = if has_names {
                format!("{}{}{}:", space(random), string(random), space(random))
            } else {
                String::new()
            };
            name + &document(random, depth - 1)
        };
        (0..random.usize(..4)).map(|_| item(random)).collect::<Vec<String>>().join(",") + space(random)
    };
    let value = match random.u8(..if depth == 0 { 4 } else { 8 }) {
        0 => random.choice(["null", "true", "false"]).unwrap().to_owned(),
        1 | 2 => number(random),
        3 => string(random),
        4 | 5 => format!("[{}]", items(random, false)),
        _ => format!("{{{}}}", items(random, true)),
    };
    format!("{}{value}{}", space(random), space(random))
}

fn mutant(text: &str, random: &mut Rng) -> String {
    let mut characters: Vec<char> = text.chars().collect();
    let start = random.usize(..=characters.len());
    let end = if random.u8(..8) == 0 { characters.len() } else { (start + random.usize(..2)).min(characters.len()) };
    let insertion =
        random.choice("[]{},:\"\\0-+.eEutd' \n\0\u{C}é".chars().collect::<Vec<char>>()).filter(|_| random.u8(..4) > 0);
    characters.splice(start..end, insertion);
    characters.into_iter().collect()
}

#[test]
fn it_takes_and_refuses_what_serde_json_does() {
    let random = &mut Rng::with_seed(0);
    let documents: Vec<String> = (0..DOCUMENTS)
        .map(|index| {
            let text = document(random, 4);
            if index % 2 == 0 { text } else { mutant(&text, random) }
        })
        .collect();
    let project = Project::of(ECHO)
        .with("input", documents.iter().map(|text| format!("{}\n{text}", text.len())).collect::<String>());
    let input = std::fs::File::open(project.path().join("input")).unwrap();
    let output = command(project.path()).arg("main.kk").stdin(input).output().unwrap();
    let answers: Vec<Vec<Value>> = output
        .stdout
        .split_inclusive(|byte| *byte == b'\n')
        .map(|line| serde_json::from_slice(line).unwrap())
        .collect();
    assert_eq!(answers.len(), DOCUMENTS, "{}", String::from_utf8_lossy(&output.stderr));
    let mut refused = 0;
    for (text, answer) in documents.iter().zip(answers) {
        match serde_json::from_str::<Value>(text) {
            Ok(value) => {
                for written in answer {
                    let ours: Option<Value> = written.as_str().map(|written| serde_json::from_str(written).unwrap());
                    assert_eq!(ours.as_ref(), Some(&value), "{text:?}");
                }
            }
            Err(error) => {
                // At a line feed, its place is on the next line.
                let line = answer[0].as_u64().unwrap_or_else(|| panic!("{text:?} is taken, despite: {error}")) as usize;
                assert!(line == error.line() || line + 1 == error.line(), "{text:?}: line {line}, and {error}");
                refused += 1;
            }
        }
    }
    assert!((DOCUMENTS / 4..DOCUMENTS * 3 / 4).contains(&refused), "{refused}");
}
