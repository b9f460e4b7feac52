// Regular expressions, matched by PCRE2. `\d`, `\w` and `\s` know only ASCII.
// A search that passes a limit ends the program.
//
// A match is a list of slices: the whole match and then each group. Where there is an `atmost`, it limits the number
// of matches unless it is negative.
module std/text/regex

// The options add 1 to ignore case and 2 for multiple lines.

// A checked pattern.
abstract struct regex(pattern : string, options : int, groups : int)

extern count-groups(pattern : string, options : int) : int
  prim "regex/group-count"

extern is-match(pattern : string, options : int, s : string) : bool
  prim "regex/is-match"

extern pieces(pattern : string, options : int, s : string, atmost : int) : list<list<sslice>>
  prim "regex/pieces"

// Compiles a pattern; an invalid one ends the program. With `multiline`, `^` and `$` also match at each line.
pub fun regex(regex : string, ignorecase : bool = False, multiline : bool = False) : regex
  val flags = (if ignorecase then 1 else 0) + (if multiline then 2 else 0)
  Regex(regex, flags, count-groups(regex, flags))

// The text of the pattern.
pub fun source(r : regex) : string
  r.pattern

// The number of capturing groups.
pub fun groups-count(r : regex) : int
  r.groups

// Whether a group took part in its match.
pub fun matched(s : sslice) : bool
  s.is-valid

// The text of a whole match, which is empty if there was none.
pub fun captured(matched : list<sslice>) : string
  match matched
    Cons(whole, _) -> whole.string
    Nil            -> ""

// The text of each match.
pub fun captures(xs : list<list<sslice>>) : list<string>
  xs.map(captured)

// The text before the first match as a single slice, that match, the text up to the next, and so on to the end.
pub fun exec-all(regex : regex, s : string, atmost : int = -1) : list<list<sslice>>
  pieces(regex.pattern, regex.options, s, atmost)

// The first match, or the empty list.
pub fun exec(regex : regex, s : string) : list<sslice>
  match exec-all(regex, s, 1)
    Cons(_, Cons(found, _)) -> found
    _                       -> Nil

// Whether there is a match.
pub fun contains(s : string, r : regex) : bool
  is-match(r.pattern, r.options, s)

// The text of the first match.
pub fun find(s : string, r : regex) : maybe<string>
  match exec(r, s)
    Nil   -> Nothing
    found -> Just(captured(found))

// The text of every match.
pub fun find-all(s : string, r : regex, atmost : int = -1) : list<string>
  matches-of(exec-all(r, s, atmost))

fun matches-of(parts : list<list<sslice>>) : list<string>
  match parts
    Cons(_, Cons(found, rest)) -> Cons(captured(found), matches-of(rest))
    _ -> Nil

// The text between the matches. A match of nothing separates only two parts that are not empty.
pub fun split(s : string, r : regex, atmost : int = -1) : list<string>
  match exec-all(r, s, atmost)
    Cons(first, rest) -> separated(rest, captured(first))
    Nil               -> [s]

fun separated(parts : list<list<sslice>>, current : string) : list<string>
  match parts
    Cons(found, Cons(gap, rest)) ->
      val following = captured(gap)
      if captured(found) == "" && (current == "" || following == "") then separated(rest, current ++ following)
      else Cons(current, separated(rest, following))
    _ -> [current]

fun substitute(parts : list<list<sslice>>, repl : (list<sslice>) -> e string, reversed : list<string>) : e string
  match parts
    Cons(gap, Cons(found, rest)) -> substitute(rest, repl, Cons(repl(found), Cons(captured(gap), reversed)))
    Cons(gap, Nil) -> reverse-join(Cons(captured(gap), reversed))
    Nil -> reverse-join(reversed)

// Replaces the first match with the result of `repl`.
pub fun replace(s : string, r : regex, repl : (list<sslice>) -> e string) : e string
  substitute(exec-all(r, s, 1), repl, Nil)

// Replaces every match with the result of `repl`.
pub fun replace-all(s : string, r : regex, repl : (list<sslice>) -> e string, atmost : int = -1) : e string
  substitute(exec-all(r, s, atmost), repl, Nil)

// Replaces the first match with `repl`, where `$0` to `$9` are the groups, `$&` is the match and `$$` is a dollar.
pub fun string/replace(s : string, regex : regex, repl : string) : string
  string/replace-all(s, regex, repl, 1)

// Replaces every match with `repl`, where `$0` to `$9` are the groups, `$&` is the match and `$$` is a dollar.
pub fun string/replace-all(s : string, regex : regex, repl : string, atmost : int = -1) : string
  val template = parse-template(repl.list, Nil)
  substitute(exec-all(regex, s, atmost), fn(found : list<sslice>) fill(template, found), Nil)

// Literal texts, and the numbers of groups.
alias template = list<either<string,int>>

fun parse-template(chars : list<char>, reversed : list<char>) : template
  match chars
    Cons('$', Cons('$', rest)) -> parse-template(rest, Cons('$', reversed))
    Cons('$', Cons(c, rest)) | c == '&' || c.is-digit ->
      val group = if c == '&' then 0 else c.int - '0'.int
      Cons(Left(listchar/string(reversed.reverse)), Cons(Right(group), parse-template(rest, Nil)))
    Cons(c, rest) -> parse-template(rest, Cons(c, reversed))
    Nil           -> [Left(listchar/string(reversed.reverse))]

fun fill(template : template, found : list<sslice>) : string
  val texts = template.map fn(item : either<string,int>)
    match item
      Left(literal) -> literal
      Right(group)  -> captured(found.drop(group))
  texts.join

// Whether the text contains `a` or `b` and then `c`. Koka exports this example of a pattern.
pub fun testabc(s : string) : bool
  is-match("[ab]+c", 0, s)
