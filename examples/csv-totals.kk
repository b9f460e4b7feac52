// Totals a column of a CSV file by the values of another, and writes the totals as JSON:
//
//     tancho examples/csv-totals.kk -- region amount < sales.csv
//
// The first line names the columns, and `region` and `amount` are the defaults. Fields are separated by commas, semicolons or
// tabs, and may be in double quotes. It keeps one record at a time. It adds exactly, and only then rounds a total with a
// fraction to a float64.
import std/data/hash-map
import std/data/sort
import std/num/float64
import std/os/env
import std/os/exit
import std/os/stream
import std/text/json
import std/text/unicode

// The number `digits / 10^places`.
struct amount(digits : int, places : int)

// The names in the first line, how many there are, and the places of the two columns.
struct layout(separator : string, names : list<string>, width : int, group-at : int, summed-at : int)

// Unlike `show`, it leaves letters such as `ü` as they are.
fun quoted(text : string) : string
  JsonString(text).show

fun refuse(line : int, problem : string) : exn a
  throw("line " ++ line.show ++ ": " ++ problem)

fun add(x : amount, y : amount) : amount
  if x.places == y.places then Amount(x.digits + y.digits, x.places)
  elif x.places < y.places then Amount(x.digits.mul-exp10(y.places - x.places) + y.digits, y.places)
  else Amount(x.digits + y.digits.mul-exp10(x.places - y.places), x.places)

// Digits, with a sign, a decimal point and an exponent. Whether `1,234` is near one or near a thousand is not for a tool to guess.
fun parse-amount(text : string) : maybe<amount>
  fun read(rest : list<char>, digits : int, places : int, has-point : bool, has-digit : bool) : maybe<amount>
    match rest
      Nil -> if has-digit then Just(Amount(digits, places)) else Nothing
      Cons(c, more) | c.is-digit ->
        read(more, 10 * digits + (c - '0').int, if has-point then places + 1 else 0, has-point, True)
      Cons('.', more) | !has-point -> read(more, digits, 0, True, has-digit)
      Cons(c, more) | has-digit && (c == 'e' || c == 'E') && more.length <= 4 && !more.any(is-alpha) ->
        more.string.parse-int.map fn(power)
          if power > places then Amount(digits.mul-exp10(power - places), 0) else Amount(digits, places - power)
      _ -> Nothing
  match text.list
    Cons('-', rest) -> read(rest, 0, 0, False, False).map(fn(x) x(digits = 0 - x.digits))
    Cons('+', rest) -> read(rest, 0, 0, False, False)
    all             -> read(all, 0, 0, False, False)

fun to-json(total : amount) : exn json
  val (whole, fraction) = divmod(total.digits, 1.mul-exp10(total.places))
  if fraction == 0 then return JsonInt(whole)
  match parse-float64(total.digits.show ++ "e-" ++ total.places.show)
    Just(number) | number.is-finite -> JsonFloat(number)
    _ -> throw("a total with a fraction is too large for a float64")

// Quotes split a record into parts, of which every second is inside them. Two quotes in a row stand for one.
fun split-record(record : string, separator : string, number : int) : exn list<string>
  // `field` is the text of the quotes that have just closed.
  fun outside(field : string, parts : list<string>) : exn list<string>
    val pieces = parts.head("").split(separator)
    val fields = Cons(field ++ pieces.head(""), pieces.tail)
    match parts
      Cons(_, Cons(inside, later)) ->
        if !pieces.last.default("").trim.is-empty then
          refuse(number, "a field has a quote in its middle: put the field in quotes, and double that quote")
        val is-doubled = later.length > 1 && later.head("").is-empty
        fields.init ++ outside(fields.last.default("") ++ inside ++ (if is-doubled then "\"" else ""), later)
      _ -> fields
  if record.contains("\"") then outside("", record.split("\"")) else record.split(separator)

// The next record, which goes on for as long as a quote is open, and the number of its lines.
fun read-record(number : int) : <div,exn,fsys> maybe<(string, int)>
  fun close-quote(reversed : list<string>, lines : int) : <div,exn,fsys> (string, int)
    match stdin.read-line
      Just(line) | line.count("\"").is-odd -> (Cons(line, reversed).reverse.join("\n"), lines + 1)
      Just(line) | lines < 10000 -> close-quote(Cons(line, reversed), lines + 1)
      _ -> refuse(number, "a quote is never closed")
  stdin.read-line.map fn(line)
    if line.contains("\"") && line.count("\"").is-odd then close-quote([line], 1) else (line, 1)

fun column(names : list<string>, wanted : string) : exn int
  val index = names.index-of(fn(name) name.to-lower == wanted.to-lower)
  if index < 0 then
    refuse(1,
           "the column names must come first, and " ++ wanted.quoted ++ " is not among "
             ++ names.map(quoted).join(", "))
  if names.drop(index + 1).any(fn(name) name.to-lower == wanted.to-lower) then
    refuse(1, "two columns are named " ++ wanted.quoted)
  index

fun read-layout(header : string, group : string, summed : string) : exn layout
  if header.contains("\r") then throw("the lines end with a carriage return alone: save the file with LF or CRLF")
  if header.contains("\x00") then throw("the text has zero bytes, as UTF-16 does: save the file as UTF-8")
  val unquoted = header.split("\"").map-indexed(fn(index, part) if index.is-even then part else "").join
  val separator = [";", "\t"]
    .foldl(",", fn(best, other) if unquoted.count(other) > unquoted.count(best) then other else best)
  val names = split-record(header, separator, 1).map(trim)
  if names.length < 2 then refuse(1, "the column names must come first, with commas, semicolons or tabs between them")
  Layout(separator, names, names.length, names.column(group), names.column(summed))

fun refuse-field(layout : layout, column : int, number : int, problem : string) : exn a
  refuse(number, "in the column " ++ layout.names[column].default("").quoted ++ ", " ++ problem)

fun add-row(totals : hash-map<string,amount>, fields : list<string>, layout : layout,
            number : int) : exn hash-map<string,amount>
  if fields.length != layout.width then
    refuse(number, "it has " ++ fields.length.show ++ " fields, but the first line has " ++ layout.width.show)
  val (group, text) = (fields[layout.group-at].default("").trim, fields[layout.summed-at].default("").trim)
  match parse-amount(text)
    Nothing -> refuse-field(layout, layout.summed-at, number, text.quoted ++ " is not a number such as -1234.5")
    // Files with semicolons mostly come from where a point marks thousands.
    Just(x) | x.places == 3 && layout.separator == ";" && x.digits.abs >= 1000 && x.digits.abs < 1000000 ->
      refuse-field(layout, layout.summed-at, number,
                   "the point of " ++ text ++ " may mark thousands: remove it, or add a 0")
    _ | group.is-empty ->
      refuse-field(layout, layout.group-at, number,
                   "the group is missing: fill it in, or remove the row if it is a sum")
    Just(x) -> totals.update(group, fn(earlier) earlier.maybe(x, fn(sum) add(sum, x)))

fun add-rows(totals : hash-map<string,amount>, layout : layout, number : int) : <div,exn,fsys> hash-map<string,amount>
  match read-record(number)
    Nothing -> totals
    Just((record, lines)) ->
      val fields = split-record(record, layout.separator, number)
      val is-blank = fields.all(fn(field) field.trim.is-empty)
      add-rows(if is-blank then totals else totals.add-row(fields, layout, number), layout, number + lines)

// Unicode can write `é` as one code point or as two. Both are the same group.
fun merge-equal-groups(totals : hash-map<string,amount>) : hash-map<string,amount>
  totals.fold(hash-map/empty()) fn(merged, group, x)
    merged.update(group.normalize(NFC), fn(earlier) earlier.maybe(x, fn(sum) add(sum, x)))

// Totals that are split over two spellings, or that count a sum again, would look right and be wrong.
fun check-groups(groups : list<string>) : exn ()
  val spellings = groups.map(fn(group) (group.normalize(NFKC).to-lower.trim-right("."), group)).sort
  zip(spellings, spellings.drop(1)).foreach fn(((key, first), (other-key, second)))
    if key == other-key
      then throw(first.quoted ++ " and " ++ second.quoted ++ " look like one group, spelled in two ways")
  spellings.foreach fn((key, group))
    if key == "total" || key == "grand total"
      then throw("the row " ++ group.quoted ++ " looks like a sum of the others: remove it")

fun main() : io ()
  val (group, summed) = match get-args()
    []              -> ("region", "amount")
    [first, second] -> (first, second)
    _ ->
      eprintln("usage: csv-totals [GROUP-COLUMN SUMMED-COLUMN] < FILE")
      exit(2)
  with final ctl throw-exn(raised)
    eprintln("csv-totals: " ++ raised.message)
    exit(1)
  val (header, lines) = read-record(1).expect("the input is empty")
  val totals = add-rows(hash-map/empty(), read-layout(header, group, summed), 1 + lines).merge-equal-groups
  check-groups(totals.keys)
  println(JsonObject(totals.list.sort-by(fst).map(fn((name, total)) (name, total.to-json))).show-pretty)
