// why: in-a-field log
// why: in-a-list log
// why: matched log
// why: returned log
// why: kept log
// why: under-a-handler log
// why: certain log
// why: given log
effect fun log(line : string) : ()

struct job
  run : () -> log int

fun noisy()
  log("noisy")
  1

fun quiet() 5

val jobs = [Job(noisy)]

fun in-a-field() jobs.map(fn(job) (job.run)())

fun in-a-list()
  val actions = [quiet, noisy]
  actions.map(fn(action) action())

fun matched()
  val (first, second) = (fn() 1, fn() { log("second"); 2 })
  first() + second()

fun make() fn() noisy()

fun returned() make()()

val made = make()

fun kept() made()

fun counter()
  fun helper() log("handled")
  with fun log(line) ()
  helper()
  fun step() log("step")
  (1, step)

fun under-a-handler() (counter().snd)()

fun far() farther()
fun farther() farthest()
fun farthest() noisy()

fun certain() make()() + far()

fun given(action : () -> log int) [quiet()].map(fn(_) action())
