import sealed

struct button(title : string, on-click : () -> ())
struct dialog(buttons : list<button>)
struct point(x : float64)
type nested<a> { Flat(x : a); Deep(inner : nested<list<a>>) }
open type event { Click }

fun shown(d : dialog)
  println(d)

fun compared(b : button)
  b == b

fun floats(p : point)
  p.show

fun hidden()
  token(1) < token(2)

fun growing(n : nested<int>)
  n.show

fun extensible()
  Click == Click

fun generic(x : a, y : a) : bool
  x == y

fun functions()
  not == not

// Its own `show` has `div`, and a derived one must not step in.
struct slow(n : int)
fun show(s : slow) : div string
  show(s)

fun own(s : slow) : string
  [s].show

fun in-list(bs : list<button>)
  bs == bs

// The error is the effect, although the comparison comes later.
fun other-error(d : maybe<label>) : bool
  println("comparing")
  d == d
