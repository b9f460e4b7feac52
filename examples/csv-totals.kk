// Totals a column of a CSV file by the values of another, and writes the totals as JSON:
//
//     tancho examples/csv-totals.kk -- region amount < sales.csv
//
// Without arguments it groups by the first column and totals the last. The first line names the columns. Fields are separated
// by commas, semicolons or tabs, and may be in double quotes. It keeps one line at a time, and adds without rounding.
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

// Where the fields of a row are.
struct layout(separator : string, width : int, group : int, summed : int)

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
      Cons(c, more) | has-digit && (c == 'e' || c == 'E') && more.length <= 4 ->
        more.string.parse-int.map fn(power)
          if power > places then Amount(digits.mul-exp10(power - places), 0) else Amount(digits, places - power)
      _ -> Nothing
  match text.list
    Cons('-', rest) -> read(rest, 0, 0, False, False).map(fn(x) x(digits = 0 - x.digits))
    Cons('+', rest) -> read(rest, 0, 0, False, False)
    all             -> read(all, 0, 0, False, False)

fun to-json(total : amount) : json
  val (whole, fraction) = divmod(total.digits, 1.mul-exp10(total.places))
  if fraction == 0 then JsonInt(whole)
  else JsonFloat(parse-float64(total.digits.show ++ "e-" ++ total.places.show).default(0.0))

// Quotes split a record into parts, of which every second is inside them. Two quotes in a row stand for one.
fun split-record(record : string, separator : string) : list<string>
  fun outside(field : string, parts : list<string>) : list<string>
    val pieces = match parts.head("").split(separator)
      Cons(first, others) -> Cons(field ++ first, others)
      Nil                 -> [field]
    match parts
      Cons(_, Cons(quoted, later)) ->
        val is-doubled = later.length > 1 && later.head("").is-empty
        pieces.init ++ outside(pieces.last.default("") ++ quoted ++ (if is-doubled then "\"" else ""), later)
      _ -> pieces
  if record.contains("\"") then outside("", record.split("\"")) else record.split(separator)

// The next record, which goes on for as long as a quote is open, and the number of its lines.
fun read-record(number : int) : <div,exn,fsys> maybe<(string, int)>
  fun close-quote(reversed : list<string>, lines : int) : <div,exn,fsys> (string, int)
    match stdin.read-line
      Just(line) | line.count("\"").is-odd -> (Cons(line, reversed).reverse.join("\n"), lines + 1)
      Just(line) | lines < 10000 -> close-quote(Cons(line, reversed), lines + 1)
      _ -> throw("line " ++ number.show ++ " has a quote that is never closed")
  stdin.read-line.map fn(line)
    if line.contains("\"") && line.count("\"").is-odd then close-quote([line], 1) else (line, 1)

fun column(names : list<string>, wanted : string) : exn int
  val index = names.index-of(fn(name) name.to-lower == wanted.to-lower)
  if index >= 0 then index else throw("the first line has no column " ++ wanted.show ++ ", only " ++ names.show)

fun read-layout(header : string, arguments : list<string>) : exn layout
  if header.contains("\r") then throw("the lines end with a carriage return alone: save the file with LF or CRLF")
  if header.contains("\x00") then throw("the text has zero bytes, as UTF-16 does: save the file as UTF-8")
  val widest = [";", "\t"].foldl(",") fn(best, other)
    if split-record(header, other).length > split-record(header, best).length then other else best
  val names = split-record(header, widest).map(trim)
  if names.length < 2 then throw("the first line must name the columns, with commas, semicolons or tabs between")
  match arguments
    [group, summed] -> Layout(widest, names.length, names.column(group), names.column(summed))
    _               -> Layout(widest, names.length, 0, names.length - 1)

fun add-row(totals : hash-map<string,amount>, fields : list<string>, layout : layout,
            number : int) : exn hash-map<string,amount>
  if fields.length != layout.width then
    throw("line " ++ number.show ++ " has " ++ fields.length.show ++ " fields, but the first has " ++ layout.width.show)
  val text = fields[layout.summed].default("").trim
  match parse-amount(text)
    Nothing -> throw("line " ++ number.show ++ ": " ++ text.show ++ " is not a number such as -1234.5")
    Just(x) -> totals.update(fields[layout.group].default("").trim, fn(earlier) earlier.maybe(x, fn(sum) add(sum, x)))

fun add-rows(totals : hash-map<string,amount>, layout : layout, number : int) : <div,exn,fsys> hash-map<string,amount>
  match read-record(number)
    Nothing -> totals
    Just((record, lines)) ->
      val fields = split-record(record, layout.separator)
      val is-blank = fields.all(fn(field) field.trim.is-empty)
      add-rows(if is-blank then totals else totals.add-row(fields, layout, number), layout, number + lines)

// Totals that are split over two spellings, or that count a sum again, would look right and be wrong.
fun check-groups(groups : list<string>) : exn ()
  val spellings = groups.map(fn(group) (group.normalize(NFKC).to-lower.trim-right("."), group)).sort
  zip(spellings, spellings.drop(1)).foreach fn(((key, first), (other-key, second)))
    if key == other-key then throw(first.show ++ " and " ++ second.show ++ " look like one group, spelled in two ways")
  spellings.foreach fn((key, group))
    if key == "total" || key == "grand total"
      then throw("the row " ++ group.show ++ " looks like a sum of the others: remove it")

fun main() : io ()
  val arguments = get-args()
  if arguments.length != 0 && arguments.length != 2 then
    eprintln("usage: csv-totals [GROUP-COLUMN SUMMED-COLUMN] < FILE")
    exit(2)
  with final ctl throw-exn(raised)
    eprintln("csv-totals: " ++ raised.message)
    exit(1)
  val (header, lines) = read-record(1).expect("the input is empty")
  val totals = add-rows(hash-map/empty(), read-layout(header, arguments), 1 + lines)
  check-groups(totals.keys)
  println(JsonObject(totals.list.sort-by(fst).map(fn((group, total)) (group, total.to-json))).show-pretty)
