//! The streams of `std/os/stream`. A `name` is for messages.
//!
//! A stream is a number that is never used twice, so one that is closed cannot reach another file. The library writes
//! standard output and error with the primitives of the console.

use std::io::{self, Write};
use std::path::Path;

use rustc_hash::FxHashMap;

use super::properties::SYSTEM;
use super::system::{Outcome, explain};
use super::{Primitive, primitive};
use crate::c::handles::Bytes;
use crate::current::Part;
use crate::heap::objects;
use crate::io::files::{Reader, Streams, Writer};
use crate::io::qutf8::{self, to_os};
use crate::io::reading::Request;
use crate::io::{input, output};
use crate::value::Value;

const STANDARD_INPUT: usize = 0;
const FIRST_FILE: usize = 3;

pub(super) fn primitives() -> Vec<Primitive> {
    vec![
        primitive("streams/open-reader", SYSTEM, |path: &str| open(path, "read", Reader::open, |all| &mut all.readers)),
        primitive("streams/open-writer", SYSTEM, |path: &str, appends: bool| {
            open(path, "write", |path| Writer::open(path, appends), |all| &mut all.writers)
        }),
        primitive("streams/open-replacement", SYSTEM, |path: &str| {
            open(path, "replace", Writer::replacing, |all| &mut all.writers)
        }),
        primitive("streams/read", SYSTEM, |stream: usize, name: &str, request: usize, size: usize| {
            explain(read(stream, Request::numbered(request), size), || format!("read {name}"))
        }),
        primitive("streams/write-text", SYSTEM, |stream: usize, name: &str, text: &str| {
            on_writer(stream, name, |writer| writer.file.write_all(&qutf8::encode(text)))
        }),
        primitive("streams/write-bytes", SYSTEM, |stream: usize, name: &str, bytes: Bytes| {
            on_writer(stream, name, |writer| writer.file.write_all(bytes.contents()))
        }),
        primitive("streams/flush", SYSTEM, |stream: usize, name: &str| {
            on_writer(stream, name, |writer| writer.file.flush())
        }),
        primitive("streams/flush-output", SYSTEM, output::flush),
        primitive("streams/finish", SYSTEM, |stream: usize, name: &str| {
            let writer = Streams::with(|all| all.writers.remove(&stream)).ok_or_else(closed);
            explain(writer.and_then(Writer::finish), || format!("write {name}"))
        }),
        primitive("streams/close", SYSTEM, |stream: usize| {
            Streams::with(|all| drop((all.readers.remove(&stream), all.writers.remove(&stream))))
        }),
    ]
}

fn closed() -> io::Error {
    io::Error::other("it is closed")
}

fn open<T>(
    path: &str,
    verb: &str,
    make: impl FnOnce(&Path) -> io::Result<T>,
    table: fn(&mut Streams) -> &mut FxHashMap<usize, T>,
) -> Outcome<usize> {
    // The file may be the terminal, so earlier output goes first.
    output::flush();
    let stream = explain(make(to_os(path).as_ref()), || format!("{verb} {path:?}"))?;
    Ok(Streams::with(|all| {
        let number = FIRST_FILE + all.opened;
        all.opened += 1;
        table(all).insert(number, stream);
        number
    }))
}

fn read(stream: usize, request: Request, size: usize) -> io::Result<Option<Value>> {
    // A write turns a reserved code point into a stray byte, so one that is read must count as four of those.
    let keep = |bytes: &[u8]| match request != Request::Bytes && qutf8::may_have_reserved(bytes) {
        true => objects::string(&qutf8::decode(bytes)),
        false => objects::bytes(&[bytes]),
    };
    if stream == STANDARD_INPUT {
        return input::serve(request, size, keep);
    }
    Streams::with(|all| all.readers.get_mut(&stream).ok_or_else(closed)?.serve(request, size, keep))
}

fn on_writer(stream: usize, name: &str, action: impl FnOnce(&mut Writer) -> io::Result<()>) -> Outcome<()> {
    let outcome = Streams::with(|all| action(all.writers.get_mut(&stream).ok_or_else(closed)?));
    explain(outcome, || format!("write {name}"))
}
