// Running other programs. No shell takes part, so each argument arrives as it is. A program without a slash in its name is
// looked up in `PATH`. One that cannot be started raises an exception.
module std/os/child

import std/os/failure

// How a child ended. A signal gives a status of 128 more than its number. For output that is no text, `.bytes` gives
// exactly the bytes that the child wrote.
pub struct child-result(status : int, output : string, errors : string)

extern start-and-wait(program : string, arguments : list<string>, input : maybe<string>, directory : string,
                      environment : list<(string, string)>) : io either<(int, string),(int, string, string)>
  prim "children/run"

// Runs a program on `input`, waits for it, and gives all that it wrote. It runs in `directory` unless that is empty, and
// `environment` adds to the variables that it inherits.
pub fun run-child(program : string, arguments : list<string> = [], input : string = "", directory : string = "",
                  environment : list<(string, string)> = []) : io child-result
  val (status, output, errors) = @or-throw(start-and-wait(program, arguments, Just(input), directory, environment))
  Child-result(status, output, errors)

// Runs a program on this one's standard input, output and error, waits for it, and gives its status.
pub fun run-attached(program : string, arguments : list<string> = [], directory : string = "",
                     environment : list<(string, string)> = []) : io int
  @or-throw(start-and-wait(program, arguments, Nothing, directory, environment)).fst
