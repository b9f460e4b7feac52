// An interpreter whose variables, store, fuel and errors are effects.
type term
  Number(value : int)
  Variable(index : int)
  Plus(left : term, right : term)
  Times(left : term, right : term)
  Remainder(left : term, right : term)
  Let(bound : term, body : term)
  IfZero(test : term, yes : term, no : term)
  Load
  Store(stored : term)
  Repeat(count : term, body : term)
  Rescue(risky : term, fallback : term)

effect val scope : list<int>
effect fun burn() : ()
effect ctl fault(reason : string) : a
effect memory
  fun load() : int
  fun store(n : int) : ()

fun lookup(values : list<int>, index : int) : fault int
  match values
    Nil               -> fault("unbound")
    Cons(value, rest) -> if index == 0 then value else lookup(rest, index - 1)

fun eval(t : term) : <scope,burn,fault,memory,div> int
  burn()
  match t
    Number(n)       -> n
    Variable(index) -> lookup(scope, index)
    Plus(a, b)      -> eval(a) + eval(b)
    Times(a, b)     -> eval(a) * eval(b)
    Remainder(a, b) ->
      val (x, y) = (eval(a), eval(b))
      if y == 0 then fault("division by zero") else x % y
    Let(bound, body) ->
      val inner = Cons(eval(bound), scope)
      with override val scope = inner
      eval(body)
    IfZero(test, yes, no) -> if eval(test) == 0 then eval(yes) else eval(no)
    Load                  -> load()
    Store(stored) ->
      val n = eval(stored)
      store(n)
      n
    Repeat(count, body) ->
      repeat(eval(count))
        eval(body)
        ()
      load()
    Rescue(risky, fallback) ->
      with override ctl fault(_) eval(fallback)
      eval(risky)

fun main() : io ()
  val step = Let(Plus(Times(Load, Number(17)), Number(3)),
                 Store(Plus(Remainder(Variable(0), Number(10007)),
                            IfZero(Remainder(Variable(0), Number(2)), Number(1),
                                   Rescue(Remainder(Variable(0), Remainder(Variable(0), Number(5))), Number(2))))))
  var fuel := 0
  var cell := 1
  with ctl fault(reason) println(reason)
  with val scope = []
  with fun burn() fuel := fuel + 1
  with handler
    fun load() cell
    fun store(n) cell := n
  println(eval(Repeat(Number(2000000), step)))
  println(fuel)
