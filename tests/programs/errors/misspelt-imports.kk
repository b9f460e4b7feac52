import std/num/flaot64
import regex

// Nothing is known of this name, as the imports failed.
fun main() sqrt(2.0)
