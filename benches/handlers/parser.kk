// Backtracking parser combinators over an arithmetic expression.
effect parsing
  ctl either() : bool
  final ctl refuse() : a
  fun peek() : maybe<char>
  fun advance() : ()

fun satisfy(wanted : char -> bool) : parsing char
  match peek()
    Just(c) | wanted(c) ->
      advance()
      c
    _ -> refuse()

fun symbol(wanted : char) : parsing ()
  satisfy(fn(c) c == wanted).ignore

fun digits(so-far : int) : <parsing,div> int
  if either() then digits(so-far * 10 + satisfy(is-digit).int - 48) else so-far

fun factor() : <parsing,div> int
  if either() then digits(satisfy(is-digit).int - 48)
  else
    symbol('(')
    val inner = total(product(factor()))
    symbol(')')
    inner

fun product(left : int) : <parsing,div> int
  if either() then
    symbol('*')
    product(left * factor() % 1000003)
  else left

fun total(left : int) : <parsing,div> int
  if either() then
    symbol('+')
    total((left + product(factor())) % 1000003)
  else left

fun parse(text : list<char>) : div maybe<int>
  var rest := text
  with handler
    return(n) Just(n)
    final ctl refuse() Nothing
    fun peek() rest.head
    fun advance() rest := rest.tail
    ctl either()
      val saved = rest
      match resume(True)
        Nothing ->
          rest := saved
          resume(False)
        found -> found
  total(product(factor()))

fun main() : io ()
  val text = list(1, 40).map(fn(n) "(" ++ n.show ++ "+17*(" ++ (n * n).show ++ "+3))*21").join("+").list
  println(fold(10000, 0) fn(_, sum) (sum + parse(text).default(0)) % 1000003)
