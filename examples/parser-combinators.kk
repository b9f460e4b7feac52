// A parser is a function that has the rest of the input as its state, and may choose or fail.
import std/control/nondet
import std/control/state

alias parser = <state<list<char>>,nondet,div>

fun satisfy(is-wanted : (char) -> bool) : parser char
  match get()
    Cons(c, rest) | is-wanted(c) ->
      put(rest)
      c
    _ -> fail()

fun symbol(wanted : char) : parser ()
  satisfy(fn(c) c == wanted).ignore

fun one-of(parsers : list<() -> parser a>) : parser a
  choose(parsers)()

fun many(p : () -> parser a) : parser list<a>
  one-of([{ Cons(p(), many(p)) }, { Nil }])

fun separated(p : () -> parser a, separator : char) : parser list<a>
  Cons(p(), many { symbol(separator); p() })

fun number() : parser int
  Cons(satisfy(is-digit), many { satisfy(is-digit) }).string.parse-int-default

fun factor() : parser int
  one-of([number, { symbol('('); val inner = expression(); symbol(')'); inner }])

fun term() : parser int
  separated(factor, '*').foldl(1, (*))

fun expression() : parser int
  separated(term, '+').sum

fun parse(text : string) : <nondet,div> (int, string)
  val (value, rest) = run-state(text.list, expression)
  (value, rest.string)

fun main()
  println(all-results { parse("1+2*3") })
  println(first-result { parse("(1+2)*34") })
  println(first-result { parse("*") })
