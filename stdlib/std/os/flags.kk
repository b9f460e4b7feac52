// Reading the flags of a command line.
//
// Short flags may be joined, as in `-vo`, and an argument follows without a space, as in `-ofile`. A long flag may be
// cut to any start that is not ambiguous, its case is ignored, and its argument follows `=`. After `--` there are no
// more flags.
module std/os/flags

// How a flag changes the settings, which have type `a`. `help` names the argument in messages.
pub type flag-parser<a>
  // `--flag` gives `True`, `--no-flag` gives `False`, and `--flag=true` or `--flag=false` says which.
  Bool(default : (a, bool) -> a)
  // The argument is required.
  Req(parse : (a, string) -> a, help : string)
  // The argument is optional.
  Opt(parse : (a, maybe<string>) -> a, help : string)

// A flag. Each character of `short-names` is a name.
pub struct flag<a>(short-names : string, long-names : list<string>, parser : flag-parser<a>, help : string)

// Where flags may stand.
pub type flag-order<a>
  // Anywhere.
  Permute
  // Only before the first word that is not a flag.
  Preorder
  // Anywhere. As in Koka, `wrap` is not called.
  Wrap(wrap : (string) -> a)

// A message, or a change of the settings.
alias reading<a> = either<string,(a) -> a>

// Gives the settings after all flags, the words that are not flags, and a message for each error.
pub fun parse(initial : a, flags : list<flag<a>>, args : list<string>, ordering : flag-order<a> = Permute) : (a,
    list<string>, list<string>)
  val (readings, words) = separate(args, flags, ordering.is-preorder)
  val settings = readings.foldl(initial) fn(so-far : a, each : reading<a>)
    match each
      Right(change) -> change(so-far)
      Left(_)       -> so-far
  val errors = readings.flatmap fn(each : reading<a>)
    match each
      Left(message) -> [message]
      Right(_)      -> []
  (settings, words, errors)

fun separate(args : list<string>, flags : list<flag<a>>, stops-at-word : bool) : (list<reading<a>>, list<string>)
  match args
    Nil              -> ([], [])
    Cons("--", rest) -> ([], rest)
    Cons(arg, rest) ->
      val own = match arg.list
        Cons('-', Cons('-', name)) -> [read-long(name.string, flags)]
        Cons('-', letters) -> read-short(letters, flags)
        _ -> []
      if own.is-empty && stops-at-word then ([], args)
      else
        val (readings, words) = separate(rest, flags, stops-at-word)
        (own ++ readings, if own.is-empty then Cons(arg, words) else words)

fun quoted(written : string) : string
  "flag \"" ++ written ++ "\""

// `written` is the flag as it was given.
fun the-one(found : list<flag<a>>, written : string) : either<string,flag-parser<a>>
  match found
    Nil    -> Left("unrecognized " ++ quoted(written))
    [only] -> Right(only.parser)
    _      -> Left(usage(found, quoted(written) ++ " is ambiguous. It could be one of:"))

fun with-argument(parser : flag-parser<a>, argument : string, written : string) : reading<a>
  match parser
    Opt(set, _)                      -> Right(fn(settings : a) set(settings, argument.maybe))
    Req(_, name) | argument.is-empty -> Left(quoted(written) ++ " requires an argument " ++ name)
    Req(set, _)                      -> Right(fn(settings : a) set(settings, argument))
    Bool(set) -> match argument.to-lower
      ""      -> Right(fn(settings : a) set(settings, True))
      "true"  -> Right(fn(settings : a) set(settings, True))
      "false" -> Right(fn(settings : a) set(settings, False))
      _       -> Left(quoted(written) ++ " does not take an argument")

fun read-short(letters : list<char>, flags : list<flag<a>>) : list<reading<a>>
  match letters
    Nil -> []
    Cons(letter, rest) ->
      val written = "-" ++ letter.string
      match the-one(flags.filter(fn(each : flag<a>) each.short-names.contains(letter.string)), written)
        Left(message)            -> Cons(Left(message), read-short(rest, flags))
        Right(Bool(_) as switch) -> Cons(with-argument(switch, "", written), read-short(rest, flags))
        Right(parser)            -> [with-argument(parser, rest.string, written)]

// The flags with this name, or else those with a name that starts so.
fun called(name : string, flags : list<flag<a>>) : list<flag<a>>
  fun having(fits : (string) -> bool) : list<flag<a>>
    flags.filter(fn(each : flag<a>) each.long-names.any(fn(own : string) fits(own.to-lower)))
  val exact = having(fn(own : string) own == name)
  if exact.is-empty then having(fn(own : string) own.starts-with(name).is-just) else exact

fun read-long(text : string, flags : list<flag<a>>) : reading<a>
  val written = "--" ++ text
  val (name, argument) = match text.find("=")
    Just(sign) -> (sign.before.string.to-lower, sign.after.string)
    Nothing    -> (text.to-lower, "")
  val found = called(name, flags)
  match name.starts-with("no-")
    Just(negated) | found.is-empty -> match the-one(called(negated.string, flags), written)
      Left(message)            -> Left(message)
      Right(Bool(_) as switch) -> with-argument(switch, argument || "false", written)
      Right(_)                 -> Left(quoted("--" ++ negated.string) ++ " cannot be negated")
    _ -> match the-one(found, written)
      Left(message) -> Left(message)
      Right(parser) -> with-argument(parser, argument, written)

// The header, and then a table of the flags with their help.
pub fun usage(flags : list<flag<a>>, header : string = "usage:\n program [flags] arguments\n\nflags:") : string
  val spelled = flags.map(spellings)
  val short-width = spelled.map(fn(each : (string, string)) each.fst.count).maximum
  val long-width = spelled.map(fn(each : (string, string)) each.snd.count).maximum
  fun row(short : string, long : string) : string
    " " ++ short.pad-right(short-width) ++ "  " ++ long.pad-right(long-width) ++ "  "
  val rows = zipwith(flags, spelled) fn(each : flag<a>, (short, long) : (string, string))
    row(short, long) ++ each.help.replace-all("\n", "\n" ++ row("", ""))
  header ++ "\n" ++ rows.join("\n")

// The short forms of a flag, and the long ones.
fun spellings(flag : flag<a>) : (string, string)
  val (after-short, after-long) = match flag.parser
    Bool(_)      -> ("", "")
    Req(_, name) -> ("<" ++ name ++ ">", "=" ++ name)
    Opt(_, name) -> ("[" ++ name ++ "]", "[=" ++ name ++ "]")
  val short = flag.short-names.list.map(fn(letter : char) "-" ++ letter.string ++ after-short)
  (short.join(" "), flag.long-names.map(fn(name : string) "--" ++ name ++ after-long).join(" "))

// The settings of `test`.
struct sample(verbose : bool, version : bool, name : string, output : string)

// A demonstration: reads `cmdargs` as the flags of a program that lists files, and prints the outcome.
pub @added fun test(cmdargs : list<string>) : console ()
  val flags : list<flag<sample>> = [
    Flag("V?", ["version"], Bool(fn(s : sample, on : bool) s(version = on)), "print the version"),
    Flag("v", ["verbose"], Bool(fn(s : sample, on : bool) s(verbose = on)), "say more about each file"),
    Flag("o", ["output"], Opt(fn(s : sample, file : maybe<string>) s(output = file.default("stdout")), "FILE"),
         "write to FILE"),
    Flag("n", ["name"], Req(fn(s : sample, user : string) s(name = user), "USER"), "list the files of USER")
  ]
  val (Sample(verbose, version, name, output), words, errors) = parse(Sample(False, False, "", ""), flags, cmdargs)
  if errors.is-cons then println(errors.join("\n") ++ "\n" ++ usage(flags))
  else println("verbose " ++ verbose.show ++ ", version " ++ version.show ++ ", name " ++ name.show ++ ", output "
               ++ output.show ++ ", arguments " ++ words.show)
