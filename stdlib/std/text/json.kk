// JSON, as RFC 8259 defines it: its values, reading them, and writing them.
module std/text/json

pub import std/text/json/read
pub import std/text/json/value
pub import std/text/json/write
