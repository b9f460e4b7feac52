// What C holds survives collections, and what neither side holds is finalized, at the latest when the program ends.
import std/num/int32

extern import
  c file "lifetimes.c"

extern resource(name : string) : io-noexn any
  c "kk_resource"

extern live() : ndet int32
  c inline "live"

extern hold(place : int32, x : a) : ndet ()
  c inline "held[#1] = #2"

extern let-go(place : int32) : ndet a
  c inline "held[#1]"

extern remember(^text : string) : ndet intptr_t
  c inline "borrowed = #1; (intptr_t)kk_string_cbuf_borrow(#1, NULL, _ctx)"

extern recall(address : intptr_t) : ndet string
  c inline "kk_string_cat_from_valid_utf8(kk_string_dup(borrowed, _ctx), (char*)#1, _ctx)"

extern make-and-drop() : io-noexn ()
  c inline "kk_box_drop(kk_resource(kk_string_alloc_from_utf8(\"dropped in C\", _ctx), _ctx), _ctx)"

extern buffer() : ndet any
  c "kk_buffer"

extern bump(^buffer : any) : ndet int32
  c "kk_bump"

extern same(^x : a, ^y : a) : bool
  c inline "kk_box_eq(#1, #2)"

extern address(^resource : any) : intptr_t
  c inline "(intptr_t)kk_cptr_raw_unbox_borrowed(#1, _ctx)"

extern say(text : intptr_t) : io-noexn ()
  c inline "printf(\"%s is in use\\n\", (char*)#1)"

extern swap(^cell : ref<h,a>, x : a) : st<h> a
  c inline "kk_box_t old = kk_ref_get(kk_ref_dup(#1, _ctx), _ctx); kk_ref_set_borrow(#1, #2, _ctx); old"

fun use(^resource : any) say(resource.address)

// Enough for major collections: each resource counts for some kilobytes, and lives through a minor one.
fun churn()
  for(1, 8) fn(_) list(1, 1000).map(fn(_) resource("")).foreach(fn(each) each.same(each).ignore)

noinline fun count(resources : list<any>) : int
  resources.length

fun main()
  use(resource("borrowed"))
  println(live().int)
  val cell = ref("old" ++ "er")
  println(cell.swap("new" ++ "er") ++ " " ++ !cell)
  val (text, bytes) = (list(1, 3).map(show).join, buffer())
  val place = remember(text)
  bytes.bump.ignore
  for(0, 98) fn(i) hold(i.int32, (list(1, i), resource("")))
  hold(99.int32, resource("never finalized, since C keeps it"))
  churn()
  println(live().int >= 100 && live().int < 5000)
  println(recall(place) ++ " " ++ text)
  println(bytes.bump.int)
  println((same(bytes, bytes), same(bytes, buffer())))
  val pairs : list<(list<int>, any)> = list(0, 98).map(fn(i) let-go(i.int32))
  println(pairs.map(fn(pair) pair.fst.sum).sum)
  make-and-drop()
  val last = [resource("older"), resource("newer")]
  // Both stay alive past the last call of C, or one could be finalized early.
  println(last.map(fn(each) same(each, each)).take(count(last)))
