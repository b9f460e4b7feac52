// Listing, making and copying directories. Symbolic links are followed.
module std/os/dir

import std/os/failure
import std/os/path

extern names-in(name : string) : fsys either<(int, string),list<string>>
  prim "files/list"

extern create(name : string) : fsys either<(int, string),()>
  prim "files/create-directory"

extern copy(from : string, to : string, preserve-mtime : bool) : fsys either<(int, string),()>
  prim "files/copy"

extern names-file(name : string) : fsys bool
  prim "files/is-file"

extern names-directory(name : string) : fsys bool
  prim "files/is-directory"

// Whether there is a regular file at the path.
pub fun is-file(path : path) : fsys bool
  names-file(path.string)

// Whether there is a directory at the path.
pub fun is-directory(dir : path) : fsys bool
  names-directory(dir.string)

// Makes a directory and its parents, unless they exist.
pub fun ensure-dir(dir : path) : <exn,fsys> ()
  @or-throw(create(dir.string))

// The entries of a directory in order of name, each with `dir` in front. None if it cannot be read.
pub fun list-directory(dir : path) : fsys list<path>
  match names-in(dir.string)
    Right(names) -> names.map(fn(name : string) @entry(dir, name))
    Left(_)      -> Nil

// The entries of a directory, followed by those of the directories up to `max-depth` levels below it.
pub fun list-directory-recursive(dir : path, max-depth : int = 1000) : <div,fsys> list<path>
  if max-depth < 0 then return Nil
  val entries = list-directory(dir)
  entries ++ entries.flatmap(fn(entry : path) list-directory-recursive(entry, max-depth - 1))

// Like `list-directory`, but raises an exception if `dir` cannot be read. Call it as `exn/list-directory`.
pub @added fun exn/list-directory(dir : path) : <exn,fsys> list<path>
  @or-throw(names-in(dir.string)).map(fn(name : string) @entry(dir, name))

// Like `list-directory-recursive`, but raises an exception if a directory cannot be read.
pub @added fun exn/list-directory-recursive(dir : path, max-depth : int = 1000) : <pure,fsys> list<path>
  if max-depth < 0 then return Nil
  val entries = exn/list-directory(dir)
  entries ++ entries.filter(is-directory).flatmap(fn(entry : path) exn/list-directory-recursive(entry, max-depth - 1))

// Copies a file, and its time of modification if `preserve-mtime` holds. The directory of `to` must exist.
pub fun copy-file(from : path, to : path, preserve-mtime : bool = True) : <exn,fsys> ()
  @or-throw(copy(from.string, to.string, preserve-mtime))

// Copies a file into an existing directory, under the same name.
pub fun copy-file-to-dir(from : path, dir : path) : <exn,fsys> ()
  copy-file(from, @entry(dir, from.basename))

// Copies all that is in `dir` into `to`, which is made if need be.
pub fun copy-directory(dir : path, to : path) : <pure,fsys> ()
  // Everything is listed first, since `to` may lie inside `dir`.
  copies(dir, to).foreach fn(pair : (path, path))
    if is-directory(pair.fst) then ensure-dir(pair.snd) else copy-file(pair.fst, pair.snd)

// The source and target of a directory and of everything below it, parents first.
fun copies(dir : path, to : path) : <pure,fsys> list<(path, path)>
  val below = @or-throw(names-in(dir.string)).flatmap fn(name : string)
    val (source, target) = (@entry(dir, name), @entry(to, name))
    if is-directory(source) then copies(source, target) else [(source, target)]
  Cons((dir, to), below)
