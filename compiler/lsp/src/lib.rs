//! The language server, on standard input and output. It answers from the same queries as the other commands.

mod client;
mod diagnostics;
mod documents;
mod edits;
mod inbox;
mod positions;
mod requests;
mod server;
#[cfg(test)]
mod tests;
mod transport;
mod uris;

use std::io::{self, BufReader};
use std::path::PathBuf;

use tancho_infer::Sources;

/// Serves one editor until it asks to exit. `disk` gives the files that it has not opened.
pub fn serve(disk: Box<dyn Sources>, include: Vec<PathBuf>) -> io::Result<()> {
    // The server outlives a panic, so it needs the standard hook, which only prints it.
    drop(std::panic::take_hook());
    let inbox = inbox::Inbox::reading(BufReader::new(io::stdin()))?;
    server::Server::new(inbox, io::stdout().lock(), disk, include).run()
}
