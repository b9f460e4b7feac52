// The program's arguments, its environment variables and the machine that runs it.
module std/os/env

// Environment variables: pairs of a name and a value.
pub alias env = list<(string, string)>

// The program's name, followed by its arguments.
pub extern get-argv() : ndet list<string>
  prim "system/arguments"

// The program's arguments.
pub fun get-args() : ndet list<string>
  match get-argv()
    Cons(_, arguments) -> arguments
    Nil                -> Nil

// All environment variables.
pub extern get-env() : ndet env
  prim "system/variables"

// The value of an environment variable, if it is set.
pub extern get-env-value(name : string) : ndet maybe<string>
  prim "system/variable"

// The operating system, such as `linux` or `macos`.
pub extern get-os-name() : ndet string
  prim "system/os-name"

// The name of the compiler that made the machine code.
pub fun get-cc-name() : ndet string
  "cranelift"

// The version of Tancho.
pub extern get-compiler-version() : ndet string
  prim "system/compiler-version"

// The processor's architecture, such as `x64` or `arm64`.
pub extern get-cpu-arch() : ndet string
  prim "system/architecture"

// The number of processors that the program may use.
pub extern get-cpu-count() : ndet int
  prim "system/processor-count"

// Whether the least significant byte of a number comes first in memory.
pub extern get-cpu-is-little-endian() : ndet bool
  prim "system/is-little-endian"

// The width of an address, in bits.
pub extern get-cpu-address-bits() : ndet int
  prim "system/word-bits"

// The width of the processor's integers, in bits.
pub extern get-cpu-int-bits() : ndet int
  prim "system/word-bits"

// The width of a pointer, in bits.
pub extern get-cpu-pointer-bits() : ndet int
  prim "system/word-bits"

// The width of a size, in bits.
pub extern get-cpu-size-bits() : ndet int
  prim "system/word-bits"

// The width of a value in a data structure, in bits.
pub extern get-cpu-boxed-bits() : ndet int
  prim "system/word-bits"
