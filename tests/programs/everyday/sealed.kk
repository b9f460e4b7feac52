module sealed

abstract struct token(secret : int)
pub struct label(text : string)

pub fun show(l : label) : string
  "label " ++ l.text

pub fun token(n : int) : token
  Token(n)

pub fun reveal(t : token) : string
  t.show
