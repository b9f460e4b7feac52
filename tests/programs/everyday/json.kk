import std/num/float64
import std/text/json

fun attempt(action : () -> exn string) : console ()
  println(try(action, fn(raised) raised.message))

fun main()
  val value = parse-json(r#" {"a": [1, -0, 2.50, 1e2, 123456789012345678901234567890], "s": "é\n\ud83d\ude00\u0001", "o": {}, "a": null} "#)
  println(value)
  println(value.show-pretty)
  println((value == value.show.parse-json, value["a"], value.member("x"), value["s"].as-string.count))
  println(JsonArray([JsonFloat(0.1), JsonFloat(1.0e21), JsonFloat(1.0 / 0.0), JsonBool(True)]))
  attempt { value["x"].show }
  attempt { value["o"][0].show }
  attempt { parse-json("[7]")[0].as-float64.show }
  ["", "[1,]", "{\"é\":\n  tru}", "[1 2]", "{a:1}", "01", "1.", "1e999", "\"a", "\"\t\"", "\"\\x\"", "\"\\ud800\"", "1 1"].foreach fn(text)
    attempt { parse-json(text).show }
  attempt { parse-json("[".repeat(512) ++ "]".repeat(512)).show.count.show }
  attempt { parse-json("[".repeat(100000)).show }
  println(try({ parse-json("\n [x").show }, fn(raised) match raised.info { ExnJson(line, column) -> (line, column).show; _ -> "" }))
