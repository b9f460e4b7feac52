// Friendly words.
module greeting

// A line that welcomes `name`.
pub fun greeting(name : string) : string
  "Hello, " ++ name ++ "!"
