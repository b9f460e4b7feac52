import std/async

// Longer than any test may take.
pub fun forever()
  sleep(1.hours)

pub fun attempt(label : string, action : () -> <async,exn,console|e> string) : <async,console|e> ()
  match try(action)
    Ok(text)      -> println(label ++ ": " ++ text)
    Error(raised) -> println(label ++ " raised: " ++ raised.message)

pub fun noting(name : string, action : () -> <console|e> a) : <console|e> a
  finally({ println("finalize " ++ name) }, action)
