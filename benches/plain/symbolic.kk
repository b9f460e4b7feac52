// Differentiates an expression again and again, simplifying as it goes.
type expr
  Constant(value : int)
  X
  Sum(left : expr, right : expr)
  Product(left : expr, right : expr)
  Exp(power : expr)

fun add(a : expr, b : expr) : expr
  match (a, b)
    (Constant(m), Constant(n)) -> Constant(m + n)
    (Constant(0), _) -> b
    (_, Constant(0)) -> a
    _ -> Sum(a, b)

fun multiply(a : expr, b : expr) : expr
  match (a, b)
    (Constant(m), Constant(n)) -> Constant(m * n)
    (Constant(0), _) -> a
    (_, Constant(0)) -> b
    (Constant(1), _) -> b
    (_, Constant(1)) -> a
    _ -> Product(a, b)

fun derive(e : expr) : expr
  match e
    Constant      -> Constant(0)
    X             -> Constant(1)
    Sum(a, b)     -> add(a.derive, b.derive)
    Product(a, b) -> add(multiply(a.derive, b), multiply(a, b.derive))
    Exp(a)        -> multiply(e, a.derive)

fun leaves(e : expr) : int
  match e
    Sum(a, b)     -> a.leaves + b.leaves
    Product(a, b) -> a.leaves + b.leaves
    Exp(a)        -> a.leaves
    _             -> 1

fun main() : io ()
  val sizes = list(1, 12).map fn(n)
    fold(10, Exp(Product(X, Exp(Sum(X, Constant(n))))), fn(_, e) e.derive).leaves
  println(sizes.sum)
