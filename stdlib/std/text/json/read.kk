// Reading JSON. Import `std/text/json`, which exports it.
module std/text/json/read

// Each function here takes the whole text and an offset in bytes, and gives what it read and the offset after that.

import std/core/undiv
import std/num/float64
import std/text/json/value

// The cause of the exception for text that is not JSON.
pub extend type exception-info
  // Both count from 1, and a column counts characters.
  ExnJson(line : int, column : int)

// A string has the layout of bytes. Gives 0 outside it.
extern byte-at(text : string, offset : int) : int
  prim "bytes/at"

extern size(text : string) : int
  prim "string/size"

extern part(text : string, from : int, to : int) : string
  prim "string/part"

extern char-at(text : string, offset : int) : char
  prim "string/char-at"

extern occurs-at(text : string, offset : int, word : string) : bool
  prim "string/occurs-at"

val byte-order-mark : string = "\uFEFF"

// The byte there, as a character. All that JSON's grammar names is ASCII.
fun peek(text : string, offset : int) : char
  text.byte-at(offset).char

noinline fun refuse(text : string, offset : int, problem : string) : exn a
  val lines = text.part(0, offset).trim-left(byte-order-mark).split("\n")
  val (line, column) = (lines.length, lines.last.default("").count + 1)
  throw("invalid JSON at line " ++ line.show ++ ", column " ++ column.show ++ ": " ++ problem, ExnJson(line, column))

noinline fun expected(text : string, offset : int, wanted : string) : exn a
  val found = if offset >= text.size then "the end of the text" else text.char-at(offset).show
  refuse(text, offset, "expected " ++ wanted ++ ", but found " ++ found)

fun skip-space(text : string, offset : int) : int
  match text.peek(offset)
    ' ' -> skip-space(text, pretend-decreasing(offset + 1))
    c | c == '\n' || c == '\r' || c == '\t' -> skip-space(text, pretend-decreasing(offset + 1))
    _ -> offset

// Passes one digit or more.
fun skip-digits(text : string, start : int) : exn int
  fun skip(offset : int) : int
    if text.peek(offset).is-digit then skip(pretend-decreasing(offset + 1)) else offset
  if text.peek(start).is-digit then skip(start + 1) else expected(text, start, "a digit")

fun read-number(text : string, start : int) : exn (json, int)
  val first = if text.peek(start) == '-' then start + 1 else start
  val whole = text.skip-digits(first)
  if text.peek(first) == '0' && whole > first + 1 then refuse(text, first, "a number may not start with a 0")
  val fraction = if text.peek(whole) == '.' then text.skip-digits(whole + 1) else whole
  val end =
    if text.peek(fraction) != 'e' && text.peek(fraction) != 'E' then fraction
    elif text.peek(fraction + 1) == '+' || text.peek(fraction + 1) == '-' then text.skip-digits(fraction + 2)
    else text.skip-digits(fraction + 1)
  val written = text.part(start, end)
  // No integer has the sign of `-0`.
  if end == whole && written != "-0" then return (JsonInt(written.parse-int.default(0)), end)
  match parse-float64(written)
    Just(number) | number.is-finite -> (JsonFloat(number), end)
    _ -> refuse(text, start, "the number is too large for a float64")

// The four digits of a `\u` escape.
fun read-code-unit(text : string, start : int) : exn int
  for(start, start + 3) fn(offset)
    if !text.peek(offset).is-hex-digit then expected(text, offset, "a hexadecimal digit")
  text.part(start, start + 4).parse-int(hex = True).default(0)

// A code point above U+FFFF is written as two escapes, a high and a low surrogate.
fun read-code-point(text : string, start : int) : exn (char, int)
  val high = text.read-code-unit(start + 2)
  if high < 0xD800 || high > 0xDFFF then return (high.char, start + 6)
  val low = if high < 0xDC00 && text.occurs-at(start + 6, "\\u") then text.read-code-unit(start + 8) else 0
  if low < 0xDC00 || low > 0xDFFF then refuse(text, start, "this escape is half of a surrogate pair")
  ((0x10000 + (high - 0xD800) * 0x400 + low - 0xDC00).char, start + 12)

fun read-escape(text : string, start : int) : exn (char, int)
  match text.peek(start + 1)
    'u' -> text.read-code-point(start)
    'n' -> ('\n', start + 2)
    'r' -> ('\r', start + 2)
    't' -> ('\t', start + 2)
    'b' -> ('\x08', start + 2)
    'f' -> ('\x0C', start + 2)
    c | c == '"' || c == '\\' || c == '/' -> (c, start + 2)
    _ -> expected(text, start + 1, "one of the escapes of JSON")

fun read-string(text : string, quote : int) : exn (string, int)
  fun scan(reversed : list<string>, start : int, offset : int) : exn (string, int)
    match text.peek(offset)
      '"' ->
        val last = text.part(start, offset)
        (if reversed.is-empty then last else Cons(last, reversed).reverse-join, offset + 1)
      '\\' ->
        val (escaped, next) = text.read-escape(offset)
        scan(Cons(escaped.string, Cons(text.part(start, offset), reversed)), next, pretend-decreasing(next))
      c | c >= ' '            -> scan(reversed, start, pretend-decreasing(offset + 1))
      _ | offset >= text.size -> refuse(text, quote, "this string is never closed")
      _                       -> refuse(text, offset, "a control character in a string must be escaped")
  scan(Nil, quote + 1, quote + 1)

// What stands between the bracket at `open` and its `close`, with commas between.
inline fun read-items(text : string, open : int, close : char, read-item : (int) -> exn (a, int)) : exn (list<a>, int)
  fun go-on(reversed : list<a>, start : int) : exn (list<a>, int)
    val (item, end) = read-item(start)
    val next = text.skip-space(end)
    if text.peek(next) == ',' then go-on(Cons(item, reversed), pretend-decreasing(text.skip-space(next + 1)))
    elif text.peek(next) == close then (Cons(item, reversed).reverse, next + 1)
    else expected(text, next, "',' or " ++ close.show)
  val first = text.skip-space(open + 1)
  if text.peek(first) == close then (Nil, first + 1) else go-on(Nil, first)

fun read-value(text : string, start : int, depth : int, max-depth : int) : exn (json, int)
  fun read-inner(offset : int) : exn (json, int)
    read-value(text, pretend-decreasing(offset), depth + 1, max-depth)
  fun read-member(offset : int) : exn ((string, json), int)
    if text.peek(offset) != '"' then expected(text, offset, "the name of a member, in double quotes")
    val (name, after-name) = text.read-string(offset)
    val colon = text.skip-space(after-name)
    if text.peek(colon) != ':' then expected(text, colon, "':'")
    val (content, end) = read-inner(text.skip-space(colon + 1))
    ((name, content), end)
  match text.peek(start)
    '"'                        -> text.read-string(start).map-first(JsonString)
    c | c == '-' || c.is-digit -> text.read-number(start)
    c | (c == '[' || c == '{') && depth >= max-depth ->
      refuse(text, start, "arrays and objects are nested more than " ++ max-depth.show ++ " deep")
    '[' -> text.read-items(start, ']', read-inner).map-first(JsonArray)
    '{' -> text.read-items(start, '}', read-member).map-first(JsonObject)
    't' | text.occurs-at(start, "true") -> (JsonBool(True), start + 4)
    'f' | text.occurs-at(start, "false") -> (JsonBool(False), start + 5)
    'n' | text.occurs-at(start, "null") -> (JsonNull, start + 4)
    _ -> expected(text, start, "a value")

fun map-first((content, end) : (a, int), wrap : (a) -> json) : (json, int)
  (wrap(content), end)

// Reads one value, which may have white space around it and a byte-order mark before it. Anything else raises an exception
// with `ExnJson`, and so do arrays and objects that are nested more than `max-depth` deep.
pub fun parse-json(text : string, max-depth : int = 512) : exn json
  val start = if text.occurs-at(0, byte-order-mark) then byte-order-mark.size else 0
  val (value, end) = text.read-value(text.skip-space(start), 0, max-depth)
  val rest = text.skip-space(end)
  if rest < text.size then expected(text, rest, "the end of the text") else value
