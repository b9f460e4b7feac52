// How a stream turns bytes into text. `std/os/stream` and `std/async/stream` export it.
module std/os/decoding

// What a read does with bytes that are not UTF-8.
pub type decoding
  // It raises an exception that gives the line and the offset. The next read goes on after the refused text.
  Strict
  // It puts U+FFFD in their place.
  Replace

// What the runtime is to read. A size goes with it: the count of bytes, or the most that a line may have.
pub type @request
  @Bytes
  @Strict-line
  @Lenient-line
  @Strict-text
  @Lenient-text

pub fun @line-request(decoding : decoding) : @request
  if decoding.is-strict then @Strict-line else @Lenient-line

pub fun @text-request(decoding : decoding) : @request
  if decoding.is-strict then @Strict-text else @Lenient-text

// A size that no stream reaches.
pub val @unlimited : int = 0x1000000000000000
