//! `tancho profile`. The programs work until they have used enough processor time for samples, however fast they run.

use std::fs;

use crate::common::Project;

const BUSY: &str = r#"
import std/num/int64
extern used() : ndet int64
  c "clock"
noinline fun spin(n : int, sum : int) : div int
  if n == 0 then sum else spin(n - 1, (sum * 31 + n) % 1000003)
noinline fun grow(n : int) : div list<int>
  if n == 0 then [] else Cons(n, grow(n - 1))
"#;

/// The lines of the report, with single spaces.
fn report(project: &Project, status: i32) -> Vec<String> {
    let outcome = project.tancho(["profile", "--verify", "main.kk"]);
    assert_eq!(outcome.status, Some(status), "{}", outcome.stderr);
    outcome.stderr.lines().map(|line| line.split_whitespace().collect::<Vec<&str>>().join(" ")).collect()
}

#[test]
fn each_handler_has_exact_counts_even_if_it_is_compiled_away_or_the_program_fails() {
    let source = "\
effect ctl flip() : bool
effect ctl ask(n : int) : int
effect ctl pause() : ()
fun coins()
  with ctl flip() resume(True) + resume(False)
  if flip() && flip() then 1 else 0
noinline fun asking(action : () -> <ask|e> int) : e int
  with ctl ask(n) if n < 5 then resume(n) else -1
  action()
noinline fun later(action : () -> pause ()) : maybe<() -> ()>
  with handler
    return(_) Nothing
    ctl pause() { val k = resume; Just({ k(()); k(()); () }) }
  action()
fun main()
  println(coins() + asking({ list(1, 9).map(ask).sum }))
  later(pause).map(fn(k) k())
  throw(\"the end\")
";
    let lines = report(&Project::of(source), 1);
    let rows = [
        "5 0 4 `ask` at main.kk:8, in `asking`",
        "2 2 4 `flip` at main.kk:5, in `coins` (compiled away)",
        "1 1 2 `pause` at main.kk:11, in `later`",
    ];
    rows.iter().for_each(|row| assert!(lines.iter().any(|line| line == row), "{row}: {lines:#?}"));
    assert_eq!(lines[0], "uncaught exception: the end");
}

#[test]
fn the_flame_graph_may_go_in_a_new_folder_but_not_over_a_source() {
    let source =
        [BUSY, "fun main()\n  while { used() < 100000.int64 }\n    print(\"\".repeat(spin(100000, 1)))\n"].concat();
    let project = Project::of(&source);
    assert!(project.tancho(["profile", "main.kk", "-o", "main.kk"]).failure().contains("the name of a source file"));
    assert_eq!(fs::read_to_string(project.path().join("main.kk")).unwrap(), source);
    project.tancho(["profile", "main.kk", "-o", "new/graph.svg"]).success();
    assert!(fs::read_to_string(project.path().join("new/graph.svg")).unwrap().contains("main/main"));
}

#[test]
fn handled_code_stands_under_its_callers() {
    let source = r#"
effect ctl pause() : ()
noinline fun inner() : <pause,div> int
  pause()
  spin(200000, 1) + grow(20000).length
noinline fun outer(sum : int) : <pause,div,ndet> int
  if used() > 400000.int64 then sum else outer(sum + inner())
noinline fun drive(action : () -> <pause,div,ndet> int) : <div,ndet> int
  with ctl pause() resume(()) + 1
  action()
fun main() println(drive({ outer(0) + 1 }) > 0)
"#;
    let project = Project::of([BUSY, source].concat());
    let lines = report(&project, 0);
    let row =
        |name: &str| lines.iter().find(|line| line.ends_with(name)).unwrap_or_else(|| panic!("{name}: {lines:#?}"));
    let column = |name: &str, index: usize| {
        row(name).split([' ', '%']).filter_map(|word| word.parse::<f64>().ok()).nth(index).unwrap()
    };
    assert!(column("main/spin", 0) > 0.0 && column("main/grow", 3) > column("main/spin", 3), "{lines:#?}");
    assert!(column("main/outer", 2) >= column("main/spin", 2), "{lines:#?}");
    let picture = fs::read_to_string(project.path().join("profile.svg")).unwrap();
    // The widest box of each function is the right one, and a callee's lies higher.
    let height = |name: &str| {
        let attribute =
            |text: &str, key: &str| text.split(key).nth(1).unwrap().split('"').next().unwrap().parse::<u64>().unwrap();
        let title = format!("<title>main/{name} (");
        let boxes = picture.split(&title).skip(1).map(|rest| (attribute(rest, "fg:w=\""), attribute(rest, " y=\"")));
        boxes.max().unwrap().1
    };
    assert!(
        ["spin", "inner", "outer", "drive"].map(height).is_sorted_by(|callee, caller| callee < caller),
        "{lines:#?}"
    );
}
