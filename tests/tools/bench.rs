//! `tancho bench`. No time is asserted, only what is counted.

use crate::common::Project;

const BENCHMARKS: &str = "
fun bench-small() list(1, 100)
fun bench-large() list(1, 1000)
fun bench-counted()
  println(\"dropped\")
  trace(\"call\")
fun bench-throws() throw(\"oh dear\")
";

#[test]
fn each_benchmark_gets_a_row_and_a_failure_stops_no_other() {
    let outcome = Project::of(BENCHMARKS).tancho(["bench", "--verify", "--time", "0.02", "main.kk"]);
    let rows: Vec<Vec<&str>> = outcome.stdout.lines().map(|line| line.split_whitespace().collect()).collect();
    assert_eq!(rows[0], ["median", "spread", "fastest", "slowest", "allocated", "calls", "compile"]);
    let names: Vec<&str> = rows[1..].iter().map(|row| row[0]).collect();
    assert_eq!(names, ["bench-small", "bench-large", "bench-counted"]);
    let [small, large] = [1, 2].map(|row| {
        assert_eq!(rows[row][9], "kB");
        rows[row][8].parse::<f64>().unwrap()
    });
    assert!((9.5..10.5).contains(&(large / small)), "{}", outcome.stdout);
    assert_eq!(rows[3][8..10], ["0", "B"]);
    let (timed, errors): (usize, String) = (rows[3][10].parse().unwrap(), outcome.failure());
    assert!(timed >= 5 && errors.matches("call\n").count() > timed, "the warm-up is not among the {timed} calls");
    assert!(
        errors.contains("uncaught exception: oh dear\n  at ") && errors.ends_with("^\nerror: `bench-throws` failed\n")
    );
}

#[test]
fn a_file_without_benchmarks_is_an_error() {
    assert!(Project::of("fun main() ()\n").tancho(["bench", "main.kk"]).failure().contains("`bench-`"));
    assert_eq!(Project::of(BENCHMARKS).tancho(["bench", "--time", "0", "main.kk"]).status, Some(2));
}
