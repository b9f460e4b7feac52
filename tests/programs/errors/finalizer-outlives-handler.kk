// A finalizer pauses while `quit` is leaving for its handler. It goes on only when that handler is gone.
effect final ctl quit() : a
effect ctl pause() : ()

rec type paused
  Done
  Paused(go-on : () -> <quit,console,div> paused)

fun pausing() : <quit,console,div> paused
  with raw ctl pause() Paused(fn() rcontext.resume(()))
  with finally { pause(); println("finalized") }
  quit()

fun main()
  match handle(pausing) { final ctl quit() Done }
    Paused(go-on) -> handle({ go-on().ignore }) { final ctl quit() () }
    Done -> println("done")
