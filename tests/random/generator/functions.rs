//! Functions: named, recursive, passed on and stored in data.

use super::{EFFECTS, Function, Generator, Scope};

impl Generator<'_> {
    pub fn higher_order(&mut self, scope: &Scope) -> String {
        let name = self.name("x");
        let function = format!("fn({name} : int) {}", self.expr(&scope.with(&name)));
        let templates = [
            "twice(@, #)",
            "run-task(Task(@), #)",
            "[1, 2].map(@).sum",
            "fold(2, #, fn(i, n) n + (@)(i))",
            "[Task(id), Task(@)].foldl(#, fn(n, t) run-task(t, n))",
            "keep(@)(#)",
            "vector-init(2, @).list.sum",
            "[1, 2].vector.map(@).list.sum",
            "[1, 2].flatmap(fn(n : int) [n, (@)(n)]).sum",
        ];
        self.one_of(&templates, scope).replacen('@', &function, 1)
    }

    /// A definition, and how to call it. It is called under other handlers than those around it.
    pub fn function(&mut self, scope: &Scope, effects: Vec<&'static str>) -> (String, Function) {
        let (function, x, input, output) = (self.name("f"), self.name("x"), self.carrier(), self.carrier());
        let own = input.unwrap(&x);
        let inside = scope.with(&own).changed(|scope| {
            (scope.row, scope.resumptions) = (effects.iter().rev().map(|effect| (*effect, 0)).collect(), Vec::new())
        });
        let call = |count: &str, number: &str| format!("{function}({count}, {})", input.wrap(number));
        let result = |count: &str, number: &str| output.unwrap(&call(count, number));
        let recursion = |last: &str, step: &str| format!("if n <= 0 then {last} else {step}");
        let (body, call) = match self.choices.below(6) {
            0 => (output.wrap("#"), result("0", "#")),
            1 => (recursion(&output.wrap(&own), &call("n - 1", "#")), result("2", "#")),
            2 => {
                let sum = format!("# + {}", result("n - 1", &own));
                (recursion(&output.wrap("#"), &output.wrap(&sum)), result("2", "#"))
            }
            3 => {
                let (left, right) = (result("n - 1", &format!("{own} + #")), result("n - 2", &format!("{own} * 3")));
                (recursion(&output.wrap(&own), &output.wrap(&format!("{left} - {right}"))), result("3", "#"))
            }
            4 => (recursion(&format!("[{own}]"), &format!("Cons(#, {})", call("n - 1", "#"))), call("2", "#") + ".sum"),
            _ => (recursion("(#, 1)", &call("n - 1", "#")), call("1", "#") + ".fst"),
        };
        (format!("fun {function}(n : int, {x} : {}) {{ {} }}", input.ty, self.fill(&body, &inside)), (call, effects))
    }

    pub fn local_function(&mut self, scope: &Scope) -> String {
        let effects = EFFECTS
            .into_iter()
            .filter(|effect| *effect == "exn" || (scope.count(effect) > 0 && self.choices.below(4) > 0))
            .collect();
        let (definition, function) = self.function(scope, effects);
        let uses = self.fill(&format!("{} + #", function.0), &scope.changed(|scope| scope.functions.push(function)));
        format!("{{ {definition}; {uses} }}()")
    }
}
