import std/text/parse

fun check(name : string, inputs : list<string>, p : () -> parse string) : console ()
  val outcomes = inputs.map fn(input)
    match input.slice.parse(p)
      ParseOk(result, rest)     -> "ok " ++ result.show ++ " " ++ rest.string.show
      ParseError(message, rest) -> "error " ++ message.show ++ " " ++ rest.string.show
  println(name ++ ": " ++ outcomes.join(" | "))

fun characters() : console ()
  check("alpha", ["ab", "1", ""]) { alpha().string }
  check("alpha-num", ["a", "1", "_"]) { alpha-num().string }
  check("char", ["éa", "a"]) { parse/char('é').string }
  check("char-is", ["A", "a"]) { char-is("capital", is-upper).string }
  check("digit", ["75", "x"]) { digit().show }
  check("no-digit", ["x1", "1", ""]) { no-digit().string }
  check("one-of", ["bc", "c"]) { one-of("ab").string }
  check("one-of-or", ["bc", "c"]) { one-of-or("ab", '?').string }
  check("none-of", ["bc", "c"]) { none-of("ab").string }
  check("white", ["\tx", "x"]) { white().string }

fun runs() : console ()
  check("chars-are", ["ABc", "c"]) { chars-are("capitals", is-upper).string }
  check("digits", ["123x", "x"], digits)
  check("digits0", ["123x", "x"], digits0)
  check("hex-digits", ["9aFg", "g"], hex-digits)
  check("none-of-many1", ["xyab", "ab"]) { none-of-many1("ab") }
  check("whitespace", [" \n x", "x"], whitespace)
  check("whitespace0", [" \n x", "x"], whitespace0)
  check("pstring", ["let x", "lex", "le"]) { pstring("let") }
  check("empty pstring", ["x", ""]) { pstring("") }
  check("pnat", ["007x", "-1", "123456789012345678901234567890"]) { pnat().show }
  check("pint", ["-12x", "+3", "4", "-", "0x1F"]) { pint().show }
  check("sign", ["-1", "+1", "1"]) { parse/sign().show }

fun combinators() : console ()
  check("or", ["ab", "ac", "ad", "x"]) { (||)({ pstring("a") ++ pstring("b") }, { pstring("ac") }) }
  check("choose", ["b", "c", "d"]) { choose([{ pstring("a") }, { pstring("b") }, { pstring("c") }]) }
  check("choose none", ["a"]) { choose([]) }
  check("optional", ["ab", "b"]) { optional("none", { pstring("a") }) }
  check("many", ["aab", "b"]) { many({ pstring("a") }).join(",") }
  check("many1", ["aab", "b"]) { many1({ pstring("a") }).join(",") }
  check("count", ["abc", "a1"]) { parse/count(2, alpha).string }
  check("count none", ["abc"]) { parse/count(-1, alpha).string }
  check("many gives back", ["abc", "ab"]) { many(alpha).string ++ "," ++ pstring("c") }
  check("digits keep all", ["12"]) { digits() ++ pstring("2") }
  check("digits0 gives back", ["12"]) { digits0() ++ "," ++ pstring("12") }
  check("whitespace0 gives back", [" "]) { whitespace0() ++ "," ++ pstring(" ") }
  check("sign gives back", ["-"]) { parse/sign().show ++ pstring("-") }

fun operations() : console ()
  check("eof", ["", "x"])
    eof()
    "end"
  check("fail", ["x"]) { fail("no") }
  check("pick", ["a", "b"]) { if pick() then pstring("a") else "second" }
  check("current-input", ["abc"])
    alpha()
    current-input().string
  check("satisfy", ["ab", ""]) { satisfy(fn(s) s.next).default('?').string }
  check("satisfy-fail", ["ab", ""]) { satisfy-fail("anything", fn(s) s.next).string }

fun results() : console ()
  ["12", "12x", "x"].foreach fn(input)
    val result = input.slice.parse-eof(pnat)
    val outcome = match result.either
      Left(message) -> message
      Right(n)      -> n.show
    val opening = match input.starts-with(pnat)
      Just((n, rest)) -> n.show ++ "/" ++ rest.string
      Nothing         -> "none"
    println([outcome, result.maybe.default(-1).show, result.is-parseOk.show, result.is-parseError.show,
             result.rest.string, opening].join(" "))

fun main()
  characters()
  runs()
  combinators()
  operations()
  results()
