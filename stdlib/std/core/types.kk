// The types that the language itself relies on, and the functions that need nothing else.
module std/core/types

pub infixr 80 (^)
pub infixl 70 (*), (%), (/), cdiv, cmod
pub infixr 60 (++)
pub infixl 60 (+), (-)
pub infixr 55 (++.)
pub infix 40 (==), (!=), (<), (<=), (>), (>=)
pub infixr 30 (&&)
pub infixr 20 (||)

// An integer of any size.
pub type int
// A Unicode code point.
pub type char
// Unicode text.
pub type string
// A double-precision float.
pub type float64
// A single-precision float.
pub type float32
// An integer of 8 bits.
pub type int8
// An integer from 0 to 255.
pub type uint8
// An integer of 16 bits.
pub type int16
// An integer of 32 bits.
pub type int32
// An integer of 64 bits.
pub type int64
// An integer as wide as a size.
pub type ssize_t
// An integer as wide as an address.
pub type intptr_t
// An immutable array.
pub type vector<a>
// An immutable sequence of bytes.
pub type bytes
// A value of unknown type.
pub type any
// The type that has no values.
pub type void

// No effect at all.
pub alias total = <>
// The computation may never end.
pub type div :: X
// The computation may give different results for the same input.
pub type ndet :: X
// The computation makes references in a heap.
pub type alloc :: H -> X
// The computation reads references in a heap.
pub type read :: H -> X
// The computation changes references in a heap.
pub type write :: H -> X
// Every use of a heap.
pub alias st<h> = <alloc<h>,read<h>,write<h>>
// The heap that lives as long as the program.
pub type global :: H
// The computation uses the `var`s of a scope.
pub type local :: H -> X
// A mutable reference in a heap.
pub type ref :: (H, V) -> V
// A `var` of a scope.
pub type local-var :: (H, V) -> V
// The name of an instance of a named effect.
pub type ev :: X -> V
// Holds when reading a value from a heap either cannot loop, or has `div` in its effect.
pub type hdiv :: (H, V, E) -> P

// The type of `()`.
pub type unit
  Unit

// A truth value.
pub type bool
  False
  True

// A pair.
pub struct tuple2<a,b>(fst : a, snd : b)
// A triple.
pub struct tuple3<a,b,c>(fst : a, snd : b, thd : c)
// Four values.
pub struct tuple4<a,b,c,d>(fst : a, snd : b, thd : c, field4 : d)
// Five values.
pub struct tuple5<a,b,c,d,e>(fst : a, snd : b, thd : c, field4 : d, field5 : e)

// A value that may be absent.
pub type maybe<a>
  Nothing
  Just(value : a)

// Two values that may be absent together.
pub type maybe2<a,b>
  Nothing2
  Just2(fst : a, snd : b)

// An optional argument. The type prints as `? a`.
pub type @optional<a>
  @Omitted
  @Given(value : a)

// One of two alternatives.
pub type either<a,b>
  Left(left : a)
  Right(right : b)

// What `result` stands for. The failure comes first, so that `error` is this type with one argument given.
pub type @result<f,a>
  Error(error : f)
  Ok(value : a)

// Either `Ok(value : a)` or `Error(error : f)`.
pub alias result<a,f> = @result<f,a>

// The outcome of a comparison.
pub type order
  Lt
  Eq
  Gt

// The outcome of a comparison, with the compared values in ascending order.
pub type order2<a>
  Lt2(lt : a, gt : a)
  Eq2(eq : a)
  Gt2(lt : a, gt : a)

// A singly linked list.
pub type list<a>
  Nil
  Cons(head : a, tail : list<a>)

// A field that holds nothing, for making constructors of one size.
pub type pad
  Pad

// A value in a wrapper.
pub type box<a>
  Box(unbox : a)

// A value in a wrapper on the heap.
pub type hbox<a>
  Hbox(unhbox : a)

// A value of type `a` with a hole of type `b`, as `ctx` makes it.
abstract type cctx<a,b>
  Context(fill : (b) -> a)

// A context whose hole has the type of the whole.
pub alias ctx<a> = cctx<a,a>

// Makes the context for a `ctx` expression.
pub fun @context(fill : (b) -> a) : cctx<a,b>
  Context(fill)

// Fills the hole of a context.
pub fun cctx/(++.)(c : cctx<a,b>, x : b) : a
  (c.fill)(x)

// Puts the second context in the hole of the first.
pub fun cctx/(++)(c1 : cctx<a,b>, c2 : cctx<b,c>) : cctx<a,c>
  val (Context(outer), Context(inner)) = (c1, c2)
  Context(fn(x) outer(inner(x)))

// `c1[ctx ..]` is another way to write `c1 ++ ctx ..`.
pub @added fun cctx/@index(c1 : cctx<a,b>, c2 : cctx<b,c>) : cctx<a,c>
  cctx/(++)(c1, c2)

// The context that is only a hole.
pub fun cctx/empty() : cctx<a,a>
  Context(id)

// Wraps a value.
pub fun hbox(x : a) : hbox<a>
  Hbox(x)

// Gives its argument.
pub fun id(x : a) : a
  x

// Gives its argument, and hides it from the optimizer.
pub noinline fun keep(x : a) : a
  x

// Whether both hold. Written between its operands, it evaluates the second only if the first is true.
pub fun (&&)(x : bool, y : bool) : bool
  if x then y else False

// Whether either holds. Written between its operands, it evaluates the second only if the first is false.
pub fun (||)(x : bool, y : bool) : bool
  if x then True else y

// The opposite truth value.
pub fun not(b : bool) : bool
  if b then False else True

// The opposite truth value.
pub fun bool/(!)(b : bool) : bool
  not(b)

// Joins two strings.
pub extern (++)(x : string, y : string) : string
  prim "string/append"

// Each use says why it is safe, but for `hdiv`: nothing can look into that evidence.
extern cast(x : a) : b
  prim "cast"

// Makes a reference.
pub extern ref(value : a) : alloc<h> ref<h,a>
  prim "cell/new"

// Changes a reference.
pub extern set(ref : ref<h,a>, assigned : a) : write<h> ()
  prim "cell/write"

// Reads a reference.
pub extern ref/(!)(ref : ref<h,a>) : <read<h>|e> a
  prim "cell/read"

// Unlike `!`, it never has `div`, as Koka's `swap` has none.
extern read-cell(ref : ref<h,a>) : read<h> a
  prim "cell/read"

// Changes a reference, and gives what it held before.
pub @added fun swap(ref : ref<h,a>, assigned : a) : <read<h>,write<h>> a
  val old = read-cell(ref)
  set(ref, assigned)
  old

// The evidence for an implicit `?hdiv`. At each use, the compiler adds `div` to `e` if an `a` may read the heap `h`.
pub @added val hdiv : hdiv<h,a,e> = cast(())

// Reads a reference, given the evidence that doing so cannot loop unless `e` has `div`.
pub @added fun hdiv/ref/(!)(ref : ref<h,a>, ?hdiv : hdiv<h,a,e>) : <read<h>|e> a
  !ref

// Lends a reference to `f` as a `var`.
pub fun modify(ref : ref<h,a>, f : forall<s> (local-var<s,a>) -> <local<s>|e> b) : <read<h>,write<h>|e> b
  // A `var` that is lent is a cell, as a reference is. No capture saves this one, so resumptions share it.
  val use : (ref<h,a>) -> <read<h>,write<h>|e> b = cast(f)
  use(ref)

// The same, given the evidence that reading the reference cannot loop unless `e` has `div`.
pub @added fun hdiv/modify(ref : ref<h,a>, f : forall<s> (local-var<s,a>) -> <local<s>|e> b,
                           ?hdiv : hdiv<h,a,e>) : <read<h>,write<h>|e> b
  modify(ref, f)

// The same action, with the effects on a heap added to its type.
pub @added fun mask-st(action : () -> e a) : (() -> <st<h>|e> a)
  // These labels have no handlers, so they change nothing at run time.
  cast(action)

// Runs an action in a scope of its own for `var`s.
pub @added fun local-scope(action : forall<h> () -> <local<h>|e> a) : e a
  // The label has no handler, so it changes nothing at run time.
  val scoped : () -> e a = cast(action)
  scoped()

// Runs an action in a heap of its own, which removes the effects on that heap.
pub fun run(action : forall<h> () -> <alloc<h>,read<h>,write<h>|e> a) : e a
  // These labels have no handlers. A resumption shares the references, at the types that they already have.
  val isolated : () -> e a = cast(action)
  isolated()
