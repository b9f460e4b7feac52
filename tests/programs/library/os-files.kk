import std/os/dir
import std/os/file
import std/os/path
import std/os/process

fun names(ps : list<path>) : console ()
  println("[" ++ ps.map(fn(p) p.string).join(" ") ++ "]")

fun refused(action : () -> io a) : io ()
  match try(action)
    Ok(_) -> println("no error")
    Error(Exception(message, ExnSystem(number))) -> println(message ++ " (" ++ number.show ++ ")")
    Error(_) -> println("another error")

fun files() : io ()
  write-text-file("w/a/b/c.txt".path, "a longer first version")
  write-text-file("w/a/b/c.txt".path, "né\n")
  write-text-file("w/z.txt".path, "", False)
  println("[" ++ read-text-file("w/a/b/c.txt".path) ++ "][" ++ read-text-file("w/z.txt".path) ++ "]")
  refused { read-text-file("missing".path) }
  refused { read-text-file("w".path) }
  refused { write-text-file("missing/a.txt".path, "x", False) }
  run-system(r"printf '\377' > binary")
  refused { read-text-file("binary".path) }

fun directories() : io ()
  repeat(2) { ensure-dir("w/empty".path) }
  refused { ensure-dir("w/z.txt/below".path) }
  ["w", "w/z.txt", "missing", ""].foreach fn(s) println(s.path.is-file.show ++ " " ++ s.path.is-directory.show)
  ["w", "w/empty", "w/z.txt", "missing"].foreach fn(s) names(s.path.list-directory)
  [-1, 0, 1].foreach fn(depth) names("w".path.list-directory-recursive(depth))
  names("w".path.list-directory-recursive)

fun copying() : io ()
  val source = "w/a/b/c.txt".path
  run-system("touch -t 200001010000 w/a/b/c.txt")
  copy-file(source, "old".path)
  copy-file(source, "new".path, False)
  run-system("for f in old new; do [ $f -nt w/a/b/c.txt ] && echo $f is newer; done")
  copy-file-to-dir(source, "w/empty".path)
  refused { copy-file(source, source) }
  refused { copy-file(source, "missing/c.txt".path) }
  refused { copy-file("w".path, "other".path) }
  copy-directory("w".path, "copy/w".path)
  names("copy".path.list-directory-recursive)
  copy-directory("w/a".path, "w/a/b/inner".path)
  names("w/a".path.list-directory-recursive)
  refused { copy-directory("missing".path, "other".path) }
  ["old", "new", "w/a/b/c.txt", "copy/w/empty/c.txt"].foreach fn(s) print(s.path.read-text-file)

fun places() : io ()
  fun shell-path(command : string) run-system-read(command).untry.trim.path.string
  run-system("ln -s w/a link")
  println(cwd().string == shell-path("pwd -P"))
  println("link/b".realpath.string == (cwd() / "w/a/b").string)
  println("".path.realpath.string == cwd().string)
  println("missing/x".path.realpath.string)
  println(homedir().string == shell-path("echo ~"))
  println(tempdir().string == shell-path("echo ${TMPDIR:-/tmp}"))
  // The source under `run`, or else the executable that the tests build.
  println(["os-files.kk", "program"].any(fn(name) name == app-path().basename))
  println((appdir() / app-path().basename).is-file)

fun main()
  files()
  directories()
  copying()
  places()
