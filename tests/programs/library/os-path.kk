import std/os/path

val samples = ["", ".", "..", "/", "a", "a.txt", "/a/b/c.tar.gz", "a/b/", "./a", "a//b", "a/./b/../c", "../../a",
               "/../a",
               "a/..", "a/../..", ".hidden", "a.b/c", "a.", "c:\\x\\y.z", "c:", "//host/share/f", "a\\b"]

fun each(name : string, f : (path) -> string) : console ()
  println(name ++ ": " ++ samples.map(fn(s) f(s.path)).join(" | "))

fun main()
  each("string") fn(p) p.string
  each("show") fn(p) p.show
  each("rootname") fn(p) p.rootname
  each("dirname") fn(p) p.dirname
  each("dirparts") fn(p) p.dirparts.join(",")
  each("parentname") fn(p) p.parentname
  each("basename") fn(p) p.basename
  each("stemname") fn(p) p.stemname
  each("extname") fn(p) p.extname
  each("tests") fn(p) [p.is-empty, p.is-absolute, p.is-relative].map(fn(b) if b then "T" else "F").join
  each("nobase") fn(p) p.nobase.string
  each("nodir") fn(p) p.nodir.string
  each("noext") fn(p) p.noext.string
  each("change-base") fn(p) p.change-base("n.x").string
  each("change-base to a path") fn(p) p.change-base("../n/m").string
  each("change-ext") fn(p) p.change-ext("x").string
  each("change-ext with a dot") fn(p) p.change-ext(".x").string
  each("change-stem") fn(p) p.change-stem("n").string
  each("default-ext") fn(p) p.default-ext("x").string
  each("on the left") fn(p) (p / "../n").string
  each("on the right") fn(p) ("/m/n".path / p).string
  each("after nothing") fn(p) ("".path / p).string
  each("or") fn(p) (p || "other".path).string
  println(("a" / "b/c").string)
  println([[], ["a"], ["/a", "b", "../c"]].map(fn(ps) ps.map(path).combine.string).join(" | "))
  ["", "a", "/a/b:/c;d", "a::b;", "c:\\x;d:/y:e", "ab:/c", " a : b "].foreach fn(s)
    println(s.paths.map(fn(p) p.show).join(" | "))
  println(partsep() ++ pathsep())
