// JSON values, and taking them apart. Import `std/text/json`, which exports them.
module std/text/json/value

import std/core/undiv
import std/num/float64

// A number without a fraction or an exponent is an exact `JsonInt`, of any size. An object keeps its members in order,
// also those with the same name.
pub type json
  JsonNull
  JsonBool(truth : bool)
  JsonInt(integer : int)
  JsonFloat(number : float64)
  JsonString(text : string)
  JsonArray(elements : list<json>)
  JsonObject(members : list<(string, json)>)

// Whether the two are the same, with the members of objects in the same order. An integer equals no float.
pub fun (==)(x : json, y : json) : bool
  fun same(a : json, b : json) : bool
    std/text/json/value/(==)(pretend-decreasing(a), b)
  match (x, y)
    (JsonNull, JsonNull)           -> True
    (JsonBool(a), JsonBool(b))     -> a == b
    (JsonInt(a), JsonInt(b))       -> a == b
    (JsonFloat(a), JsonFloat(b))   -> a == b
    (JsonString(a), JsonString(b)) -> a == b
    (JsonArray(a), JsonArray(b))   -> a.length == b.length && zipwith(a, b, same).all(id)
    (JsonObject(a), JsonObject(b)) ->
      a.length == b.length && zipwith(a, b, fn((m, v), (n, w)) string/(==)(m, n) && same(v, w)).all(id)
    _ -> False

fun mismatch(wanted : string, found : json) : exn a
  val kind = match found
    JsonNull      -> "null"
    JsonBool(_)   -> "a boolean"
    JsonInt(_)    -> "an integer"
    JsonFloat(_)  -> "a number with a fraction or an exponent"
    JsonString(_) -> "a string"
    JsonArray(_)  -> "an array"
    JsonObject(_) -> "an object"
  throw("expected " ++ wanted ++ " in JSON, but found " ++ kind)

// The boolean. This and the next five raise an exception for any other kind of value.
pub fun as-bool(value : json) : exn bool
  match value
    JsonBool(truth) -> truth
    _               -> mismatch("a boolean", value)

// The integer.
pub fun as-int(value : json) : exn int
  match value
    JsonInt(integer) -> integer
    _                -> mismatch("an integer", value)

// The number, which may be an integer.
pub fun as-float64(value : json) : exn float64
  match value
    JsonFloat(number) -> number
    JsonInt(integer)  -> integer.float64
    _                 -> mismatch("a number", value)

// The string.
pub fun as-string(value : json) : exn string
  match value
    JsonString(text) -> text
    _                -> mismatch("a string", value)

// The elements of an array.
pub fun as-array(value : json) : exn list<json>
  match value
    JsonArray(elements) -> elements
    _                   -> mismatch("an array", value)

// The members of an object.
pub fun as-object(value : json) : exn list<(string, json)>
  match value
    JsonObject(members) -> members
    _                   -> mismatch("an object", value)

// The last member of this name, if the value is an object that has one.
pub fun member(value : json, name : string) : maybe<json>
  match value
    JsonObject(members) -> members.foldl(Nothing,
        fn(found, (own, content)) if own == name then Just(content) else found)
    _ -> Nothing

// `value["name"]`: the last member of this name. Raises an exception if there is none.
pub fun member/@index(value : json, name : string) : exn json
  match (value, value.member(name))
    (_, Just(content)) -> content
    (JsonObject(_), _) -> throw("the JSON object has no member " ++ name.show)
    _                  -> mismatch("an object", value)

// `value[index]`: an element of an array, counted from 0. Raises an exception if there is none.
pub fun element/@index(value : json, index : int) : exn json
  val elements = value.as-array
  match elements[index]
    Just(element) -> element
    Nothing       -> @out-of-bounds(index, elements.length)
