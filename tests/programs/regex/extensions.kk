// Notation that PCRE2 refuses, or takes for plain text under Koka's options.
import std/text/regex

fun main()
  val patterns = [
    r"[\w-.]+", r"[\d-x][\d-x]", r"[[:alpha:]-.]+", r"[:alpha:]", r"[.a.]", r"[=a=]",
    r"\p{Letter}+", r"\p{Lowercase_Letter}+", r"\p{gc=Lu}", r"\p{General_Category=Decimal_Number}", r"\p{IsLatin}+",
    r"[\P{Letter}]+", r"\p{^Assigned}", r"\p{word}+", r"(?u)b", r"(?iu:A)+", r"(?<n>b)|(?<n>x)", r"(a)\k<1>",
    r"(a)\k<-1>",
    r"^*b", r"\b+a", r"\x{e9}", r"[\u{e0}-\u{ff}]", r"\U000000e9", r"\x{2e}", r"\Q\x{e9}\E|\\x{1}", r"(?<=a.{0,300})x"
  ]
  patterns.foreach fn(pattern)
    println(pattern ++ "  " ++ "aab-.é A1x:".find-all(regex(pattern)).join("|"))
