// Slices: parts of a string that share its memory, and can move within it. Counts are in characters.
module std/core/sslice

import std/core/types
import std/core/char
import std/core/int
import std/core/string
import std/core/undiv

// A part of a string, between two byte offsets.
abstract struct sslice(text : string, from : int, to : int)

// These take offsets in bytes. Only this module and the regex engine make slices, always on the bounds of characters.
extern size(s : string) : int
  prim "string/size"

// The offset `steps` characters on from `offset`, or back if `steps` is negative. It stops at the ends.
extern walk(s : string, offset : int, steps : int) : int
  prim "string/walk"

extern char-at(s : string, offset : int) : char
  prim "string/char-at"

extern part(s : string, from : int, to : int) : string
  prim "string/part"

extern count-between(s : string, from : int, to : int) : int
  prim "string/count-between"

extern occurs-at(s : string, offset : int, sub : string) : bool
  prim "string/occurs-at"

extern first-offset(s : string, sub : string) : maybe<int>
  prim "string/find"

extern last-offset(s : string, sub : string) : maybe<int>
  prim "string/find-last"

extern common-size(s : string, t : string, most : int) : int
  prim "string/common-size"

// The bytes that a character takes in UTF-8.
fun width(c : char) : int
  val code = c.int
  if code < 0x80 then 1 elif code < 0x800 then 2 elif code < 0x10000 then 3 else 4

// The whole string as a slice.
pub fun slice(s : string) : sslice
  Sslice(s, 0, size(s))

// The first `n` characters.
pub fun first(s : string, n : int = 1) : sslice
  Sslice(s, 0, walk(s, 0, n))

// The last `n` characters.
pub fun last(s : string, n : int = 1) : sslice
  Sslice(s, walk(s, size(s), 0 - n), size(s))

// The characters of the slice as a string.
pub fun string(slice : sslice) : string
  part(slice.text, slice.from, slice.to)

// The number of characters. Takes linear time.
pub fun count(slice : sslice) : int
  count-between(slice.text, slice.from, slice.to)

// Whether it has no characters.
pub fun is-empty(slice : sslice) : bool
  slice.from == slice.to

// Whether it has any characters.
pub fun is-notempty(slice : sslice) : bool
  slice.from != slice.to

// Whether it lies in its string, as every slice from this module does.
pub fun is-valid(slice : sslice) : bool
  0 <= slice.from && slice.to <= size(slice.text)

// Whether the two have the same characters.
pub fun (==)(slice1 : sslice, slice2 : sslice) : bool
  slice1.to - slice1.from == slice2.to - slice2.from && occurs-at(slice1.text, slice1.from, slice2.string)

// Whether the two have different characters.
pub fun (!=)(slice1 : sslice, slice2 : sslice) : bool
  not(slice1 == slice2)

// Whether the two are the same part of equal strings.
pub fun (===)(slice1 : sslice, slice2 : sslice) : bool
  slice1.from == slice2.from && slice1.to == slice2.to && slice1.text == slice2.text

// Whether the two are different parts, or parts of different strings.
pub fun (!==)(slice1 : sslice, slice2 : sslice) : bool
  not(slice1 === slice2)

// Moves both ends on by `count` characters, or back if that is negative. Each stops at the ends of the string.
pub fun advance(slice : sslice, count : int) : sslice
  val Sslice(s, start, end) = slice
  Sslice(s, walk(s, start, count), walk(s, end, count))

// Moves the end of the slice on by `count` characters, or back if that is negative.
pub fun extend(slice : sslice, count : int) : sslice
  val Sslice(s, start, end) = slice
  Sslice(s, start, max(start, walk(s, end, count)))

// All of the string before the slice.
pub fun before(slice : sslice) : sslice
  Sslice(slice.text, 0, slice.from)

// All of the string after the slice.
pub fun after(slice : sslice) : sslice
  Sslice(slice.text, slice.to, size(slice.text))

// The empty slice at the start of this one.
pub fun slice/truncate(slice : sslice) : sslice
  Sslice(slice.text, slice.from, slice.from)

// The first `count` characters, as a string.
pub fun string/truncate(s : string, count : int) : string
  part(s, 0, walk(s, 0, count))

fun offset-of(slice : sslice, index : int) : int
  min(slice.to, walk(slice.text, slice.from, max(0, index)))

// The first `n` characters of the slice.
pub fun take(slice : sslice, n : int) : sslice
  Sslice(slice.text, slice.from, slice.offset-of(n))

// The slice without its first `n` characters.
pub fun drop(slice : sslice, n : int) : sslice
  Sslice(slice.text, slice.offset-of(n), slice.to)

// The characters of the slice from index `start` up to, but not including, index `end`.
pub fun subslice(slice : sslice, start : int, end : int) : sslice
  slice.take(end).drop(start)

// The first character and the rest, unless the slice is empty.
pub fun next(slice : sslice) : maybe<(char, sslice)>
  val Sslice(s, start, end) = slice
  if start == end then Nothing
  else
    val c = char-at(s, start)
    Just((c, Sslice(s, start + c.width, end)))

// Calls `action` on each character until it gives a result.
pub fun slice/foreach-while(slice : sslice, action : (c : char) -> e maybe<a>) : e maybe<a>
  val Sslice(s, start, end) = slice
  fun visit(offset : int) : e maybe<a>
    if offset >= end then Nothing
    else
      val c = char-at(s, offset)
      match action(c)
        Nothing -> visit(pretend-decreasing(offset + c.width))
        found   -> found
  visit(start)

// Calls `action` on each character.
pub fun slice/foreach(slice : sslice, action : (c : char) -> e ()) : e ()
  val Sslice(s, start, end) = slice
  fun visit(offset : int) : e ()
    if offset < end then
      val c = char-at(s, offset)
      action(c)
      visit(pretend-decreasing(offset + c.width))
  visit(start)

// Calls `action` on each character until it gives a result.
pub fun string/foreach-while(s : string, action : (c : char) -> e maybe<a>) : e maybe<a>
  s.slice.foreach-while(action)

// Calls `action` on each character.
pub fun string/foreach(s : string, action : (c : char) -> e ()) : e ()
  s.slice.foreach(action)

// The number of characters for which `pred` holds.
pub fun pred/count(s : string, pred : (char) -> e bool) : e int
  val end = size(s)
  fun tally(offset : int, found : int) : e int
    if offset >= end then found
    else
      val c = char-at(s, offset)
      tally(pretend-decreasing(offset + c.width), if pred(c) then found + 1 else found)
  tally(0, 0)

fun match-at(s : string, offset : maybe<int>, sub : string) : maybe<sslice>
  match offset
    Just(start) -> Just(Sslice(s, start, start + size(sub)))
    Nothing     -> Nothing

// The first occurrence of `sub`.
pub fun find(s : string, sub : string) : maybe<sslice>
  match-at(s, first-offset(s, sub), sub)

// The last occurrence of `sub`.
pub fun find-last(s : string, sub : string) : maybe<sslice>
  match-at(s, last-offset(s, sub), sub)

// What follows `pre`, if `s` starts with it.
pub fun starts-with(s : string, pre : string) : maybe<sslice>
  if occurs-at(s, 0, pre) then Just(Sslice(s, size(pre), size(s))) else Nothing

// What precedes `post`, if `s` ends with it.
pub fun ends-with(s : string, post : string) : maybe<sslice>
  val end = size(s) - size(post)
  if occurs-at(s, end, post) then Just(Sslice(s, 0, end)) else Nothing

// The start that `s` shares with `t`: at most `upto` characters, unless that is negative.
pub fun common-prefix(s : string, t : string, upto : int = -1) : sslice
  Sslice(s, 0, common-size(s, t, if upto < 0 then size(s) else upto))

// Removes `sub` from the start, as often as it stands there.
pub extern trim-left(s : string, sub : string) : string
  prim "string/trim-left-matches"

// Removes `sub` from the end, as often as it stands there.
pub extern trim-right(s : string, sub : string) : string
  prim "string/trim-right-matches"

// The first character, if there is one.
pub fun head-char(s : string) : maybe<char>
  if size(s) == 0 then Nothing else Just(char-at(s, 0))

// The first character as a string, which is empty if there is none.
pub fun head(s : string) : string
  part(s, 0, walk(s, 0, 1))

// All but the first character.
pub fun tail(s : string) : string
  part(s, walk(s, 0, 1), size(s))

// Makes the first character a capital.
pub fun capitalize(s : string) : string
  s.head.to-upper ++ s.tail
