//! Handlers of every kind, and their clauses.

use super::carriers::{Carrier, Variable};
use super::{EFFECTS, Generator, Scope};

impl Generator<'_> {
    /// The body of a `ctl` clause. `resume` is a call of the resumption.
    fn resuming(&mut self, resume: &str, result: Carrier, scope: &Scope) -> String {
        let shapes = [
            "#",
            "@",
            "@",
            "# + @",
            "@ + @",
            "say(@); @",
            "if # < 3 then @ else #",
            "say(@) - #",
            "val later = fn() @; later()",
        ];
        let (raw, shape) = (format!("({resume} : {})", result.ty), self.choices.pick(&shapes).unwrap_or_default());
        let resume = result.unwrap(&raw);
        let template = match shape.rsplit_once("; ") {
            _ if shape == "@" => raw,
            Some((first, last)) => format!("{first}; {}", result.wrap(last)),
            None => result.wrap(shape),
        };
        let template = template.replace('@', &resume);
        let own = self.name("k");
        let inner = scope.changed(|inner| inner.resumptions.push((format!("{own}(#)"), scope.row.clone())));
        let (call, body) = (resume.replace('#', "n"), self.fill(&template, &inner));
        if body.contains(&format!("{own}(")) {
            format!("{{ fun {own}(n : int) {{ {call} }}; {body} }}")
        } else {
            format!("{{ {body} }}")
        }
    }

    /// `answer` is a template for the operation's result, and `result` has that of the handler.
    fn clause(&mut self, head: &str, answer: &str, result: Carrier, scope: &Scope) -> String {
        match self.choices.below(8) {
            0 | 1 => format!("fun {head} {{ {} }}", self.fill(answer, scope)),
            2 => {
                let operation = self.operation(scope).unwrap_or_default();
                format!("fun {head} {{ say({operation}); {} }}", self.fill(answer, scope))
            }
            3 => format!("final ctl {head} {{ {} }}", self.fill(&result.wrap("#"), scope)),
            4 => {
                let finalized = result.unwrap(&format!("rcontext.finalize({})", result.wrap("#"))) + " + 1";
                let bodies = [format!("rcontext.hnd/resume({answer})"), result.wrap(&finalized), result.wrap("#")];
                format!("raw ctl {head} {{ {} }}", self.one_of(&bodies.each_ref().map(String::as_str), scope))
            }
            _ => format!("ctl {head} {}", self.resuming(&format!("resume({answer})"), result, scope)),
        }
    }

    /// The action gives an `int`, and the handler a `result`.
    pub fn clauses(&mut self, effect: &str, result: Carrier, scope: &Scope) -> String {
        let x = self.name("x");
        let (inside, last) = (scope.with(&x), result.wrap("#"));
        let mut clauses = match effect {
            "ask" | "bump" | "mark" => self.clause(&format!("{effect}({x})"), "#", result, &inside),
            "pick" => self.clause("pick()", "# < 3", result, scope),
            "same" => self.clause(&format!("same({x})"), &x, result, scope),
            "weigh" => {
                let (head, sum) = (format!("weigh({x}, {x}n, {x}m)"), format!("(of-long({x}n) + of-pair({x}m))"));
                self.clause(&head, &format!("add-floats({x}, to-float(#))"), result, &scope.with(&sum))
            }
            "level" => self.fill("val level = #", scope),
            "cell" => {
                self.clause("get()", "#", result, scope)
                    + "; "
                    + &self.clause(&format!("put({x})"), "#.ignore", result, &inside)
            }
            "stop" => {
                let sort = self.choices.pick(&["final ctl", "ctl"]).unwrap_or_default();
                self.fill(&format!("{sort} stop({x}) {{ {last} }}"), &inside)
            }
            _ => self.fill(&format!("final ctl throw-exn(_) {{ {last} }}"), scope),
        };
        if self.choices.below(3) == 2 || result.ty != "int" {
            clauses += &self.fill(&format!("; return({x} : int) {{ {} }}", result.wrap(&format!("{x} + #"))), scope);
        }
        if self.choices.below(12) == 11 {
            clauses += &self.fill("; finally { say(#).ignore }", scope);
        }
        clauses
    }

    /// Often it has a `var` that a closure shares, and that changes after an operation.
    fn action(&mut self, scope: &Scope) -> String {
        if self.choices.below(4) < 3 {
            return self.fill("(# + # + #)", scope);
        }
        let (total, operation) = (self.variable(), self.operation(scope).unwrap_or_default());
        let (rest, sum) = (self.expr(&scope.with_variable(&total)), total.read());
        let (first, step) = (total.declare("1"), total.write(&format!("{sum} + i")));
        format!("({{ {first}; val n = ({operation}); twice(fn(i : int) {{ {step}; i }}, n + 1) + {sum} + {rest} }}())")
    }

    pub fn under_handlers(&mut self, scope: &Scope, count: usize) -> String {
        if count == 0 {
            return self.action(scope);
        }
        let repeated = self.choices.pick(&scope.row[1..]).filter(|_| self.choices.below(3) == 2);
        let effect = repeated.map(|(effect, _)| effect).or_else(|| self.choices.pick(&EFFECTS)).unwrap_or_default();
        let is_override = effect != "exn" && scope.count(effect) > 0 && self.choices.below(4) == 3;
        let inner = self.handled(&if is_override { scope.masked(effect, 0) } else { scope.clone() }, effect);
        if effect == "cell" && !is_override && self.choices.below(2) == 0 {
            let state = self.name("s");
            let action = self.under_handlers(&inner.with_variable(&Variable::plain(&state)), count - 1);
            return format!(
                "({{ var {state} := 1; with handler {{ fun get() {{ {state} }}; fun put(n) {{ {state} := n }} }}; {action} }}())"
            );
        }
        let (action, result) = (self.under_handlers(&inner, count - 1), self.carrier());
        let (clauses, mark) = (self.clauses(effect, result, scope), if is_override { "override " } else { "" });
        result.unwrap(&format!("(({mark}handler {{ {clauses} }})(fn() {action}))"))
    }

    pub fn special_handler(&mut self, scope: &Scope) -> String {
        let (name, x, asked) = (self.name("h"), self.name("x"), self.handled(scope, "ask"));
        let named = |operation: &str| scope.changed(|scope| scope.instances.push(format!("{name}.{operation}(#)")));
        match self.choices.below(9) {
            kind @ (0 | 1) => {
                let (operation, result) = (["bump", "mark"][kind], self.carrier());
                let clauses = self.clauses(operation, result, scope);
                // A scoped effect is in the row, where no mask can name it.
                let inner = named(operation).changed(|scope| scope.resumptions.retain(|_| operation == "bump"));
                let action = self.fill(&format!("{name}.{operation}(#) + #"), &inner);
                result.unwrap(&format!("(named handler {{ {clauses} }})(fn({name}) {action})"))
            }
            2 => {
                let rest = self.expr(&named("bump"));
                format!("{{ val {name} = (named handler {{ fun bump(n) {{ n }} }})(id); {rest} }}()")
            }
            3 => self.parameterized_handler(scope),
            4 => {
                let answer = self.expr(&scope.with(&x));
                let clause = self.one_of(
                    &[
                        &format!("{name}(fn() resume(answer))"),
                        &format!("{name}(fn() (resume(answer) : int) + resume(1))"),
                        "answer + #",
                    ],
                    scope,
                );
                let action = self.fill("ask(#) + ask(#)", &asked);
                format!(
                    "{{ fun {name}(action) {{ (shallow handler {{ ctl ask({x}) {{ val answer = {answer}; {clause} }} }})(action) }}; {name}(fn() {action}) }}()"
                )
            }
            // A raw clause resumes without its handler, under a new one.
            kind @ (6 | 7) => {
                let (result, answer) = (self.carrier(), self.expr(&scope.with(&x)));
                let (mark, resume) = match (kind, self.choices.pick(&["resume-shallow", "hnd/resume"])) {
                    (7, Some(way)) => ("shallow ", format!("rcontext.{way}({name})")),
                    _ => ("", result.unwrap(&format!("rcontext.resume-shallow({name})"))),
                };
                let next = self.clauses("ask", Carrier::INT, scope);
                let resumed = result.wrap(&format!("(handler {{ {next} }})(fn() {resume})"));
                let returned = self.fill(&result.wrap(&format!("{x} + #")), scope);
                let clauses = format!(
                    "return({x} : int) {{ {returned} }}; raw ctl ask({x}) {{ val {name} = {answer}; {resumed} }}"
                );
                let action = self.fill("ask(#) + ask(#)", &asked);
                result.unwrap(&format!("({mark}handler {{ {clauses} }})(fn() {action})"))
            }
            8 => self.modelled_total_call(scope),
            // The resumption escapes both its own handler and another, and is called under a new one.
            _ => {
                let (leveled, again) =
                    (self.handled(scope, "level"), self.choices.pick(&["False", "True"]).unwrap_or_default());
                let inner = self.handled(&leveled, "ask");
                let made = format!(
                    "(handler {{ return(r) {{ Done(r) }}; ctl ask(n) {{ More(n, resume) }} }})(fn() {})",
                    self.fill("ask(#) + level + #", &inner)
                );
                format!(
                    "{{ val {name} = (handler {{ val level = 10 }})(fn() {made}); with val level = 20; drive({name}, {again}) }}()"
                )
            }
        }
    }
}
