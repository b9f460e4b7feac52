//! Handlers with a parameter.

use super::{Generator, Scope};

/// Bodies of a clause. `@` is the next state, and `%` is an answer.
const CLAUSES: [&str; 8] = [
    "resume(@, %)",
    "% + resume(@, %)",
    "(resume(@, %) : int) - resume(@, %)",
    "resume(@, (resume(@, %) : int))",
    "twice(fn(n : int) resume(@, n), %)",
    "val k = resume; k(@, %)",
    "val k = keep(fn(n : int) resume(@, n)); k(%) + %",
    "%",
];

impl Generator<'_> {
    pub fn parameterized_handler(&mut self, scope: &Scope) -> String {
        let (state, x, carrier) = (self.name("h"), self.name("x"), self.carrier());
        let inside = scope.with(&x).with(&carrier.unwrap(&state));
        let shape = self.choices.pick(&CLAUSES).unwrap_or_default().replace('%', "#").replace('@', &carrier.wrap("#"));
        let (returned, head) = (format!("{} + {x}", carrier.unwrap(&state)), format!("{state} : {}", carrier.ty));
        let parameterized = |clause: &str, first: &str, action: &str| {
            format!(
                "(handler({head}) {{ return {x} -> {returned}; ask({x}) -> {{ {clause} }} }})({first}, fn() {action})"
            )
        };
        if self.choices.below(2) == 0 {
            let (clause, first) = (self.fill(&shape, &inside), self.fill(&carrier.wrap("#"), scope));
            let asked = self.handled(scope, "ask");
            return parameterized(&clause, &first, &self.fill("ask(#) + #", &asked));
        }
        // Inference translates such a handler, so the interpreter cannot show a fault in that. A handler that gives a
        // function of the state must give the same. Both run, so their parts have no effect but `pick`.
        let mut parts = shape.split('#');
        let first = parts.next().unwrap_or_default().to_owned();
        let clause = parts.fold(first, |text, part| {
            let operand = self.choices.pick(&["1", &x, &returned, "(if pick() then 2 else 3)"]).unwrap_or_default();
            format!("{text}({operand}){part}")
        });
        let actions = ["ask(1) * 3 + ask(2)", "ask(ask(2))", "ask(1) + (if pick() then ask(2) else 5)"];
        let (action, first) = (self.choices.pick(&actions).unwrap_or_default(), carrier.wrap("4"));
        let passing = format!(
            "(handler {{ return({x}) {{ (fn({head}) {returned}) }}; ctl ask({x}) {{ val plain = resume; (fn({head}) {{ \
             val resume = fn(s, n) plain(n)(s); {clause} }}) }} }})(fn() {action})({first})"
        );
        let both = [parameterized(&clause, &first, action), passing].map(|each| {
            format!("[(handler {{ ctl pick() {{ (resume(True) : int) * 2 + resume(False) }} }})(fn() {each})]")
        });
        format!("as-modelled({})", both.join(", "))
    }
}
