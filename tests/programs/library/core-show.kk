fun main()
  [0, 7, 9, 10, 13, 27, 31, 32, 34, 39, 65, 92, 126, 127, 128, 233, 255, 256, 8364, 65535, 65536, 128512]
    .foreach fn(code)
      val c = code.char
      println(c.show-char ++ " " ++ c.show ++ " " ++ ("<" ++ c.string ++ ">").show)
  println("".show)
  println("say \"é\"\n".last(4).show)
  [0, 10, 255, -255, 4096, 2 ^ 70 + 11, 0 - 2 ^ 70].foreach fn(i)
    println([i.show-hex, i.show-hex(4), i.show-hex(0), i.show-hex(use-capitals = False), i.show-hex(2, pre = "#")]
            .join(" "))
  print("a string, ")
  print(12)
  print(' ')
  println([Just(True)])
  println("")
  println("é€😀")
