// Equality and order for the byte sequences of `std/core/bytes`. `std/os/stream` and `std/async/stream` export it.
module std/data/bytes

// Compares byte by byte. A sequence comes before a longer one that starts with it.
pub extern cmp(x : bytes, y : bytes) : order
  prim "bytes/compare"

// Whether the two have the same bytes.
pub fun (==)(x : bytes, y : bytes) : bool
  std/data/bytes/cmp(x, y).is-eq
