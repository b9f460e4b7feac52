// Turns the failures of system primitives into exceptions. Only for the library.
module std/os/failure

// The result, or else an exception with the error number and the message.
pub fun @or-throw(outcome : either<(int, string),a>) : exn a
  match outcome
    Right(result)           -> result
    Left((number, message)) -> throw(message, ExnSystem(number))
