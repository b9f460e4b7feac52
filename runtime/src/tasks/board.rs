//! What a process shares with its workers: who runs each task, and the results.

use std::fs::File;
use std::io;
use std::os::unix::fs::FileExt;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::SeqCst;

use crate::platform::sharing;
use crate::value::WORD;

/// The most tasks that can be on offer at once.
pub(super) const SLOTS: usize = 1 << 16;
/// The words of a slot. The owner is the ticket of a task that nobody has taken, and else has [`TAKEN`].
const OWNER: usize = 0;
const OFFSET: usize = 1;
const LENGTH: usize = 2;
const SLOT_WORDS: usize = 3;
const TAKEN: u64 = 1 << 63;
/// Lengths that no result has.
const UNFINISHED: u64 = 0;
const FAILED: u64 = 1;

/// Names a task. Its remainder by [`SLOTS`] is the task's slot, and no two tasks have the same.
pub(super) type Ticket = usize;

pub(super) struct Board {
    /// The slots, and then the length of the file.
    words: &'static [AtomicU64],
    pub results: File,
}

impl Board {
    pub fn new() -> io::Result<Board> {
        Ok(Board { results: sharing::memory_file()?, words: sharing::shared_words(SLOTS * SLOT_WORDS + 1)? })
    }

    fn word(&self, ticket: Ticket, index: usize) -> &AtomicU64 {
        &self.words[ticket % SLOTS * SLOT_WORDS + index]
    }

    pub fn publish(&self, ticket: Ticket) {
        self.word(ticket, LENGTH).store(UNFINISHED, SeqCst);
        self.word(ticket, OWNER).store(ticket as u64, SeqCst);
    }

    pub fn is_open(&self, ticket: Ticket) -> bool {
        self.word(ticket, OWNER).load(SeqCst) == ticket as u64
    }

    /// Gives whether the task was still open. `taker` is the number of a process.
    pub fn take(&self, ticket: Ticket, taker: u32) -> bool {
        self.word(ticket, OWNER).compare_exchange(ticket as u64, TAKEN | u64::from(taker), SeqCst, SeqCst).is_ok()
    }

    pub fn taker(&self, ticket: Ticket) -> u32 {
        self.word(ticket, OWNER).load(SeqCst) as u32
    }

    /// Ends a task, with its packed result if it has one.
    pub fn finish(&self, ticket: Ticket, parcel: Option<Vec<usize>>) {
        let length = parcel.and_then(|words| {
            let bytes: Vec<u8> = words.into_iter().flat_map(usize::to_ne_bytes).collect();
            let offset = self.words[SLOTS * SLOT_WORDS].fetch_add(bytes.len() as u64, SeqCst);
            self.word(ticket, OFFSET).store(offset, SeqCst);
            self.results.write_all_at(&bytes, offset).ok().map(|()| bytes.len() as u64)
        });
        self.word(ticket, LENGTH).store(length.unwrap_or(FAILED), SeqCst);
    }

    pub fn is_finished(&self, ticket: Ticket) -> bool {
        self.word(ticket, LENGTH).load(SeqCst) != UNFINISHED
    }

    /// Removes the packed result of a task.
    pub fn parcel(&self, ticket: Ticket) -> Option<Vec<usize>> {
        let length = Some(self.word(ticket, LENGTH).load(SeqCst)).filter(|length| *length > FAILED)?;
        let (mut bytes, offset) = (vec![0; length as usize], self.word(ticket, OFFSET).load(SeqCst));
        self.results.read_exact_at(&mut bytes, offset).ok()?;
        sharing::discard(&self.results, offset, length);
        Some(bytes.as_chunks::<WORD>().0.iter().copied().map(usize::from_ne_bytes).collect())
    }
}
