import std/os/flags

val known : list<flag<list<string>>> = [
  Flag("v", ["verbose"], Bool(fn(seen, on) seen ++ ["verbose " ++ on.show]), "say more"),
  Flag("V?", ["version"], Bool(fn(seen, _) seen ++ ["version"]), "show the version"),
  Flag("o", ["output"], Opt(fn(seen, file) seen ++ ["output " ++ file.default("none")], "FILE"),
       "write to FILE\nor not"),
  Flag("n", ["name", "nick"], Req(fn(seen, name) seen ++ ["name " ++ name], "USER"), "run as USER"),
  Flag("", ["out", "no-cache"], Bool(fn(seen, _) seen ++ ["exact"]), "another")
]

fun attempt(line : string, order : flag-order<list<string>> = Permute)
  val (seen, words, errors) = parse([], known, line.split(" "), order)
  println(line ++ " => " ++ seen.show ++ " " ++ words.show)
  errors.foreach(fn(message) println("  " ++ message))

fun main()
  println(usage(known))
  ["-v a -? b -", "-vVofile", "-o file", "-nme -n me", "-zv -y", "a -- -v --"].foreach(fn(line) attempt(line))
  ["--verb --no-verb --VERBOSE=False", "--verbose=1", "--name=a=B --n=c --name", "--no-name"]
    .foreach(fn(line) attempt(line))
  ["--out --outp --output=f --no-cache", "--ver", "--nothing --no-thing"].foreach(fn(line) attempt(line))
  attempt("-v a -V b", Preorder)
