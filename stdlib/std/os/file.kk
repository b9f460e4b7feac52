// Reading and writing whole files of UTF-8 text.
module std/os/file

import std/os/dir
import std/os/failure
import std/os/path

extern read-file(name : string) : fsys either<(int, string),string>
  prim "files/read"

extern write-file(name : string, content : string) : fsys either<(int, string),()>
  prim "files/write"

// The content of a file. Raises an exception if it cannot be read or is not UTF-8.
pub fun read-text-file(path : path) : <exn,fsys> string
  @or-throw(read-file(path.string))

// Makes or replaces a file, after making its directory if `create-dir` holds.
pub fun write-text-file(path : path, content : string, create-dir : bool = True) : <exn,fsys> ()
  if create-dir then ensure-dir(path.nobase)
  @or-throw(write-file(path.string, content))
