fun check(label : string, x : a, ?show : a -> string) : console ()
  println(label ++ ": " ++ x.show)

extend type exception-info
  ExnCustom(code : int)

fun kind(info : exception-info) : string
  match info
    ExnPattern(_, definition) -> "pattern in " ++ definition
    ExnSystem(errno)          -> "system " ++ errno.show
    ExnInternal(name)         -> "internal " ++ name
    ExnCustom(code)           -> "custom " ++ code.show
    _                         -> "plain"

fun report(action : () -> <exn,console> int) : console ()
  match try(action)
    Ok(i) -> check("ok", i)
    Error(e) ->
      val i = e.info
      println(e.show ++ " / " ++ e.message ++ " / " ++ i.kind)
      check("  is",
            [i.is-exnError, i.is-exnAssert, i.is-exnTodo, i.is-exnRange, i.is-exnPattern, i.is-exnSystem,
             i.is-exnInternal])

fun partial(m : maybe<int>) : exn int
  match m
    Just(i) -> i

fun main()
  report { 1 }
  report { throw("plain") }
  [ExnAssert, ExnTodo, ExnSystem(2), ExnInternal("part"), ExnCustom(7)].foreach fn(info)
    report { throw("with info", info) }
  report { throw-exn(Exception("direct", ExnRange)) }
  report { exn-error-range() }
  report { error-pattern("file.kk(3, 5)", "f") }
  report { error-pattern("file.kk(3, 5)", "") }
  check("failed match", try({ partial(Nothing).show }, fn(e) e.info.kind))
  check("try", [try({ 1 }, fn(_) 2), try({ throw("x") }, fn(_) 2)])
  check("catch", [catch({ 1 }, fn(_) 2), catch({ throw("x") }, fn(e) e.message.count + 2)])
  report { catch({ throw("inner") }, fn(e) throw(e.message ++ " again")) }
  [Ok(1), Error(Exception("stored", ExnError))].foreach fn(outcome : error<int>)
    check("outcome", (outcome.is-ok, outcome.is-error))
    check("  converted", (outcome.default(0), outcome.maybe, outcome.either))
    report { outcome.untry }
    report { outcome.exn }
  report { on-exit({ println("leaving") }, { 1 }) }
  report { on-exit({ println("leaving") }, { throw("early") }) }
