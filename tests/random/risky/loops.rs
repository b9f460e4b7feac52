//! Functions that never end, though their annotation has no `div`.

use super::pick;
use crate::choices::Choices;

/// An expression that evaluates `number`.
fn nested(choices: &mut Choices, number: &str) -> String {
    let contexts = ["$ + 1", "(fn() $)()", "[1].map(fn(_) $).sum", "(if True then $ else 0)", "(1, $).snd", "id($)"];
    (0..choices.below(3)).fold(number.to_owned(), |inner, _| pick(choices, &contexts).replace('$', &inner))
}

/// A `var` comes to hold a function that reads it. In the control, that function uses what the `var` held before.
pub fn knot(choices: &mut Choices, is_control: bool) -> String {
    let containers = [
        ("Just($)", "$.default(fn() 0)"),
        ("[$]", "$.head.default(fn() 0)"),
        ("(1, $)", "$.snd"),
        ("Holder($)", "$.held"),
    ];
    let (mut wrap, mut unwrap) = ("($)".to_owned(), "$".to_owned());
    for _ in 0..choices.below(3) {
        let (outer, inverse) = containers[choices.below(containers.len())];
        // Only the innermost container has a function for its default.
        if wrap == "($)" || !inverse.contains("default") {
            (wrap, unwrap) = (outer.replace('$', &wrap), unwrap.replace('$', inverse));
        }
    }
    let (first, call) = (wrap.replace('$', "fn() 0"), |holder: &str| format!("({})()", unwrap.replace('$', holder)));
    let function = wrap.replace('$', &format!("fn() {}", nested(choices, &call(if is_control { "old" } else { "f" }))));
    // Each takes the value `$` to the statement `%`, under the name `xN`.
    let routes = [
        "val xN = $; %",
        "var xN := FIRST; xN := $; %",
        "match Just($) { Just(xN) -> { % }; Nothing -> () }",
        "[$].foreach(fn(xN) { % })",
        "(fn(xN) { % })($)",
        "val storeN = fn(xN) { % }; storeN($)",
    ];
    let (mut statements, mut value) = ("%".to_owned(), function);
    for depth in 0..choices.below(3) {
        let route =
            pick(choices, &routes).replace("xN", &format!("x{depth}")).replace("storeN", &format!("store{depth}"));
        statements = statements.replace('%', &route.replace("FIRST", &first).replace('$', &value));
        value = format!("x{depth}");
    }
    let statements = statements.replace('%', &format!("f := {value}"));
    format!(
        "struct holder<a>(held : a)\nfun spin() : int\n  var f := {first}\n  val old = f\n  {statements}\n  {}\n\
         fun main()\n  println(spin())\n",
        call("f")
    )
}

/// The default of a parameter calls its own function without that argument. In the control, it passes one.
pub fn default(choices: &mut Choices, is_control: bool) -> String {
    let (before, given) =
        [("", ""), ("m : int, ", "1"), ("m : int = 2, ", ""), ("xs : list<int>, ", "[1]")][choices.below(4)];
    let separator = if given.is_empty() { "" } else { ", " };
    let call = if is_control { format!("spin({given}{separator}n = 1)") } else { format!("spin({given})") };
    let (default, body) = (nested(choices, &call), nested(choices, "n"));
    let definition = format!("fun spin({before}n : int = {default}) : int {{ {body} }}");
    match choices.below(2) {
        0 => format!("{definition}\nfun main()\n  println(spin({given}))\n"),
        _ => format!("fun outer() : int\n  {definition}\n  spin({given})\nfun main()\n  println(outer())\n"),
    }
}
