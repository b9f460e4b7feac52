// The packed format of Moment Timezone. Only for the library.
//
// It is JSON with a list of `zones` and one of `links`. A link is two names with `|` between them. A zone is as in
// `Atlantic/Example|AST ADT|40 30|010|1Lz60 1zb0|12e3`:
//
// 1. Its name.
// 2. Abbreviations.
// 3. The offset for each, in minutes behind UTC.
// 4. For each period, one digit that picks an abbreviation and an offset.
// 5. The Unix time at which the first period ends, and then the length of each but the last, in minutes.
// 6. Perhaps its population.
//
// All numbers but the last are in base 60, so the digit after a point counts seconds.
module std/time/packed

// The Unix time of its start, its abbreviation, and its seconds ahead of UTC.
pub alias @period = (maybe<int>, string, int)
// Its name, its population, whether it is a link, and its periods, the latest first.
pub alias @zone = (string, int, bool, list<@period>)

fun malformed(what : string) : exn a
  throw("malformed time zones: " ++ what)

fun digit(c : char) : exn int
  if c.is-digit then c.int - '0'.int
  elif c >= 'a' && c <= 'z' then c.int - 'a'.int + 10
  elif c >= 'A' && c <= 'X' then c.int - 'A'.int + 36
  else malformed(c.show ++ " is no digit in base 60")

fun seconds-in(minutes : string) : exn int
  val (whole, fraction) = minutes.trim-left("-").list.span(fn(c : char) c != '.')
  val size = (whole ++ [fraction[1].default('0')]).foldl(0, fn(total : int, c : char) 60 * total + c.digit)
  if minutes.starts-with("-").is-just then 0 - size else size

fun words(text : string) : list<string>
  text.split(" ").filter(is-notempty)

fun zone(packed : string) : exn @zone
  match packed.split("|")
    Cons(name, Cons(abbreviations, Cons(offsets, Cons(picks, Cons(ends, rest))))) ->
      val kinds = zip(abbreviations.words, offsets.words.map(seconds-in))
      val starts = ends.words.foldl([Nothing]) fn(earlier : list<maybe<int>>, length : string)
        Cons(Just(earlier.head.default(Nothing).default(0) + length.seconds-in), earlier)
      if starts.length != picks.count then malformed("the periods of " ++ name ++ " do not match their ends")
      val periods = zipwith(starts, picks.list.reverse) fn(start : maybe<int>, pick : char)
        match kinds[pick.digit]
          Just((abbreviation, behind)) -> (start, abbreviation, 0 - behind)
          Nothing                      -> malformed("a period of " ++ name ++ " has no offset")
      (name, rest.head.default("").parse-int.default(0), False, periods)
    _ -> malformed(packed.show ++ " has too few fields")

// The strings of the list after a key. No string of the format has a quote or a bracket.
fun strings-of(json : string, key : string) : maybe<list<string>>
  json.find("\"" ++ key ++ "\"").map fn(found : sslice)
    val pieces = found.after.string.split("]", 2).head.default("").split("\"")
    pieces.map-indexed(fn(index : int, piece : string) if index.is-odd then [piece] else Nil).concat

pub fun @unpack(json : string) : exn list<@zone>
  val zones = match json.strings-of("zones")
    Just(packed) -> packed.map(zone)
    Nothing      -> malformed("there is no list of \"zones\"")
  val links = json.strings-of("links").default(Nil).map fn(link : string)
    val names = link.split("|")
    match zones.find(fn(each : @zone) names.any(fn(name : string) name == each.fst))
      Just((own, population, _, periods)) -> (names.find(fn(name : string) name != own).default(own), population, True,
          periods)
      Nothing -> malformed("the link " ++ link.show ++ " names no zone")
  zones ++ links
