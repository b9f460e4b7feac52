// Characters, ordered by code point. The classes of characters are those of ASCII.
module std/core/char

import std/core/types

extern is-small(i : int) : bool
  prim "word/is-immediate"

// A character is kept as a small `int`. What puts it in a string checks that Unicode has it.
extern from-small(i : int) : char
  prim "cast"

// Whether the two are equal.
pub extern (==)(x : char, y : char) : bool
  prim "word/equal"

// Whether the two differ.
pub fun (!=)(x : char, y : char) : bool
  not(x == y)

// Whether `x` comes before `y`.
pub extern (<)(x : char, y : char) : bool
  prim "word/less"

// Whether `x` comes before `y` or equals it.
pub extern (<=)(x : char, y : char) : bool
  prim "word/less-equal"

// Whether `x` comes after `y`.
pub fun (>)(x : char, y : char) : bool
  y < x

// Whether `x` comes after `y` or equals it.
pub fun (>=)(x : char, y : char) : bool
  y <= x

// Compares the two.
pub fun cmp(x : char, y : char) : order
  if x < y then Lt elif x == y then Eq else Gt

// Compares the two, and gives them in ascending order.
pub fun order2(x : char, y : char) : order2<char>
  if x < y then Lt2(x, y) elif x == y then Eq2(x) else Gt2(y, x)

// The code point.
pub extern int(c : char) : int
  prim "cast"

// The character with this code point. One that Unicode lacks becomes U+FFFD in a string.
pub fun int/char(i : int) : char
  if is-small(i) then from-small(i) else '\uFFFD'

// Adds the code points.
pub extern (+)(c : char, d : char) : char
  prim "word/add"

// Subtracts the code points.
pub extern (-)(c : char, d : char) : char
  prim "word/subtract"

// Whether it is one of `a` to `z`.
pub fun is-lower(c : char) : bool
  'a' <= c && c <= 'z'

// Whether it is one of `A` to `Z`.
pub fun is-upper(c : char) : bool
  'A' <= c && c <= 'Z'

// Whether it is one of `0` to `9`.
pub fun is-digit(c : char) : bool
  '0' <= c && c <= '9'

// Whether it is a hexadecimal digit, of either case.
pub fun is-hex-digit(c : char) : bool
  c.is-digit || ('a' <= c && c <= 'f') || ('A' <= c && c <= 'F')

// Whether it is a letter.
pub fun is-alpha(c : char) : bool
  c.is-lower || c.is-upper

// Whether it is a letter or a digit.
pub fun is-alpha-num(c : char) : bool
  c.is-alpha || c.is-digit

// Whether its code point is below 128.
pub fun is-ascii(c : char) : bool
  c <= '\x7F'

// Whether it comes before the space.
pub fun is-control(c : char) : bool
  c < ' '

// Whether it is a space, a tab, a line feed or a carriage return.
pub fun is-white(c : char) : bool
  c == ' ' || c == '\t' || c == '\n' || c == '\r'
