//! Sources that are too large to keep in tests/programs: below the limits, and past them.

mod common;

use common::Project;

fn first_line(project: Project) -> String {
    project.tancho(["check", "main.kk"]).failure().lines().next().unwrap().to_owned()
}

#[test]
fn nesting_has_a_limit() {
    let source = format!("val x = {}1{}\n", "(".repeat(20_001), ")".repeat(20_001));
    let line = first_line(Project::of(source));
    assert!(line.ends_with("error: this is nested more than 20000 levels deep"), "{line}");
}

#[test]
fn fields_have_a_limit() {
    let fields: String = (0..=10_000).map(|index| format!("  field{index} : int\n")).collect();
    assert_eq!(first_line(Project::of(format!("struct wide\n{fields}"))), "error: there may be at most 10000 fields");
}

#[test]
fn constructors_have_a_limit() {
    let constructors: String = (0..=65_536).map(|index| format!("  Case{index}\n")).collect();
    let line = first_line(Project::of(format!("type many\n{constructors}")));
    assert_eq!(line, "error: a type may have at most 65536 constructors");
}

#[test]
fn lists_and_blocks_have_a_limit() {
    let note = "the limit is 1000000 elements, or 200000 statements or patterns";
    let list = format!("val x = [{}]\n", "1,\n".repeat(1_000_001));
    let block = format!("fun f()\n{}", "  1\n".repeat(200_001));
    let arms = format!("fun f(x)\n  match x\n{}", "    _ -> 1\n".repeat(200_000));
    for (source, line) in [(list, 1_000_001), (block, 200_002), (arms, 200_002)] {
        let error = Project::of(source).tancho(["check", "main.kk"]).failure();
        assert!(error.starts_with("error: this list, block or match is too long\n"), "{error}");
        assert!(error.contains(&format!("main.kk:{line}:")) && error.contains(note), "{error}");
    }
}

#[test]
fn a_file_has_a_limit() {
    let project = Project::of("");
    std::fs::File::create(project.path().join("main.kk")).unwrap().set_len((64 << 20) + 1).unwrap();
    assert_eq!(first_line(project), "error: cannot read main.kk: it is larger than the limit of 64 MiB");
}

#[test]
fn only_the_first_errors_are_shown() {
    let error = Project::of(format!("fun f()\n{}", "  absent\n".repeat(130))).tancho(["check", "main.kk"]).failure();
    assert_eq!(error.matches("`absent` is not defined").count(), 100);
    assert!(error.ends_with("error: and 30 more\n"), "{error}");
}

#[test]
fn reading_stops_after_many_syntax_errors() {
    for line in ["x y\n", "é\n", "}\n"] {
        let error = Project::of(line.repeat(5000)).tancho(["check", "main.kk"]).failure();
        assert!(error.ends_with("error: and 900 more\n"), "{error}");
    }
}

#[test]
fn a_list_of_fifty_thousand_elements_runs() {
    let elements: Vec<String> = (0..50_000).map(|n| n.to_string()).collect();
    let source = format!("val xs = [{}]\nfun main() println((xs.length, xs.sum))\n", elements.join(",\n"));
    assert_eq!(Project::of(source).run().success(), "(50000,1249975000)\n");
}

#[test]
fn a_long_list_is_computed_in_order_and_again_at_each_resumption() {
    let elements: Vec<String> =
        (0..1000).map(|n| if n == 700 { "pick()".to_owned() } else { format!("next({n})") }).collect();
    let source = format!(
        "effect fun next(n : int) : int\neffect ctl pick() : int\nfun all() [{}]\nfun main()
  with ctl pick() {{ resume(1400); resume(0) }}
  var calls := 0
  with fun next(n) {{ calls := calls + 1; n + calls - (if n < 700 then 1 else 0) }}
  println(all() == list(0, 999).map(fn(n) 2 * n))\n",
        elements.join(", ")
    );
    assert_eq!(Project::of(source).tancho(["run", "--verify", "main.kk"]).success(), "True\nFalse\n");
}

#[test]
fn a_function_of_ten_thousand_statements_runs() {
    let statements: String = (0..10_000).map(|n| format!("  val x{} = step(x{n})\n", n + 1)).collect();
    let source = format!("noinline fun step(n : int) n + 2\nfun main()\n  val x0 = 1\n{statements}  println(x10000)\n");
    assert_eq!(Project::of(source).run().success(), "20001\n");
}

#[test]
fn many_values_stay_live_across_calls_and_resumptions() {
    let binding = |n: usize| match n % 4 {
        0 => format!("  val x{n} = ask({n})\n"),
        1 => format!("  val x{n} = (x{} + 1).float64\n", n - 1),
        2 => format!("  val x{n} = if x{} > 300 then keep({n}).int64 else 7.int64\n", n - 2),
        _ => format!("  val x{n} = [x{}]\n", n - 3),
    };
    let sum = |n: usize| format!("  total := total + x{n} + x{}.int + x{}.int + x{}.sum\n", n + 1, n + 2, n + 3);
    let (bindings, sums): (String, String) = ((0..600).map(binding).collect(), (0..600).step_by(4).map(sum).collect());
    let source = format!(
        "import std/num/float64\nimport std/num/int64\neffect ctl ask(n : int) : int
fun go()\n{bindings}  var total := 0\n{sums}  println(total)
fun main()\n  with ctl ask(n) {{ resume(n); if n == 400 then resume(0) }}\n  go()\n"
    );
    let part = |n: usize, answer: usize| 3 * answer + 1 + if answer > 300 { n + 2 } else { 7 };
    let first: usize = (0..600).step_by(4).map(|n| part(n, n)).sum();
    let expected = format!("{first}\n{}\n", first - part(400, 400) + part(400, 0));
    for mode in ["-O0", "--stress-collector"] {
        assert_eq!(Project::of(&source).tancho(["run", mode, "main.kk"]).success(), expected);
    }
}

#[test]
fn effects_have_a_limit() {
    let effect = |n: usize| format!("effect fun e{n}() : ()\nfun f{n}() handle(e{n}) {{ fun e{n}() () }}\n");
    let (effects, calls): (String, String) = (0..8192).map(|n| (effect(n), format!("  f{n}()\n"))).unzip();
    let error = Project::of(format!("{effects}fun main()\n{calls}")).tancho(["run", "-O0", "main.kk"]).failure();
    assert_eq!(error, "error: the program uses more than 8191 effects, which is the limit\n");
}

#[test]
fn a_closure_has_a_limit() {
    let (bindings, names): (String, String) =
        (0..66_000).map(|n| (format!("  val x{n} = y\n"), format!("x{n},"))).unzip();
    let source = format!("fun wide(y : int)\n{bindings}  fn() [{names}]\nfun main() wide(1)().sum\n");
    assert_eq!(
        Project::of(source).tancho(["run", "-O0", "main.kk"]).failure(),
        "error: `main/wide` has a closure that keeps more than 65533 values, which is the limit\n"
    );
}

#[test]
fn missing_cases_are_found_among_many_fields_of_many_constructors() {
    let constructors: String = (0..20).map(|n| format!("  C{n}\n")).collect();
    let (fields, arms): (String, String) =
        (0..12).map(|n| (format!(", f{n} : c"), format!("    R(b = True, f{n} = C0) -> {n}\n"))).unzip();
    let function = format!("fun f(x : r) : int\n  match x\n{arms}    R(b = True) -> 99\n");
    let source = format!("type c\n{constructors}struct r(b : bool{fields})\n{function}");
    assert!(Project::of(source).tancho(["check", "main.kk"]).failure().contains("`R(False, _,"));
}
