// Parser combinators that backtrack without limit. If every alternative fails, the error is that of the first.
module std/text/parse

import std/core/undiv

// The computation reads input, and may fail or try alternatives.
pub effect parse
  // Applies `pred` to the input. If that gives a result, the input becomes the slice beside it.
  fun satisfy(pred : (sslice) -> maybe<(a, sslice)>) : maybe<a>
  // Gives up on this alternative.
  ctl fail(msg : string) : a
  // Gives `True`, and if the rest of the parse then fails, gives `False` at the same place in the input.
  ctl pick() : bool
  // The input that is left.
  fun current-input() : sslice

// A parser of an `a` that has further effects `e`.
pub alias parser<e,a> = () -> <parse|e> a

// The outcome of a parse, with the input that was left.
pub type parse-error<a>
  ParseOk(result : a, rest : sslice)
  ParseError(msg : string, rest : sslice)

// The result, if there is one.
pub fun maybe(perr : parse-error<a>) : maybe<a>
  match perr
    ParseOk(result, _) -> Just(result)
    ParseError(_, _)   -> Nothing

// The error's message, or the result.
pub fun either(perr : parse-error<a>) : either<string,a>
  match perr
    ParseOk(result, _)     -> Right(result)
    ParseError(message, _) -> Left(message)

// Runs a parser on the start of the input.
pub fun parse(input0 : sslice, p : () -> <parse|e> a) : e parse-error<a>
  var input : sslice := input0
  handle(p)
    return(result) ParseOk(result, input)
    fun current-input() input
    fun satisfy(pred)
      match pred(input)
        Just((found, after)) ->
          input := after
          Just(found)
        Nothing -> Nothing
    ctl fail(message) ParseError(message, input)
    ctl pick()
      val here = input
      val first = resume(True)
      if first.is-parseOk then first
      else
        input := here
        val second = resume(False)
        if second.is-parseOk then second else first

// Runs a parser that must read all of the input.
pub fun parse-eof(input : sslice, p : () -> <parse|e> a) : e parse-error<a>
  parse(input) fn()
    val result = p()
    eof()
    result

// The result of a parser on the start of a string and the rest of that string, if it succeeds.
pub fun starts-with(s : string, p : () -> parse a) : maybe<(a, sslice)>
  match parse(s.slice, p)
    ParseOk(result, after) -> Just((result, after))
    ParseError(_, _)       -> Nothing

// Fails unless all the input has been read.
pub fun eof() : parse ()
  if current-input().is-notempty then fail("expecting end-of-input")

// Like `satisfy`, but fails with `msg` if there is no result.
pub fun satisfy-fail(msg : string, pred : (sslice) -> maybe<(a, sslice)>) : parse a
  match satisfy(pred)
    Just(found) -> found
    Nothing     -> fail(msg)

// The first parser, or else the second.
pub fun (||)(p1 : parser<e,a>, p2 : parser<e,a>) : <parse|e> a
  if pick() then p1() else p2()

// The first of the parsers with which the parse succeeds.
pub fun choose(ps : list<parser<e,a>>) : <parse|e> a
  match ps
    Nil             -> fail("no further alternatives")
    Cons(p, others) -> if others.is-nil || pick() then p() else choose(others)

// The parser, or else `default` without reading anything.
pub fun optional(default : a, p : parser<e,a>) : <parse|e> a
  if pick() then p() else default

fun gather(p : parser<e,a>, reversed : list<a>) : <parse|e> list<a>
  if pick() then gather(p, pretend-decreasing(Cons(p(), reversed))) else reversed.reverse

// The parser as often as possible. It must read something each time.
pub fun many(p : parser<e,a>) : <parse|e> list<a>
  gather(p, Nil)

// Like `many`, but at least once.
pub fun many1(p : parser<e,a>) : <parse|e> list<a>
  gather(p, [p()])

// `p` as often as possible, with `sep` between each two.
pub @added fun sep-by(p : parser<e,a>, sep : parser<e,b>) : <parse|e> list<a>
  if pick() then sep-by1(p, sep) else Nil

// Like `sep-by`, but at least once.
pub @added fun sep-by1(p : parser<e,a>, sep : parser<e,b>) : <parse|e> list<a>
  gather({ sep(); p() }, [p()])

fun gather-exactly(n : int, p : parser<e,a>, reversed : list<a>) : <parse|e> list<a>
  if n <= 0 then reversed.reverse else gather-exactly(pretend-decreasing(n - 1), p, Cons(p(), reversed))

// The parser exactly `n` times.
pub fun count(n : int, p : parser<e,a>) : <parse|e> list<a>
  gather-exactly(n, p, Nil)

fun next-if(input : sslice, pred : (char) -> bool) : maybe<(char, sslice)>
  match input.next
    Just((c, after)) | pred(c) -> Just((c, after))
    _ -> Nothing

fun next-while(input : sslice, pred : (char) -> bool, reversed : list<char>) : maybe<(list<char>, sslice)>
  match next-if(input, pred)
    Just((c, after)) -> next-while(pretend-decreasing(after), pred, Cons(c, reversed))
    Nothing          -> if reversed.is-nil then Nothing else Just((reversed.reverse, input))

fun skip(expected : list<char>, input : sslice) : maybe<((), sslice)>
  match expected
    Nil -> Just(((), input))
    Cons(wanted, others) ->
      match input.next
        Just((c, after)) | c == wanted -> skip(others, after)
        _ -> Nothing

fun is-among(c : char, chars : string) : bool
  chars.contains(char/string(c))

// A character for which `pred` holds.
pub fun char-is(msg : string, pred : (char) -> bool) : parse char
  satisfy-fail(msg, fn(input : sslice) next-if(input, pred))

// All the characters for which `pred` holds, and at least one. It gives none back on backtracking.
pub fun chars-are(msg : string, pred : (char) -> bool) : parse list<char>
  satisfy-fail(msg, fn(input : sslice) next-while(input, pred, Nil))

// The character `c`.
pub fun char(c : char) : parse char
  match satisfy(fn(input : sslice) next-if(input, fn(found : char) found == c))
    Just(_) -> c
    Nothing -> fail(char/show(c))

// The string `s`.
pub fun pstring(s : string) : parse string
  satisfy-fail(s, fn(input : sslice) skip(s.list, input))
  s

// One of the characters.
pub fun one-of(chars : string) : parse char
  char-is(chars, fn(c : char) c.is-among(chars))

// One of the characters, or else `default`.
pub fun one-of-or(chars : string, default : char) : parse char
  if pick() then one-of(chars) else default

// Any character but these.
pub fun none-of(chars : string) : parse char
  char-is("", fn(c : char) !c.is-among(chars))

// One or more characters other than these.
pub fun none-of-many1(chars : string) : parse string
  listchar/string(chars-are("", fn(c : char) !c.is-among(chars)))

// A letter.
pub fun alpha() : parse char
  char-is("alpha", is-alpha)

// A letter or a digit.
pub fun alpha-num() : parse char
  char-is("alpha-num", is-alpha-num)

// A character of white space.
pub fun white() : parse char
  char-is("", is-white)

// One or more characters of white space.
pub fun whitespace() : parse string
  listchar/string(chars-are("", is-white))

// White space, or else the empty string.
pub fun whitespace0() : parse string
  optional("", whitespace)

// The value of a decimal digit.
pub fun digit() : parse int
  char-is("digit", is-digit).int - '0'.int

// Any character but a decimal digit.
pub fun no-digit() : parse char
  char-is("not a digit", fn(c : char) !c.is-digit)

// One or more decimal digits.
pub fun digits() : parse string
  listchar/string(chars-are("digit", is-digit))

// Decimal digits, or else `"0"`.
pub fun digits0() : parse string
  optional("0", digits)

// One or more hexadecimal digits.
pub fun hex-digits() : parse string
  listchar/string(chars-are("digit", is-hex-digit))

// An optional `+` or `-`. Gives whether it is `-`.
pub fun sign() : parse bool
  one-of-or("+-", '+') == '-'

// A decimal number without a sign.
pub fun pnat() : parse int
  match parse-int(digits())
    Just(n) -> n
    Nothing -> fail("digit")

// A decimal number with an optional sign.
pub fun pint() : parse int
  if sign() then 0 - pnat() else pnat()
