// Buffered streams of text and bytes: standard input, output and error, and files. A file is open while the function that it
// is given to runs. A read gives nothing at the end of the input, and raises an exception on an error.
module std/os/stream

pub import std/data/bytes
pub import std/os/decoding
pub import std/os/path
import std/core/undiv
import std/os/failure

// A stream to read from.
abstract struct reader(source : int, source-name : string)

// A stream to write to.
abstract type writer
  Standard-output
  Standard-error
  File-writer(sink : int, sink-name : string)

alias outcome<a> = either<(int, string),a>

extern open-reader(path : string) : fsys outcome<int>
  prim "streams/open-reader"

extern open-writer(path : string, appends : bool) : fsys outcome<int>
  prim "streams/open-writer"

extern open-replacement(path : string) : fsys outcome<int>
  prim "streams/open-replacement"

// Only with a request for text, which gives UTF-8.
extern take-text(source : int, name : string, request : @request, size : int) : fsys outcome<maybe<string>>
  prim "streams/read"

extern take-bytes(source : int, name : string, request : @request, size : int) : fsys outcome<maybe<bytes>>
  prim "streams/read"

extern put-text(sink : int, name : string, text : string) : fsys outcome<()>
  prim "streams/write-text"

extern put-bytes(sink : int, name : string, data : bytes) : fsys outcome<()>
  prim "streams/write-bytes"

extern put-output(text : string) : fsys ()
  prim "console/print"

extern put-error(text : string) : fsys ()
  prim "console/print-error"

extern flush-file(sink : int, name : string) : fsys outcome<()>
  prim "streams/flush"

extern flush-output() : fsys ()
  prim "streams/flush-output"

extern finish(sink : int, name : string) : fsys outcome<()>
  prim "streams/finish"

extern close(stream : int) : fsys ()
  prim "streams/close"

// Standard input. It shares its buffer with `std/os/readline`.
pub val stdin : reader = Reader(0, "standard input")

// Standard output. It shares its buffer with `print`.
pub val stdout : writer = Standard-output

// Standard error. It has no buffer, and all earlier output is written first.
pub val stderr : writer = Standard-error

// Writes a string to standard error.
pub extern eprint(s : string) : console ()
  prim "console/print-error"

// Writes a string and a line feed to standard error.
pub fun eprintln(s : string) : console ()
  eprint(s ++ "\n")

fun quoted(file : path) : string
  "\"" ++ file.string ++ "\""

// Opens a file, runs `action`, and closes the file.
pub fun reading(file : path, action : (reader) -> <exn,fsys|e> a) : <exn,fsys|e> a
  val source = @or-throw(open-reader(file.string))
  finally(fn() close(source), fn() action(Reader(source, file.quoted)))

fun use-and-finish(opened : outcome<int>, file : path, action : (writer) -> <exn,fsys|e> a) : <exn,fsys|e> a
  val sink = @or-throw(opened)
  with finally
    close(sink)
  val result = action(File-writer(sink, file.quoted))
  @or-throw(finish(sink, file.quoted))
  result

// Makes or empties a file, runs `action`, and closes the file. If `action` fails or calls `exit`, the file gets what was written
// until then, but a failure to write that last part is not reported. To learn of one, call `flush` before `exit`.
pub fun writing(file : path, action : (writer) -> <exn,fsys|e> a) : <exn,fsys|e> a
  use-and-finish(open-writer(file.string, False), file, action)

// Like `writing`, but adds to the end of the file.
pub fun appending(file : path, action : (writer) -> <exn,fsys|e> a) : <exn,fsys|e> a
  use-and-finish(open-writer(file.string, True), file, action)

// Like `writing`, but the file changes in one step, and only if `action` returns. It keeps its permissions, and a symbolic
// link is followed. Meanwhile the new content is in a hidden file in the same folder.
pub fun replacing(file : path, action : (writer) -> <exn,fsys|e> a) : <exn,fsys|e> a
  use-and-finish(open-replacement(file.string), file, action)

// The next line, without its LF or CRLF, and without a byte-order mark at the start of the stream. A line of over `limit` bytes
// raises an exception, and stays unread.
pub fun read-line(r : reader, decoding : decoding = Strict, limit : int = 268435456) : <exn,fsys> maybe<string>
  @or-throw(take-text(r.source, r.source-name, @line-request(decoding), limit))

// Calls `action` on each line that is left.
pub fun each-line(r : reader, action : (string) -> <exn,fsys|e> (), decoding : decoding = Strict) : <exn,fsys|e> ()
  match r.read-line(decoding)
    Nothing -> ()
    Just(line) ->
      action(line)
      each-line(pretend-decreasing(r), action, decoding)

// All text that is left, with its line ends as they are, but without a byte-order mark at the start of the stream.
pub fun read-text(r : reader, decoding : decoding = Strict) : <exn,fsys> string
  @or-throw(take-text(r.source, r.source-name, @text-request(decoding), @unlimited)).default("")

// The next `count` bytes. There are fewer only at the end of the input.
pub fun read-bytes(r : reader, count : int) : <exn,fsys> maybe<bytes>
  @or-throw(take-bytes(r.source, r.source-name, @Bytes, count))

// All bytes that are left.
pub fun read-all-bytes(r : reader) : <exn,fsys> bytes
  r.read-bytes(@unlimited).default(std/core/bytes/empty)

// Writes text, as UTF-8.
pub fun write(w : writer, text : string) : <exn,fsys> ()
  match w
    Standard-output         -> put-output(text)
    Standard-error          -> put-error(text)
    File-writer(sink, name) -> @or-throw(put-text(sink, name, text))

// Writes text and a line feed.
pub fun write-line(w : writer, text : string) : <exn,fsys> ()
  w.write(text ++ "\n")

// Writes bytes.
pub fun write-bytes(w : writer, data : bytes) : <exn,fsys> ()
  match w
    File-writer(sink, name) -> @or-throw(put-bytes(sink, name, data))
    // Any bytes come back from their string as they were.
    _ -> w.write(std/core/bytes/string(data))

// Hands what is in the buffer to the system.
pub fun flush(w : writer) : <exn,fsys> ()
  match w
    File-writer(sink, name) -> @or-throw(flush-file(sink, name))
    _                       -> flush-output()
