//! `tancho explain`.

use crate::common::Project;

const DECLARATIONS: &str = "effect ctl flip() : bool
effect ctl ask() : int
effect ctl quit() : a
effect ctl pause() : ()
fun double(n : int) n + n
noinline fun twice(action : () -> e int) action() + action()
fun coin() if flip() then 1 else 0
fun asked() ask() + 1
fun lazy-coin() : flip int
  0
fun four() twice { 2 }
";
const MAIN: &str = "fun main()
  with ctl quit() ()
  with ctl ask() resume(1)
  val later = handle({ pause(); Nothing }) { ctl pause() Just(fn() ignore(resume)) }
  println(four() + asked())
  with ctl flip() { resume(True); resume(False) }
  println(twice(coin))
";

/// The last line has how many bytes duplication adds, and to how many.
fn sizes(output: &str) -> Vec<usize> {
    output.lines().last().unwrap().split(' ').filter_map(|word| word.parse().ok()).collect()
}

#[test]
fn functions_and_clauses_are_classified() {
    let output = Project::of(format!("{DECLARATIONS}{MAIN}")).tancho(["explain", "main.kk"]).success();
    let expected = " 5  double     direct  it is total
 6  twice      both    its effect is polymorphic, so each caller picks one
 7  coin       CPS     a clause for `flip` may capture its continuation
 8  asked      direct  no clause for `ask` captures its continuation
 9  lazy-coin  direct  its type allows a capture, but its body reaches none
11  four       direct  it is total
12  main       direct  its effects have no operations
      clause quit of quit: never-resuming, so it unwinds to its handler
      clause ask of ask: tail-resumptive, so it runs as a call
      clause pause of pause: general, so it captures a continuation that may outlive it
      clause flip of flip: scoped, so it captures a continuation that it only calls

Functions in CPS, by their types alone: 3 of 7 (43%) with CLOSE, 7 of 7 (100%) without.
Functions in CPS, by their bodies too: 2 of 7 (29%) with CLOSE, 4 of 7 (57%) without.
";
    assert!(output.starts_with(expected), "{output}");
    assert!(matches!(sizes(&output)[..], [added, needed] if 0 < added && added < needed), "{output}");
}

#[test]
fn without_main_any_handler_is_expected() {
    let foreign = "extern now() : ndet int\n  c \"time\"\nfun later() now() + 1\n";
    let output = Project::of(format!("{DECLARATIONS}{foreign}")).tancho(["explain", "main.kk"]).success();
    assert!(output.contains("asked      CPS ") && output.contains("later      direct"), "{output}");
    let output = Project::new().tancho(["explain", "std/core/int"]).success();
    assert!(matches!(sizes(&output)[..], [0, needed] if needed > 0), "{output}");
}

#[test]
fn nothing_is_duplicated_if_nothing_captures() {
    let output = Project::of(format!("{DECLARATIONS}fun main() four()\n")).tancho(["explain", "main.kk"]).success();
    assert!(output.contains("twice      direct  no clause in the program"), "{output}");
    assert_eq!(sizes(&output)[0], 0);
}

#[test]
fn handlers_that_are_gone_and_cells_that_are_reused_are_listed() {
    let source = "effect ctl flip() : bool
noinline fun bump(xs : list<int>) : list<int>
  match xs
    Cons(x, rest) -> Cons(x + 1, bump(rest))
    Nil -> Nil
noinline fun unknown(action : () -> flip int) : int
  with ctl flip() resume(True) * resume(False)
  action()
fun main()
  println(list(1, unknown { 3 }).bump.sum)
  with ctl flip() { resume(True); resume(False) }
  println(flip())
";
    let output = Project::of(source).tancho(["explain", "main.kk"]).success();
    let savings: Vec<&str> = output.lines().filter(|line| line.starts_with(['T', '`'])).collect();
    assert_eq!(savings, ["The handler of `flip` in line 11 is compiled away.", "`main/bump` reuses cells of `Cons`."]);
}
