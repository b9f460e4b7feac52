// Functions in C. The interpreter cannot call them, so it runs those of `in-koka.kk` in their place.
module in-c

import std/num/float64
import std/num/int32

extern import
  c include-inline r#"
    // Holds `text` and `f` while Koka runs, and perhaps collects.
    static kk_integer_t around(kk_string_t text, kk_function_t f, kk_integer_t x, kk_context_t* ctx) {
      kk_function_t again = kk_function_dup(f, ctx);
      x = kk_function_call(kk_integer_t, (kk_function_t, kk_integer_t, kk_context_t*), again, (again, x, ctx), ctx);
      x = kk_function_call(kk_integer_t, (kk_function_t, kk_integer_t, kk_context_t*), f, (f, x, ctx), ctx);
      return kk_integer_add(x, kk_integer_from_int(kk_string_count(text, ctx), ctx), ctx);
    }"#

pub extern c-around(text : string, f : (int) -> e int, x : int) : e int
  c inline "around(#1, #2, #3, kk_context())"

pub extern c-add(x : int, y : int) : int
  c inline "kk_integer_add(#1, #2, kk_context())"

pub extern c-mix(x : float64, n : int32) : float64
  c inline "#1 * 2.0 + (double)#2"

pub extern c-append(x : string, y : string) : string
  c inline "kk_string_cat(#1, #2, kk_context())"

pub extern c-second(^v : vector<a>) : a
  c inline "kk_vector_at_borrow(#1, 1, kk_context())"

pub extern c-pick(is-first : bool, x : a, y : a) : a
  c inline "#1 ? (kk_box_drop(#3, kk_context()), #2) : (kk_box_drop(#2, kk_context()), #3)"

// Reaches every function, so that all programs have the same C, which is compiled once.
pub fun c-all() : int
  c-around(c-append("a", "b"), id, c-add(c-second(vector(2, 1)), c-pick(True, c-mix(1.0, 1.int32).int, 0)))
