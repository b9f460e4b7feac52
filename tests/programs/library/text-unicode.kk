import std/text/unicode

fun main()
  ["", "ab", "e\u0301a", "\u4F60\u597D", "a\tb\r\n", "\U01F468\u200D\U01F469!"].foreach fn(text)
    println(text.graphemes.show ++ " " ++ text.width.show)
  println(['a', '\u0301', '\u4F60', '\n'].map(fn(c) (c.is-combining, c.width)))
  println([NFC, NFD, NFKC, NFKD].map(fn(form) "e\u0301\u00E9\uFB01".normalize(form)))
  println("e\u0301".normalize == "\u00E9")
