//! A raw clause that goes on without its handler. The action gives a list, and the handler a string.

use super::pick;
use crate::choices::Choices;

pub fn program(choices: &mut Choices, is_control: bool) -> String {
    let (mark, function) =
        [("", "resume-shallow"), ("shallow ", "resume-shallow"), ("shallow ", "hnd/resume"), ("shallow ", "finalize")]
            [choices.below(4)];
    let is_finalizing = function == "finalize";
    // The control takes the result at its true type, and has a new handler. Any of that may be missing from the other.
    let mut is_careful = || choices.below(2) == 0 || is_control;
    let (has_true_type, has_handler, is_direct) = (is_careful(), is_careful(), is_careful());
    let gives_string = (mark.is_empty() || is_finalizing) == has_true_type;
    let (ty, sample, print) =
        if gives_string { ("string", "\"given\"", "got ++ \"?\"") } else { ("list<int>", "[5]", "got.show") };
    let ways = [
        "{ val c = rcontext; F(c, X) }()",
        "F(keep(rcontext), X)",
        "(fn(c) F(c, X))(rcontext)",
        "F((1, rcontext).snd, X)",
    ];
    let indirect = pick(choices, &ways);
    let way = if is_direct { pick(choices, &["F(rcontext, X)", "keep(fn(x) F(rcontext, x))(X)"]) } else { indirect };
    let mut going_on = way.replace('F', function).replace('X', if is_finalizing { sample } else { "n" });
    if has_handler && !(is_finalizing && is_direct) {
        let clause = pick(choices, &["fun ask(m) { m + 1 }", "ctl ask(m) { resume(m) }"]);
        going_on = format!("(handler {{ {clause} }})(fn() {going_on})");
    }
    let mut action = pick(choices, &["[ask(0)]", "[ask(0), ask(2)]", "[0, 2].map(ask)"]).to_owned();
    for _ in 0..choices.below(3) {
        let hooks = ["finally({ println(ask(1)) }, { $ })", "finally({ println(1) }, { $ })", "$ ++ [ask(2)]"];
        action = pick(choices, &hooks).replace('$', &action);
    }
    format!(
        "effect ctl ask(n : int) : int
fun main()
  val text : string =
    with {mark}handler
      return(xs : list<int>) xs.show ++ \"!\"
      raw ctl ask(n)
        if n == 1 then \"from the finalizer\" else
          val got : {ty} = ({going_on})
          {print}
    ({action})
  println(text)
"
    )
}
