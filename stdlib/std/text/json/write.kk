// Writing JSON. Import `std/text/json`, which exports it.
module std/text/json/write

import std/core/undiv
import std/data/string-builder
import std/num/float64
import std/text/json/value

extern shortest(number : float64) : string
  prim "float64/show-shortest"

// A string has the layout of bytes. Gives 0 outside it.
extern byte-at(text : string, offset : int) : int
  prim "bytes/at"

extern size(text : string) : int
  prim "string/size"

extern part(text : string, from : int, to : int) : string
  prim "string/part"

extern char-at(text : string, offset : int) : char
  prim "string/char-at"

fun escape-unit(unit : int) : string
  "\\u" ++ unit.show-hex(4, use-capitals = False, pre = "")

// Output would turn such a code point back into the stray byte that it stands for, and JSON must be UTF-8.
fun is-stray(c : char) : bool
  c.int >= 0xEE080 && c.int <= 0xEE0FF

fun escape-pair(c : char) : string
  val (high, low) = divmod(c.int - 0x10000, 0x400)
  escape-unit(0xD800 + high) ++ escape-unit(0xDC00 + low)

fun escape(byte : int) : string
  match byte.char
    '"'    -> "\\\""
    '\\'   -> "\\\\"
    '\n'   -> "\\n"
    '\r'   -> "\\r"
    '\t'   -> "\\t"
    '\x08' -> "\\b"
    '\x0C' -> "\\f"
    _      -> escape-unit(byte)

fun add-string(out : string-builder, text : string) : string-builder
  val end = text.size
  fun scan(so-far : string-builder, start : int, offset : int) : string-builder
    if offset >= end then return so-far.append(text.part(start, end))
    val byte = text.byte-at(offset)
    if byte == 0xF3 && text.char-at(offset).is-stray then
      val escaped = so-far.append(text.part(start, offset)).append(escape-pair(text.char-at(offset)))
      scan(escaped, offset + 4, pretend-decreasing(offset + 4))
    elif byte >= 0x20 && byte != '"'.int && byte != '\\'.int then scan(so-far, start, pretend-decreasing(offset + 1))
    else scan(so-far.append(text.part(start, offset)).append(escape(byte)), offset + 1, pretend-decreasing(offset + 1))
  scan(out.append("\""), 0, 0).append("\"")

// `margin` starts a line at the present depth, and `step` is what each level adds to it. Both are empty in compact text.
fun add-value(out : string-builder, value : json, margin : string, step : string) : string-builder
  fun add-all(open : string, items : list<a>, close : string,
              add : (string-builder, a, string) -> string-builder) : string-builder
    val inner = margin ++ step
    match items
      Nil -> out.append(open).append(close)
      Cons(first, others) ->
        val begun = add(out.append(open).append(inner), first, inner)
        others.foldl(begun, fn(so-far, item) add(so-far.append(",").append(inner), item, inner)).append(margin)
          .append(close)
  match value
    JsonNull          -> out.append("null")
    JsonBool(truth)   -> out.append(if truth then "true" else "false")
    JsonInt(integer)  -> out.append(integer.show)
    JsonFloat(number) -> out.append(if number.is-finite then shortest(number) else "null")
    JsonString(text)  -> out.add-string(text)
    JsonArray(elements) ->
      add-all("[", elements, "]",
              fn(so-far, element, inner) add-value(so-far, pretend-decreasing(element), inner, step))
    JsonObject(members) ->
      add-all("{", members, "}") fn(so-far, (name, content), inner)
        val labelled = so-far.add-string(name).append(if margin.is-empty then ":" else ": ")
        add-value(labelled, pretend-decreasing(content), inner, step)

// The value as JSON on one line. A float gets the fewest digits that read back as the same number. JSON has no infinity
// and no NaN, so those become `null`. The code point for a byte that was not UTF-8 is escaped, so the text is always UTF-8.
pub fun show(value : json) : string
  add-value(string-builder/empty(), value, "", "").string

// The same with a line for each element and member, and `indent` spaces for each level.
pub fun show-pretty(value : json, indent : int = 2) : string
  add-value(string-builder/empty(), value, "\n", " ".repeat(indent)).string
