// Koka's functions for reading files piece by piece, while other strands run.
//
// A piece has at most `chunk-len` bytes, and never more than 64000, which a negative `chunk-len` stands for.
module std/async/os/file

import std/async/queue
import std/async/system
import std/async/task
import std/core/undiv
import std/os/path

// What a file is opened for. All but `Read` make a missing file, and `Write` and `ReadWrite` empty one that exists.
pub type filemode
  Read
  Write
  Append
  ReadWrite

// An open file.
abstract struct fd(descriptor : int, place : path)

extern new-descriptor() : async int
  prim "descriptors/new"

extern start-opening(descriptor : int, name : string, mode : string) : <async,fsys> @outcome<int>
  prim "descriptors/open"

extern start-reading(descriptor : int, most : int) : async @outcome<int>
  prim "descriptors/read"

// Whether it was open.
extern close(descriptor : int) : <async,fsys> bool
  prim "descriptors/close"

// The path and the number of the descriptor.
pub fun fd/show(fd : fd) : string
  fd.place.show ++ "(=" ++ fd.descriptor.show ++ ")"

fun letters(mode : filemode) : string
  match mode
    Read      -> "r"
    Write     -> "w"
    Append    -> "a"
    ReadWrite -> "w+"

// Opens a file, which stays open until `fd-close`.
pub fun fd-open(fpath : path, fmode : filemode) : <async,exn,fsys> fd
  val (descriptor, is-open) = (new-descriptor(), @new(False))
  with finally
    if !@get(is-open) then close(descriptor).ignore
  @bytes-answer(start-opening(descriptor, fpath.string, fmode.letters), "open " ++ fpath.show).ignore
  @put(is-open, True)
  Fd(descriptor, fpath)

// Closes a file. Raises an exception if it is closed already.
pub fun fd-close(fd : fd) : <async,exn,fsys> ()
  if !close(fd.descriptor) then throw("unable to close " ++ fd.place.show ++ ": it is closed already")

// Opens a file for `action`, and closes it however that ends.
pub fun scoped/fd-open(fpath : path, fmode : filemode,
                       action : (fd : fd) -> <async,exn,fsys|e> a) : <async,exn,fsys|e> a
  val fd = fd-open(fpath, fmode)
  with finally
    close(fd.descriptor).ignore
  action(fd)

// The next piece of the file, which is empty at its end. A cancelled read loses its piece.
pub fun fd-read(fd : fd, chunk-len : int = -1) : <async,exn,ndet> bytes
  val most = if chunk-len < 0 then 64000 else min(chunk-len, 64000)
  @bytes-answer(start-reading(fd.descriptor, most), "read " ++ fd.place.show)

fun fold-pieces(fd : fd, chunk-len : int, so-far : a, step : (a, bytes) -> async a) : <async,exn,ndet> a
  val piece = fd.fd-read(chunk-len)
  if piece.is-empty then so-far else fold-pieces(pretend-decreasing(fd), chunk-len, step(so-far, piece), step)

// The rest of the file.
pub fun fd-read-all(fd : fd, chunk-len : int = -1) : <async,exn,ndet> bytes
  val pieces : list<bytes> = fd.fold-pieces(chunk-len, Nil, fn(earlier, piece) Cons(piece, earlier))
  pieces.reverse.join

// The rest of the file, read as UTF-8.
pub fun fd-read-all-text(fd : fd, chunk-len : int = -1) : <async,exn,ndet> string
  fd.fd-read-all(chunk-len).string

// Emits each further piece of the file, and then an empty one.
pub fun fd-read-to-channel(fd : fd, ch : channel<bytes>, chunk-len : int = -1) : <async,exn,ndet> ()
  fd.fold-pieces(chunk-len, (), fn(_, piece) ch.emit(piece))
  ch.emit(std/core/bytes/empty)

// Emits the rest of the file as pieces of text, and then an empty one. No character is split.
pub fun fd-read-text-to-channel(fd : fd, ch : channel<string>, chunk-len : int = -1) : <async,exn,ndet> ()
  fun pass-on(text : string) : async ()
    if text != "" then ch.emit(text)
  val left-over = fd.fold-pieces(chunk-len, std/core/bytes/empty) fn(unfinished, piece)
    val (text, rest) = piece.partial-string(unfinished)
    pass-on(text)
    rest
  pass-on(left-over.string)
  ch.emit("")

// The content of a file, read as UTF-8.
pub fun file-read-text(fpath : path) : <async,exn,fsys,ndet> string
  fd-open(fpath, Read, fn(fd) fd.fd-read-all-text)

// Opens a file for `fd-read-to-channel`.
pub fun file-read-to-channel(fpath : path, ch : channel<bytes>, chunk-len : int = -1) : <async,exn,fsys,ndet> ()
  fd-open(fpath, Read, fn(fd) fd.fd-read-to-channel(ch, chunk-len))

// Opens a file for `fd-read-text-to-channel`.
pub fun file-read-text-to-channel(fpath : path, ch : channel<string>, chunk-len : int = -1) : <async,exn,fsys,ndet> ()
  fd-open(fpath, Read, fn(fd) fd.fd-read-text-to-channel(ch, chunk-len))
