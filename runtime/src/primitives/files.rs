//! Files and directories.

use std::io::Write;
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::{fs, io};

use super::properties::SYSTEM;
use super::system::explain;
use super::{Primitive, primitive};
use crate::io::qutf8::{from_os, to_os};
use crate::io::{files, output};
use crate::platform::blocking::{self, Access};

pub(super) fn primitives() -> Vec<Primitive> {
    vec![
        // The file may be the terminal, so earlier output goes first.
        primitive("files/read", SYSTEM, |path: &str| {
            output::flush();
            explain(files::read_text(to_os(path).as_ref()), || format!("read text file {path:?}"))
        }),
        primitive("files/write", SYSTEM, |path: &str, content: &str| {
            output::flush();
            let file = blocking::open(to_os(path).as_ref(), Access::Overwrite);
            explain(file.and_then(|mut file| file.write_all(content.as_bytes())), || {
                format!("write text file {path:?}")
            })
        }),
        primitive("files/copy", SYSTEM, |from: &str, to: &str, keep_time: bool| {
            explain(copy(to_os(from).as_ref(), to_os(to).as_ref(), keep_time), || format!("copy {from:?} to {to:?}"))
        }),
        primitive("files/create-directory", SYSTEM, |path: &str| {
            explain(fs::create_dir_all(to_os(path)), || format!("create directory {path:?}"))
        }),
        primitive("files/list", SYSTEM, |path: &str| {
            explain(sorted_names(path), || format!("list directory {path:?}"))
        }),
        primitive("files/is-file", SYSTEM, |path: &str| Path::new(&to_os(path)).is_file()),
        primitive("files/is-directory", SYSTEM, |path: &str| Path::new(&to_os(path)).is_dir()),
        primitive("files/resolve", SYSTEM, |path: &str| fs::canonicalize(to_os(path)).ok().map(from_os)),
        primitive("files/current-directory", SYSTEM, || {
            explain(std::env::current_dir().map(from_os), || "find the current directory".to_owned())
        }),
    ]
}

fn copy(from: &Path, to: &Path, keep_time: bool) -> io::Result<()> {
    let source = fs::metadata(from)?;
    // Opening the target would empty the source.
    if fs::metadata(to).is_ok_and(|target| (target.dev(), target.ino()) == (source.dev(), source.ino())) {
        return Err(io::Error::other("they are the same file"));
    }
    if !source.is_file() {
        return Err(io::Error::other("the source is not a regular file"));
    }
    fs::copy(from, to)?;
    if keep_time && to.is_file() {
        fs::File::open(to)?.set_modified(source.modified()?)?;
    }
    Ok(())
}

fn sorted_names(directory: &str) -> io::Result<Vec<String>> {
    let mut names =
        fs::read_dir(to_os(directory))?.map(|entry| Ok(from_os(entry?.file_name()))).collect::<io::Result<Vec<_>>>()?;
    names.sort_unstable();
    Ok(names)
}
