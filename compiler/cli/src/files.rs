//! Source files on disk, as editors save them.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use tancho_infer::{Project, Sources, normalized};
use tancho_syntax::{parse, tokenize};

const LARGEST_FILE: u64 = 64 << 20;

pub struct Disk;

impl Sources for Disk {
    fn read(&self, path: &Path) -> io::Result<String> {
        std::fs::File::open(path).and_then(bytes).and_then(decode)
    }

    fn identity(&self, path: &Path) -> PathBuf {
        path.canonicalize().unwrap_or_else(|_| path.to_owned())
    }

    fn project(&self, folder: &Path) -> Option<Project> {
        tancho_project::settings::nearest(self, folder)
    }

    fn packages(&self, folder: &Path) -> Option<Project> {
        crate::projects::packages(self, folder)
    }
}

/// Whether a file is Koka with a `main`.
pub fn is_program(path: &Path) -> bool {
    let parsed = Disk.read(path).map(|text| parse(&tokenize(&normalized(text)), &Default::default()));
    parsed.is_ok_and(|parsed| {
        parsed.errors.is_empty() && parsed.module.definitions.iter().any(|each| each.name.stem == "main")
    })
}

pub fn bytes(file: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if file.take(LARGEST_FILE + 1).read_to_end(&mut bytes)? as u64 > LARGEST_FILE {
        return Err(io::Error::other(format!("it is larger than the limit of {} MiB", LARGEST_FILE >> 20)));
    }
    Ok(bytes)
}

pub fn decode(bytes: Vec<u8>) -> io::Result<String> {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let (pairs, rest) = bytes.as_chunks::<2>();
        let text = char::decode_utf16(pairs.iter().map(|pair| unit(*pair))).collect::<Result<String, _>>();
        text.ok().filter(|_| rest.is_empty()).ok_or_else(|| "it starts as UTF-16, but is not valid UTF-16".to_owned())
    };
    let text = match bytes.as_slice() {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => Err("it is in UTF-32, so save it as UTF-8".to_owned()),
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => utf16(u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => utf16(u16::from_be_bytes),
        _ => String::from_utf8(bytes).map_err(|error| {
            let valid = String::from_utf8_lossy(&error.as_bytes()[..error.utf8_error().valid_up_to()]).into_owned();
            let (line, column) = (valid.matches('\n').count() + 1, valid.rsplit('\n').next().unwrap_or_default().chars().count() + 1);
            format!("line {line}, column {column} is not UTF-8: the file may have a legacy encoding such as Latin-1, so save it as UTF-8")
        }),
    };
    text.map_err(io::Error::other)
}
