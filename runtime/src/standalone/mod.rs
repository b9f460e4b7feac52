//! Stand-alone executables.
//!
//! One is a copy of a *host*, which is a binary that has this runtime, with a compiled program appended. A *label* among the
//! host's constants is filled in to say where the program lies:
//!
//! ```text
//! | host: .. label .. | program |
//! ```
//!
//! Only the runtime in the same file reads the program, so its format needs no version.

mod image;
mod source_table;

use std::ffi::OsString;
use std::io::{self, ErrorKind};

pub use image::{Relocation, SavedImage, Target};
use serde::{Deserialize, Serialize};
pub use source_table::SourceTable;

use crate::io::exit::{fail, internal_error};
use crate::libraries::Linkage;
use crate::platform::{memory, system};
use crate::process::{self, Settings};

const FINGERPRINT: usize = 32;
/// It starts with a hash of the runtime's source, which finds it in a host that fits this compiler, and in no other. Three
/// words follow: the program's offset, length and checksum. In a host they are zero.
static LABEL: [u8; FINGERPRINT + 24] = {
    let mut label = [0; _];
    label.split_at_mut(FINGERPRINT).0.copy_from_slice(env!("RUNTIME_FINGERPRINT").as_bytes());
    label
};

/// The label as it is in the file, which the compiler of this code cannot know.
fn label() -> ([u8; FINGERPRINT], [u64; 3]) {
    // SAFETY: it reads a static.
    let label = unsafe { std::ptr::read_volatile(&raw const LABEL) };
    let words = label[FINGERPRINT..].as_chunks().0;
    (std::array::from_fn(|index| label[index]), std::array::from_fn(|index| u64::from_le_bytes(words[index])))
}

#[derive(Serialize, Deserialize)]
pub struct Program<'file> {
    #[serde(borrow)]
    pub image: SavedImage<'file>,
    /// Present if the program has `extern`s of its own.
    pub c: Option<Linkage>,
    pub max_stack: usize,
    /// If absent, it depends on the machine.
    pub max_heap: Option<usize>,
    pub stress: bool,
}

impl Program<'static> {
    /// The bytes of an executable, unless the host is of another build.
    pub fn attached_to(&self, mut host: Vec<u8>) -> Option<Vec<u8>> {
        let blank = [label().0.as_slice(), &[0; 24]].concat();
        let place = memchr::memmem::find(&host, &blank)? + FINGERPRINT;
        let program = postcard::to_allocvec(self).ok()?;
        let words = [host.len() as u64, program.len() as u64, crc32fast::hash(&program).into()];
        host[place..][..24].copy_from_slice(words.map(u64::to_le_bytes).as_flattened());
        host.extend(program);
        Some(host)
    }

    fn read([offset, length, checksum]: [u64; 3]) -> io::Result<Self> {
        let (file, damaged) = (system::own_file()?, || io::Error::other("it is damaged"));
        let (size, whole) = (file.metadata()?.len(), offset.saturating_add(length));
        if size < whole {
            let reason = format!("it is truncated, to {size} of its {whole} bytes");
            return Err(io::Error::new(ErrorKind::UnexpectedEof, reason));
        }
        // SAFETY: the system lets no one change the file of a running process.
        let bytes = &unsafe { memory::map_file(&file, whole as usize) }?[offset as usize..];
        if u64::from(crc32fast::hash(bytes)) != checksum {
            return Err(damaged());
        }
        postcard::from_bytes(bytes).map_err(|_| damaged())
    }

    fn run(self, arguments: Vec<OsString>) {
        if let Some(Err(reason)) = self.c.map(|c| c.restore()) {
            fail(&format!("error: cannot load the program's C: {reason}"));
        }
        let max_heap = self.max_heap.unwrap_or_else(process::default_heap);
        // SAFETY: the checksum shows that this is the image that the compiler made for this runtime.
        unsafe {
            let start = self.image.load();
            process::run(start, &Settings { arguments, max_stack: self.max_stack, max_heap, stress: self.stress });
        }
    }
}

/// If this process is a stand-alone executable, runs its program. Gives whether it is.
pub fn run_attached() -> bool {
    let words = label().1;
    if words == [0; 3] {
        return false;
    }
    std::panic::set_hook(Box::new(|panic| internal_error(&panic.to_string())));
    let program =
        Program::read(words).unwrap_or_else(|error| fail(&format!("error: cannot run this executable: {error}")));
    program.run(std::env::args_os().collect());
    true
}
