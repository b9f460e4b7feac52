// Text as a reader sees it: graphemes, widths and normal forms, by the Unicode standard.
module std/text/unicode

// What a reader takes for one character, such as a letter with its accents.
pub alias grapheme = string

// Composed (`C`) or decomposed (`D`). Those with a `K` also replace variants, such as a ligature by its letters.
pub type normalization
  NFC
  NFD
  NFKC
  NFKD

extern nfc(s : string) : string
  prim "unicode/nfc"

extern nfd(s : string) : string
  prim "unicode/nfd"

extern nfkc(s : string) : string
  prim "unicode/nfkc"

extern nfkd(s : string) : string
  prim "unicode/nfkd"

// Whether it is a mark that joins the character before it.
pub extern is-combining(c : char) : bool
  prim "unicode/is-combining"

// The extended grapheme clusters, in order.
pub extern graphemes(s : string) : list<grapheme>
  prim "unicode/graphemes"

// The text in a normal form, in which equivalent texts are equal.
pub fun normalize(s : string, norm : normalization = NFC) : string
  match norm
    NFC  -> nfc(s)
    NFD  -> nfd(s)
    NFKC -> nfkc(s)
    NFKD -> nfkd(s)

// The number of columns that it takes in a terminal. A control character takes none.
pub extern char/width(c : char) : int
  prim "unicode/char-width"

// The number of columns that it takes in a terminal.
pub extern string/width(s : string) : int
  prim "unicode/width"
