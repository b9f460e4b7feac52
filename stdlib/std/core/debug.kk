// Assertions and traces. They write to standard error, and show in no type.
module std/core/debug

import std/core/types
import std/core/hnd
import std/core/int

// It ends the program, so it can claim any result. Its last parameter tells the compiler to keep the frame of a caller.
noinline fun fail(what : string, message : string, ?kk-file-line : string) : a
  @fail-at(what ++ ": " ++ ?kk-file-line ++ ": " ++ message, @callers)

extern describe(x : a) : string
  prim "console/describe"

// The name of the file in which this name is written. The compiler fills it in at each use.
pub val file/kk-file : string = ""

// The number of the line on which this name is written. The compiler fills it in at each use.
pub @added val file/kk-line : int = 0

// The same as text, which is how Koka 3.1 has it.
pub val text/file/kk-line : string = ""

// The name of the module in which this name is written. The compiler fills it in at each use.
pub val file/kk-module : string = ""

// A place as `file.kk(12)`. As an implicit parameter, it is the caller's place.
pub fun file/kk-file-line(?kk-file : string, ?kk-line : int) : string
  ?kk-file ++ "(" ++ show(?kk-line) ++ ")"

// The same where the line is text.
pub fun text/file/kk-file-line(?kk-file : string, ?kk-line : string) : string
  ?kk-file ++ "(" ++ ?kk-line ++ ")"

// Ends the program with `message`, unless `condition` holds.
pub fun assert(message : string, condition : bool, ?kk-file-line : string) : ()
  if condition then () else fail("assertion failed", message)

// Ends the program with `message`. For a case that cannot arise.
pub fun impossible(message : string = "", ?kk-file-line : string) : a
  fail("impossible case", message)

// Stops in the debugger, if one is attached.
pub extern breakpoint() : ndet ()
  prim "console/breakpoint"

// Writes a line, unless `notrace` was called.
pub extern trace(message : string) : ()
  prim "console/trace"

// Traces a message with the caller's place.
pub fun trace-info(message : string, ?kk-file-line : string) : ()
  trace(?kk-file-line ++ ": " ++ message)

// Traces a value with the caller's place.
pub fun trace-show(x : a, ?show : (a) -> e string, ?kk-file-line : string) : e ()
  trace(?kk-file-line ++ ": " ++ ?show(x))

// Traces a message, and how a value of any type is stored.
pub fun trace-any(message : string, x : a) : ()
  trace(message ++ ": " ++ describe(x))

// Silences all later traces.
pub extern notrace() : st<global> ()
  prim "console/stop-tracing"
