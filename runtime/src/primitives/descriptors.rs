//! Open files, on which worker threads open and read.
//!
//! A descriptor is a number that is never used twice, so one that is closed cannot reach another file. It exists before
//! its file is open. A job shares the file, which thus closes once both the descriptor and the job are done with it.

use std::collections::BTreeMap;
use std::fs::{File, OpenOptions};
use std::io::{self, Read};
use std::sync::{Arc, OnceLock};

use super::events::start_job;
use super::properties::SYSTEM;
use super::{Primitive, primitive};
use crate::current::Part;
use crate::io::output;
use crate::io::qutf8::to_os;

type Shared = Arc<OnceLock<File>>;

#[derive(Default)]
pub(crate) struct Descriptors {
    files: BTreeMap<usize, Shared>,
    made: usize,
}

pub(super) fn primitives() -> Vec<Primitive> {
    vec![
        primitive("descriptors/new", SYSTEM, || {
            Descriptors::with(|descriptors| {
                descriptors.files.insert(descriptors.made, Shared::default());
                descriptors.made += 1;
                descriptors.made - 1
            })
        }),
        primitive("descriptors/open", SYSTEM, |descriptor: usize, path: String, mode: &str| {
            let (shared, options) = (shared(descriptor), options(mode));
            start_job(move || {
                let file = options.open(to_os(&path))?;
                shared.get_or_init(|| file);
                Ok(Vec::new())
            })
        }),
        // The file may be the terminal, so earlier output goes first.
        primitive("descriptors/read", SYSTEM, |descriptor: usize, most: usize| {
            output::flush();
            let shared = shared(descriptor);
            start_job(move || read(shared.get().ok_or(io::Error::from_raw_os_error(libc::EBADF))?, most))
        }),
        primitive("descriptors/close", SYSTEM, |descriptor: usize| {
            Descriptors::with(|descriptors| descriptors.files.remove(&descriptor).is_some())
        }),
    ]
}

fn shared(descriptor: usize) -> Shared {
    Descriptors::with(|descriptors| descriptors.files.get(&descriptor).cloned()).unwrap_or_default()
}

/// `mode` is that of C's `fopen`.
fn options(mode: &str) -> OpenOptions {
    let mut options = OpenOptions::new();
    match mode {
        "r" => options.read(true),
        "a" => options.create(true).append(true),
        _ => options.create(true).write(true).truncate(true).read(mode == "w+"),
    };
    options
}

fn read(mut file: &File, most: usize) -> io::Result<Vec<u8>> {
    let mut buffer = vec![0; most];
    loop {
        match file.read(&mut buffer) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            outcome => {
                buffer.truncate(outcome?);
                return Ok(buffer);
            }
        }
    }
}
