//! Memory for generated code, and the ways in which an instruction holds an address.

use std::io;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use serde::{Deserialize, Serialize};

use super::{checked, memory};

/// The pages of one program. Its data lies near enough for its code to reach that by relative addresses.
#[derive(Clone)]
pub struct Room {
    pub code: Range<usize>,
    pub data: Range<usize>,
}

/// What is left of the last mapping. The programs of a REPL share one, since each further one slows every `fork`.
static FREE: Mutex<Option<Room>> = Mutex::new(None);
/// Each half of a mapping after the first has this much to spare.
const SPARE: usize = 4 << 20;

impl Room {
    /// Writable memory, full of zeros, that is never given back.
    pub fn new(code_bytes: usize, data_bytes: usize) -> io::Result<Room> {
        // SAFETY: `sysconf` only reads.
        let page = unsafe { libc::sysconf(libc::_SC_PAGESIZE) } as usize;
        let (code_bytes, data_bytes) = (code_bytes.next_multiple_of(page), data_bytes.next_multiple_of(16));
        let mut free = FREE.lock().unwrap_or_else(PoisonError::into_inner);
        let Room { code, data } = match free.clone() {
            Some(room) if room.code.len() >= code_bytes && room.data.len() >= data_bytes => room,
            last => {
                let spare = last.map_or(0, |_| SPARE);
                let size = code_bytes + data_bytes + 2 * spare;
                let start = memory::map_writable(size)?;
                Room { code: start..start + code_bytes + spare, data: start + code_bytes + spare..start + size }
            }
        };
        let (code_end, data_end) = (code.start + code_bytes, data.start + data_bytes);
        *free = Some(Room { code: code_end..code.end, data: data_end..data.end });
        Ok(Room { code: code.start..code_end, data: data.start..data_end })
    }

    /// Faults in the pages of the code at once, which is quicker than one by one. It does nothing before Linux 5.14.
    pub(crate) fn populate(&self) {
        // SAFETY: the advice changes no content.
        unsafe { libc::madvise(self.code.start as *mut _, self.code.len(), libc::MADV_POPULATE_WRITE) };
    }

    /// Makes the code executable, and no longer writable.
    pub fn seal(&self) -> io::Result<()> {
        let access = libc::PROT_READ | libc::PROT_EXEC;
        // SAFETY: the pages are this room's alone.
        checked(unsafe { libc::mprotect(self.code.start as *mut _, self.code.len(), access) }).map(drop)
    }
}

/// Gives or takes the right to execute loaded code. Linux lets a signal handler do so.
pub(super) fn set_executable(code: &Range<usize>, is_executable: bool) {
    let access = if is_executable { libc::PROT_READ | libc::PROT_EXEC } else { libc::PROT_READ };
    // SAFETY: the code of a room starts a page, and its pages hold nothing else.
    unsafe { libc::mprotect(code.start as *mut _, code.len(), access) };
}

/// How a place holds an address.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum Encoding {
    /// All 64 bits.
    Absolute,
    /// The distance from the place, in 32 bits.
    Relative,
    /// The operand of Arm's `b` or `bl`, of its `adrp`, and of the `add` after that.
    ArmBranch,
    ArmPage,
    ArmPageOffset,
}

impl Encoding {
    /// Puts `target` at the start of `place`, whose bits for it are still zero. It must be within reach.
    pub(crate) fn write(self, place: &mut [u8], target: usize) {
        let here = place.as_ptr() as usize;
        let (distance, pages) = (target.wrapping_sub(here) as u32, (target >> 12).wrapping_sub(here >> 12) as u32);
        let bits = match self {
            Encoding::Absolute => return place[..8].copy_from_slice(&target.to_le_bytes()),
            Encoding::Relative => distance,
            Encoding::ArmBranch => (distance >> 2) & 0x3FF_FFFF,
            Encoding::ArmPage => (pages & 3) << 29 | ((pages >> 2) & 0x7_FFFF) << 5,
            Encoding::ArmPageOffset => (target as u32 & 0xFFF) << 10,
        };
        place.iter_mut().zip(bits.to_le_bytes()).for_each(|(byte, bits)| *byte |= bits);
    }
}
