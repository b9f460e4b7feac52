//! What the selective CPS translation makes of a program, as `tancho dump` shows it.

mod common;

use common::Project;
use tancho_flow::Stage;

const PROGRAM: &str = "
effect ctl flip() : bool
effect fun ask() : int

noinline fun double(n : int) : int
  n + n

noinline fun twice(action : () -> e int) : e int
  action() + action()

noinline fun asked() : ask int
  ask() + 1

fun main()
  println(twice(fn() double(1)))
  val all = handle({ twice(fn() if flip() then double(2) else 0) })
    return(x) [x]
    ctl flip() resume(True) ++ resume(False)
  println(all)
  with ctl ask() resume(41)
  println(asked())
";

/// The text of each function whose heading starts with `prefix`.
fn functions(prefix: &str) -> Vec<String> {
    let dump = Project::of(PROGRAM).tancho(["dump", "cps", "-O0", "main.kk"]).success();
    dump.split("\n\n")
        .filter(|function| function.starts_with(&format!("function @\"{prefix}")))
        .map(str::to_owned)
        .collect()
}

#[test]
fn a_total_function_has_no_cps_translation() {
    assert_eq!(functions("main/double [direct]").len(), 1);
    assert_eq!(functions("main/double [cps]").len(), 0);
}

#[test]
fn a_polymorphic_function_used_both_ways_has_two() {
    assert_eq!(functions("main/twice [direct]\"(").len(), 1);
    assert_eq!(functions("main/twice [cps]\"(").len(), 1);
}

#[test]
fn a_tail_resumptive_operation_needs_no_continuation_and_no_allocation() {
    for prefix in ["main/asked ", "main/ask ", "main/main.ask "] {
        let found = functions(prefix);
        assert_eq!(found.len(), 1, "{prefix}");
        assert!(found[0].contains("[direct]") && !found[0].contains("allocate"), "{}", found[0]);
    }
    assert!(functions("main/main.flip [cps]")[0].contains("allocate"));
}

/// At this level of optimization, by a program that ends well.
fn bytes_allocated(level: &str, source: &str) -> usize {
    let stats = Project::of(source).tancho(["run", level, "--stats", "main.kk"]).stderr;
    let line = stats.lines().find(|line| line.starts_with("bytes allocated")).unwrap();
    line.replace(|character: char| !character.is_ascii_digit(), "").parse().unwrap()
}

fn bytes_for_ticks(operations: usize) -> usize {
    let source = format!(
        "
effect fun tick() : ()
noinline fun ticks(n : int) : <tick,div> ()
  if n > 0 then
    tick()
    ticks(n - 1)
fun main()
  var count := 0
  with fun tick() count := count + 1
  ticks({operations})
  assert(\"the count\", count == {operations})
"
    );
    bytes_allocated("-O0", &source)
}

#[test]
fn a_million_tail_resumptive_operations_allocate_no_more_than_one() {
    assert_eq!(bytes_for_ticks(1), bytes_for_ticks(1_000_000));
}

#[test]
fn the_core_shows_open_and_type_application() {
    let core = Project::of(PROGRAM).tancho(["dump", "core", "-O0", "main.kk"]).success();
    assert!(core.contains("open[") && core.contains("main/twice["), "{core}");
}

#[test]
fn a_known_handler_is_specialized_away() {
    let source = "
effect fun tick() : ()
fun ticks(n : int)
  if n > 0 then
    tick()
    ticks(n - 1)
fun main()
  var count := 0
  with fun tick() count := count + 1
  ticks(1000)
  println(count)
";
    let dump = |level: &str| Project::of(source).tancho(["dump", "flow", level, "main.kk"]).success();
    assert!(dump("-O0").contains("allocate"));
    assert!(!dump("-O1").contains("allocate"), "{}", dump("-O1"));
}

#[test]
fn the_later_phases_can_be_dumped() {
    let project = Project::of(PROGRAM);
    assert!(project.tancho(["dump", "clif", "main.kk"]).success().contains("return_call"));
    let prologue = if cfg!(target_arch = "aarch64") { "stp " } else { "pushq %rbp" };
    assert!(project.tancho(["dump", "asm", "main.kk"]).success().contains(prologue));
}

#[test]
fn machine_code_has_no_address_of_the_process_that_made_it() {
    let project = Project::of(PROGRAM);
    assert_eq!(
        project.tancho(["dump", "asm", "main.kk"]).success(),
        project.tancho(["dump", "asm", "main.kk"]).success()
    );
}

#[test]
fn dumped_flow_reads_back_as_itself() {
    let project = Project::of(PROGRAM);
    for (phase, stage) in [("cps", Stage::Translated), ("flow", Stage::Rooted)] {
        let text = project.tancho(["dump", phase, "main.kk"]).success();
        let program = tancho_flow::parse(&text).unwrap();
        assert_eq!(tancho_flow::verify(&program, stage), Ok(()));
        assert_eq!(program.to_string(), text);
    }
}

#[test]
fn a_call_has_its_position_and_those_of_the_calls_that_were_inlined() {
    let source = "
noinline fun leaf(n : int) : console () println(n)
inline fun middle(n : int) : console ()
  leaf(n)
fun main()
  [1, 2].foreach fn(n)
    middle(n)
";
    let dump = Project::of(source).tancho(["dump", "flow", "main.kk"]).success();
    let call = dump.lines().find(|line| line.contains("call(@\"main/leaf")).unwrap();
    assert!(call.contains(r#" at "main":4:3 in "main":7:5 in "std/core/list":"#), "{call}");
    assert!(call.contains(r#" in "main":6:10"#), "{call}");
}

#[test]
fn an_update_of_an_owned_vector_is_a_store_however_it_is_written() {
    let loops = ["v[i] := i", "v[i] := v[i] + 1", "{ val next = i + 1; if next > 0 then v[i] := next + v.length }"];
    for body in loops {
        let source = format!("fun main()\n  var v := vector(1000, 0)\n  for(0, 999) fn(i) {body}\n  println(v[5])\n");
        let dump = Project::of(&source).tancho(["dump", "flow", "main.kk"]).success();
        assert!(dump.contains("vector/updated-for-owner(") && !dump.contains("vector/updated("), "{dump}");
    }
}

#[test]
fn a_known_handler_that_resumes_twice_allocates_nothing() {
    let bytes = |n: usize| {
        bytes_allocated(
            "-O1",
            &format!(
                "
effect ctl flip() : bool
fun pick(n : int) : <flip,div> int
  if n == 0 then 0 elif flip() then n else pick(n - 1)
fun main()
  val total = handle({{ pick({n}) * pick({n}) }}) {{ ctl flip() {{ resume(True) + resume(False) }} }}
  println(total > 0)
"
            ),
        )
    };
    assert_eq!(bytes(1), bytes(100));
}

#[test]
fn a_unique_list_or_tree_is_rebuilt_in_place() {
    let bytes = |rounds: usize| {
        bytes_allocated(
            "-O1",
            &format!(
                "
type tree {{ Leaf; Node(left : tree, key : int, right : tree) }}
fun insert(t : tree, k : int) : tree
  match t
    Leaf -> Node(Leaf, k, Leaf)
    Node(l, x, r) -> if k < x then Node(insert(l, k), x, r) elif k > x then Node(l, x, insert(r, k)) else t
fun main()
  val xs = fold({rounds}, list(1, 100)) fn(_, xs) xs.map(fn(x) x + 1).reverse
  val t = fold(10 * {rounds}, Leaf) fn(i, t) insert(t, i % 10)
  println(xs.length > 0 && t.is-node)
"
            ),
        )
    };
    assert_eq!(bytes(1), bytes(50));
}

#[test]
fn a_call_after_return_or_in_an_exiting_clause_takes_no_stack() {
    let source = "
effect final ctl again() : a
fun early(n : int) : div int
  val m = if n > 0 then (if n % 2 == 0 then return early(n - 1) else n) else 0
  if m == 0 then 0 else early(m - 1)
fun retry(n : int) : div int
  with final ctl again() retry(n - 1)
  [1, 2].foreach fn(_) if n > 0 then again()
  0
fun main() println(early(1000000) + retry(1000000))
";
    for level in ["-O0", "-O1"] {
        assert_eq!(Project::of(source).tancho(["run", level, "--max-stack", "1M", "main.kk"]).success(), "0\n");
    }
}
