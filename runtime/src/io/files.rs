//! Files that are read or written through a buffer.

use std::fs::{self, File, Permissions};
use std::io::{self, BufWriter, ErrorKind, Read, Write};
use std::os::fd::AsRawFd;
use std::os::unix::fs::{OpenOptionsExt, PermissionsExt};
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use tempfile::TempPath;

use super::reading::Request;
use super::text_buffer::TextBuffer;
use crate::platform::blocking::{self, Access, Blocking};

const WRITE_BUFFER: usize = 64 << 10;
/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// The files that a program has open through `std/os/stream`, by their numbers.
#[derive(Default)]
pub(crate) struct Streams {
    pub readers: FxHashMap<usize, Reader>,
    pub writers: FxHashMap<usize, Writer>,
    pub opened: usize,
}

pub(crate) struct Reader {
    file: File,
    buffer: TextBuffer,
}

impl Reader {
    pub fn open(path: &Path) -> io::Result<Reader> {
        Ok(Reader { file: blocking::open(path, Access::Read)?, buffer: TextBuffer::new() })
    }

    /// Gives `keep` what a request reads, or gives nothing at the end of the file.
    pub fn serve<T>(&mut self, request: Request, size: usize, keep: impl FnOnce(&[u8]) -> T) -> io::Result<Option<T>> {
        Ok(request.serve(size, &mut self.buffer, &mut Blocking(self.file.as_raw_fd()))?.map(|bytes| keep(&bytes)))
    }
}

/// Dropping it writes what it can, and abandons a replacement.
pub(crate) struct Writer {
    pub file: BufWriter<File>,
    /// The name that the file has for now, and the one that it will take.
    replacement: Option<(TempPath, PathBuf)>,
}

impl Writer {
    pub fn open(path: &Path, appends: bool) -> io::Result<Writer> {
        let file = blocking::open(path, if appends { Access::Append } else { Access::Overwrite })?;
        Ok(Writer { file: BufWriter::with_capacity(WRITE_BUFFER, file), replacement: None })
    }

    /// Writes a new file beside the old one, since only a rename within one file system is atomic.
    pub fn replacing(path: &Path) -> io::Result<Writer> {
        let target = link_target(path);
        let permissions = match fs::metadata(&target) {
            Ok(old) if old.is_file() => Some(old.permissions()),
            Ok(_) => return Err(io::Error::other("it is not a regular file")),
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        // The mask of the process applies to a new file, but not to the permissions of an old one.
        let mode = permissions.as_ref().map_or(0o666, Permissions::mode);
        let create = |name: &Path| File::options().write(true).create_new(true).mode(mode).open(name);
        let (file, name) = tempfile::Builder::new().make_in(folder_of(&target), create)?.into_parts();
        permissions.into_iter().try_for_each(|permissions| file.set_permissions(permissions))?;
        Ok(Writer { file: BufWriter::with_capacity(WRITE_BUFFER, file), replacement: Some((name, target)) })
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.file.flush()?;
        let Some((name, target)) = self.replacement else { return Ok(()) };
        // Otherwise a power cut could leave the new name on an empty file.
        self.file.get_ref().sync_all()?;
        name.persist(target).map_err(|failure| failure.error)
    }
}

/// All of a file, which must be UTF-8.
pub(crate) fn read_text(path: &Path) -> io::Result<String> {
    let (mut file, mut text) = (blocking::open(path, Access::Read)?, String::new());
    // A regular file has a known size, and never makes the program wait.
    if file.metadata()?.is_file() {
        file.read_to_string(&mut text)?;
    } else {
        Blocking(file.as_raw_fd()).read_to_string(&mut text)?;
    }
    Ok(text)
}

/// Gives a file new content, all at once or not at all. It keeps its permissions, but a program gets the right to run.
pub fn replace(path: &Path, content: &[u8], is_program: bool) -> io::Result<()> {
    let mut writer = Writer::replacing(path)?;
    if is_program {
        let mode = writer.file.get_ref().metadata()?.permissions().mode();
        // Whoever may read it may run it.
        writer.file.get_ref().set_permissions(Permissions::from_mode(mode | (mode & 0o444) >> 2))?;
    }
    writer.file.write_all(content)?;
    writer.finish()
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The file that a chain of symbolic links ends in, which need not exist.
fn link_target(path: &Path) -> PathBuf {
    let next = |link: &PathBuf| Some(folder_of(link).join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), next).take(MOST_LINKS + 1).last().unwrap_or_default()
}
