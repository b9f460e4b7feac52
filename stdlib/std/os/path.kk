// File paths. Both `/` and `\` separate names, and `.` and `..` are resolved without asking the file system.
module std/os/path

import std/os/env
import std/os/failure

// The root is empty for a relative path, and the names go from the last to the first.

// The place of a file or a directory.
abstract struct path(root : string, reversed : list<string>)

extern resolve(name : string) : fsys maybe<string>
  prim "files/resolve"

extern current-directory() : fsys either<(int, string),string>
  prim "files/current-directory"

extern home-directory() : ndet maybe<string>
  prim "system/home-directory"

extern temporary-directory() : ndet string
  prim "system/temporary-directory"

// The path that a string names. Its root is `/`, a drive such as `c:`, or nothing.
pub fun path(s : string) : path
  match names-of(s)
    Cons(first, names) | first == "" && s != "" -> descend(Path("/", Nil), names)
    Cons(first, names) | is-drive(first) -> descend(Path(first ++ "/", Nil), names)
    names -> descend(Path("", Nil), names)

fun names-of(s : string) : list<string>
  s.replace-all("\\", "/").split("/")

fun is-drive(name : string) : bool
  match name.list
    Cons(letter, Cons(':', Nil)) -> letter.is-alpha
    _ -> False

fun descend(p : path, names : list<string>) : path
  names.foldl(p, step)

fun step(p : path, name : string) : path
  if name == "" || name == "." then p
  elif name != ".." then @entry(p, name)
  else match p.reversed
    Cons(base, above) | base != ".." -> Path(p.root, above)
    _ -> if p.root == "" then @entry(p, name) else p

// The path of a directory's entry, whose name is taken as it is.
pub fun @entry(dir : path, name : string) : path
  Path(dir.root, Cons(name, dir.reversed))

// The paths in a search path, which `:` or `;` separate. The colon of a drive, as in `c:/`, does not.
pub fun paths(s : string) : list<path>
  s.split(";").flatmap(fn(section : string) with-drives(section.split(":")))

fun with-drives(pieces : list<string>) : list<path>
  match pieces
    Cons(letter, Cons(below, rest)) | is-drive(letter ++ ":") && path(below).root == "/" ->
      Cons(path(letter ++ ":" ++ below), with-drives(rest))
    Cons(piece, rest) -> Cons(path(piece), with-drives(rest))
    Nil               -> Nil

fun spelling(p : path) : string
  p.root ++ dirparts(p).join("/")

// The path as text, with `/` between its names. The empty path is `.`.
pub fun string(p : path) : string
  if is-blank(p) then "." else spelling(p)

// The path as text in quotes.
pub fun show(p : path) : string
  std/core/show/string/show(if is-blank(p) then "." else spelling(p))

fun is-blank(p : path) : bool
  p.root == "" && p.reversed.is-nil

// Whether the path has neither a root nor a name.
pub fun is-empty(p : path) : bool
  is-blank(p)

// Whether the path has a root.
pub fun is-absolute(p : path) : bool
  p.root != ""

// Whether the path has no root.
pub fun is-relative(p : path) : bool
  p.root == ""

// The root, such as `/`, or the empty string for a relative path.
pub fun rootname(p : path) : string
  p.root

// All the names after the root, the last included.
pub fun dirparts(p : path) : list<string>
  p.reversed.reverse

// The text of all but the last name: `/a/b` for `/a/b/c.txt`.
pub fun dirname(p : path) : string
  spelling(nobase(p))

// The name before the last: `b` for `/a/b/c.txt`.
pub fun parentname(p : path) : string
  basename(nobase(p))

// The last name: `c.txt` for `/a/b/c.txt`.
pub fun basename(p : path) : string
  match p.reversed
    Cons(base, _) -> base
    Nil           -> ""

fun stem-and-extension(p : path) : (string, string)
  val base = basename(p)
  match base.find-last(".")
    Just(dot) -> (std/core/sslice/string(dot.before), std/core/sslice/string(dot.after))
    Nothing   -> (base, "")

// The last name up to its last dot: `c` for `/a/b/c.txt`.
pub fun stemname(p : path) : string
  stem-and-extension(p).fst

// The last name after its last dot: `txt` for `/a/b/c.txt`.
pub fun extname(p : path) : string
  stem-and-extension(p).snd

// The path without its last name.
pub fun nobase(p : path) : path
  Path(p.root, p.reversed.drop(1))

// Only the last name.
pub fun nodir(p : path) : path
  Path("", p.reversed.take(1))

// The path without its extension.
pub fun noext(p : path) : path
  if extname(p) == "" then p else change-base(p, stemname(p))

// Replaces the last name.
pub fun change-base(p : path, basename : string) : path
  descend(nobase(p), names-of(basename))

// Replaces the last name, but keeps its extension.
pub fun change-stem(p : path, stemname : string) : path
  change-base(p, if extname(p) == "" then stemname else stemname ++ "." ++ extname(p))

// Replaces or adds the extension, which may be given with its dot. An empty one removes it.
pub fun change-ext(p : path, extname : string) : path
  if extname == "" then noext(p)
  else change-base(p, stemname(p) ++ (if extname.starts-with(".").is-just then "" else ".") ++ extname)

// Adds an extension, unless there is one.
pub fun default-ext(p : path, newext : string) : path
  if extname(p) == "" then change-ext(p, newext) else p

fun extend-with(p1 : path, p2 : path) : path
  p2.reversed.foldr(p1, fn(name : string, p : path) step(p, name))

// The second path below the first. The root of the second is ignored.
pub fun (/)(p1 : path, p2 : path) : path
  extend-with(p1, p2)

// The second path below the first.
pub fun pathstring/(/)(p1 : path, p2 : string) : path
  extend-with(p1, path(p2))

// The second path below the first.
pub fun string/(/)(p1 : string, p2 : string) : path
  extend-with(path(p1), path(p2))

// Each path below the one before it.
pub fun combine(ps : list<path>) : path
  match ps
    Cons(first, rest) -> rest.foldl(first, extend-with)
    Nil               -> Path("", Nil)

// The first path, or the second if the first is empty.
pub fun (||)(p1 : path, p2 : path) : path
  if is-blank(p1) then p2 else p1

fun resolved(name : string) : fsys path
  match resolve(if name == "" then "." else name)
    Just(absolute) -> path(absolute)
    Nothing        -> path(name)

// The absolute path without symbolic links, or the same path if nothing is there.
pub fun realpath(p : path) : io path
  resolved(spelling(p))

// The absolute path without symbolic links, or the same path if nothing is there.
pub fun string/realpath(s : string) : io path
  resolved(s)

// The current directory.
pub fun cwd() : io path
  path(@or-throw(current-directory()))

// The user's home directory, or the current directory if there is none.
pub fun homedir() : io path
  match home-directory()
    Just(home) -> path(home)
    Nothing    -> cwd()

// The directory for temporary files.
pub fun tempdir() : io path
  path(temporary-directory())

// The source file of the running program.
pub fun app-path() : io path
  match get-argv()
    Cons(program, _) -> resolved(program)
    Nil              -> Path("", Nil)

// The directory of the running program.
pub fun appdir() : io path
  nobase(app-path())

// What the system puts between the names of a path.
pub fun partsep() : ndet string
  "/"

// What the system puts between the paths of a search path.
pub fun pathsep() : ndet string
  ":"
